name: lp
description: Run the code blocks of markdown docs, and check what they show
inputs:
  command:
    description: What follows "lp" on the command line. It is split at white space, and no shell reads it.
    default: test
  working-directory:
    description: The folder in which lp runs.
    default: .
runs:
  using: composite
  steps:
    - name: Install lp
      shell: bash
      run: |
        # The folder has the same name in every job, because PATH is an input of each page under --changed.
        home=$RUNNER_TEMP/lp-action
        rm -rf "$home"
        npm install --prefix "$home" --install-links --no-audit --no-fund "$GITHUB_ACTION_PATH"
        mkdir "$home/bin"
        ln -s "$home/node_modules/.bin/lp" "$home/bin/lp"
        echo "$home/bin" >> "$GITHUB_PATH"
    - name: Set up the sandbox
      if: runner.os == 'Linux'
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        WORDS: ${{ inputs.command }}
      run: |
        has_word() { [[ " $WORDS " == *[[:space:]]$1[[:space:]]* ]]; }
        needs_sandbox() {
          has_word --no-sandbox && return 1
          has_word --sandbox || has_word adopt || [[ ${LP_SANDBOX-}${lp_sandbox-} ]] ||
            # The parameter in a header, in a page's directive, or as a key of the config.
            grep -rIqE --exclude-dir={.git,.github,node_modules,.venv,target} \
              '\blp\b.*[[:space:]]sandbox\b|\bsandbox["'\'']?[[:space:]]*[:=][[:space:]]*[Tt]rue' "${GITHUB_WORKSPACE:-.}"
        }
        sandbox_works() { bwrap --unshare-all --ro-bind / / --dev /dev --proc /proc true 2>/dev/null; }
        needs_sandbox || exit 0
        # If a command fails here, lp itself says what is missing.
        if ! command -v bwrap >/dev/null; then
          sudo -n apt-get install -qy bubblewrap || { sudo -n apt-get update -q && sudo -n apt-get install -qy bubblewrap; } || true
        fi
        # This setting applies to the whole machine, so it is only changed on one that is thrown away after the job.
        if ! sandbox_works && [[ ${RUNNER_ENVIRONMENT-} == github-hosted ]]; then
          sudo -n sysctl kernel.apparmor_restrict_unprivileged_userns=0 || true
        fi
    - name: Name the records of --changed
      id: records
      if: runner.os == 'Linux' && contains(inputs.command, '--changed')
      shell: bash
      env:
        USE: ${{ github.job }} ${{ toJSON(matrix) }} ${{ inputs.working-directory }} ${{ inputs.command }}
      run: |
        prefix=lp-changed-$(sha256sum <<< "${RUNNER_ARCH-} ${GITHUB_WORKFLOW-} $USE" | cut -c 1-16)-
        {
          echo "path=${XDG_CACHE_HOME:-$HOME/.cache}/lp/changed"
          echo "prefix=$prefix"
          # A cache entry cannot be replaced, so each run saves a new one. The newest with the prefix is restored.
          echo "key=$prefix$GITHUB_RUN_ID-$GITHUB_RUN_ATTEMPT"
        } >> "$GITHUB_OUTPUT"
    - name: Restore the records of --changed
      if: steps.records.outputs.key
      uses: actions/cache/restore@v4
      with:
        path: ${{ steps.records.outputs.path }}
        key: ${{ steps.records.outputs.key }}
        restore-keys: ${{ steps.records.outputs.prefix }}
    - name: Run lp
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        WORDS: ${{ inputs.command }}
      run: |
        read -r -d '' -a words <<< "$WORDS" || true
        unset WORDS
        lp "${words[@]}"
    - name: Save the records of --changed
      if: ${{ !cancelled() && steps.records.outputs.key }}
      uses: actions/cache/save@v4
      with:
        path: ${{ steps.records.outputs.path }}
        key: ${{ steps.records.outputs.key }}
