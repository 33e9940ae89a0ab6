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
        home=$(mktemp -d "$RUNNER_TEMP/lp.XXXXXX")
        npm install --prefix "$home" --install-links --no-audit --no-fund "$GITHUB_ACTION_PATH"
        mkdir "$home/bin"
        ln -s "$home/node_modules/.bin/lp" "$home/bin/lp"
        echo "$home/bin" >> "$GITHUB_PATH"
    - name: Run lp
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        WORDS: ${{ inputs.command }}
      run: |
        read -r -d '' -a words <<< "$WORDS" || true
        unset WORDS
        lp "${words[@]}"
