# shellcheck shell=bash disable=SC2154
# The shipped tasks.

_lp_die() {
  echo "$1" >&2
  exit "${2:-1}"
}

_lp_has() {
  command -v "$1" >/dev/null
}

# Sets $kind to deno, npm, python or nothing, and $manifest to the file that holds the version.
_lp_detect() {
  for manifest in deno.json deno.jsonc package.json pyproject.toml setup.py ""; do
    [ ! -f "$manifest" ] || break
  done
  case $manifest in
    deno.*) kind=deno ;;
    package.json) kind=npm ;;
    ?*) kind=python ;;
    *) kind= ;;
  esac
}

# Names the tool that manages a Python project, if one does.
_lp_python_tool() {
  if [ -f uv.lock ]; then
    echo uv
  elif [ -f pdm.lock ]; then
    echo pdm
  elif [ -f poetry.lock ] || grep -qs '^\[tool\.poetry' pyproject.toml; then
    echo poetry
  fi
}

_lp_confirm() {
  local answer
  printf '%s [y/N] ' "$1" >&2
  read -r answer || answer=
  [[ $answer =~ ^[yY]([eE][sS])?$ ]] || _lp_die "Nothing was done. --yes answers this question in advance."
}

# Shows the commands in $plan, asks, and runs them. $1 holds --yes or --dry-run, if they were given.
_lp_carry_out() {
  local step
  printf '  %s\n' "${plan[@]}"
  [[ $1 != *--dry-run* ]] || return 0
  [[ $1 == *--yes* ]] || _lp_confirm "Go ahead?"
  for step in "${plan[@]}"; do eval "sh $step"; done
}

# Sets $remote and $branch, and shows the commits that a push would send.
_lp_show_push() {
  branch=$(git symbolic-ref --quiet --short HEAD) || _lp_die "Cannot push: no git branch is checked out."
  remote=$(git config "branch.$branch.remote" || git remote | head -n 1)
  [ -n "$remote" ] || _lp_die "Cannot push: the repository has no remote."
  echo "Commits on $branch that are not yet on $remote:"
  git --no-pager log --format='  %h %s' HEAD --not --remotes="$remote" | grep . || echo "  (none)"
}

_lp_uses_mkdocs() {
  [ ! -f lp.yml ] && _lp_has mkdocs && grep -qsE '^ *(- *)?lp *(:|$)' mkdocs.yml
}

function docs { # build the docs
  if _lp_uses_mkdocs; then sh mkdocs build "$@"; else sh lp build "$@"; fi
}

# Runs a server with its process id in the file $record.
_lp_serve() {
  command sh -c 'echo $$ >"$0" && exec "$@"' "$record" "$@"
}

function docs-serve { # serve the docs on $mkdocs_port, in place of the project's last server
  local port=${mkdocs_port:-8000} old
  local record=${TMPDIR:-/tmp}/lp-serve-$UID-$port.pid
  # Only a server that this task started is stopped, never whatever else has the port.
  if [ -O "$record" ] && read -r old <"$record" && [[ $(ps -o args= -p "$old") == *"serve "*"$port"* ]]; then
    kill "$old"
    while [[ $(ps -o stat= -p "$old") == [^Z]* ]]; do sleep 0.1; done
  fi
  if _lp_uses_mkdocs; then
    sh _lp_serve mkdocs serve --dev-addr "127.0.0.1:$port" "$@"
  else
    sh _lp_serve lp serve --port "$port" "$@"
  fi
}

function docs-checklinks { # check the docs' own links and anchors, without running a block
  _lp_scratch=$(mktemp -d) || exit
  trap 'rm -rf "$_lp_scratch"' EXIT
  sh lp build --cached --strict --out "$_lp_scratch" "$@"
}

function tests { # run the tests, with any arguments passed on
  local kind manifest
  _lp_detect
  case $kind in
    deno)
      if grep -q '"tasks"' "$manifest" && grep -q '"test" *: *["{]' "$manifest"; then
        sh deno task test "$@"
      else
        sh deno test -A "$@"
      fi
      ;;
    npm) sh npm test -- "$@" ;;
    python) if _lp_has pytest; then sh pytest "$@"; else sh python3 -m unittest "$@"; fi ;;
    *) _lp_die "Cannot run tests: there is no deno.json, package.json or pyproject.toml." ;;
  esac
}

function combine_coverage { # merge coverage data into .code_coverage and an HTML report
  local kind manifest html=${d_cover_html:-build/coverage/overall}
  _lp_detect
  case $kind in
    deno)
      NO_COLOR=1 sh deno coverage coverage >.code_coverage
      sh deno coverage --html coverage
      sh mkdir -p "$html"
      sh cp -R coverage/html/. "$html"
      ;;
    npm)
      sh c8 report --reporter=text >.code_coverage
      sh c8 report --reporter=html --reports-dir="$html" --temp-directory=coverage/tmp
      ;;
    *)
      [ -z "$(find . -maxdepth 1 -name '.coverage.*')" ] || sh coverage combine --append
      sh coverage report >.code_coverage
      sh coverage html --directory "$html"
      ;;
  esac
  cat .code_coverage
}

function clean { # remove build output and tool caches, but nothing that git tracks
  local made=(.coverage '.coverage.*' .mypy_cache .pytest_cache .ruff_cache build coverage dist public site) name
  if git rev-parse --is-inside-work-tree >/dev/null 2>&1; then
    sh git clean -fdxq -- "${made[@]}" ':(glob)**/__pycache__/**'
    return
  fi
  [ ! -e .git ] || _lp_die "Cannot tell which files git tracks, so nothing is removed."
  for name in "${made[@]}"; do find . -maxdepth 1 -name "$name" -exec rm -rf {} + || exit; done
  sh find . -name __pycache__ -prune -exec rm -rf {} +
}

function clean-lp-caches { # list the cached results of all pages, and remove them
  local names=(-iname '*.md.lp.json' -o -iname '*.markdown.lp.json' -o -iname '*.mdx.lp.json' -o -name '*.md.lp.py')
  local search=(find . '(' -name node_modules -o -name .git ')' -prune -o '(' "${names[@]}" ')')
  "${search[@]}" -print | grep . || {
    echo "There are no cache files."
    return 0
  }
  [ ! -t 0 ] || [ "${1:-}" = --yes ] || _lp_confirm "Remove these?"
  "${search[@]}" -exec rm {} +
}

# Writes the project's own version into a manifest: the top-level key of JSON, or that of TOML's project table.
_lp_set_version() {
  local text
  text=$(awk -v version="$2" '
    function put(from) {
      tail = substr($0, from); sub(/"[^"]*"/, "\"" version "\"", tail)
      $0 = substr($0, 1, from - 1) tail; done = 1
    }
    FILENAME ~ /toml$/ {
      if (/^ *\[/) own = /^ *\[(project|package|workspace\.package|tool\.poetry)\]/
      if (own && !done && /^ *version *= *"/) put(1)
      print; next
    }
    {
      for (at = 1; !done && match(substr($0, at), /"([^"\\]|\\.)*"|[{}]|\/\/.*/);) {
        token = substr($0, at + RSTART - 1, RLENGTH); at += RSTART + RLENGTH - 1
        depth += (token == "{") - (token == "}")
        if (depth == 1 && token == "\"version\"" && substr($0, at) ~ /^ *: *"/) put(at)
      }
      print
    }
    END { exit !done }' "$1") || _lp_die "Cannot set the version: $1 has none."
  printf '%s\n' "$text" >"$1"
}

function release { # [notests] [VERSION] [--yes] [--dry-run]: test, tag, publish and push
  local kind manifest remote branch tool arg version='' flags='' checked=1 plan=() publish=''
  for arg in "$@"; do
    case $arg in
      notests) checked= ;;
      --yes | --dry-run) flags+=" $arg" ;;
      *)
        [[ $arg =~ ^v?[0-9][0-9A-Za-z.+-]*$ ]] || _lp_die "Cannot release \"$arg\": it is no version." 2
        version=$arg
        ;;
    esac
  done
  [ -n "$version" ] || [ "${versioning:-}" != calver ] || version=$(date +%Y.%m.%d)
  [ -n "$version" ] || _lp_die "Cannot release without a version. Give one, or set versioning=calver." 2
  _lp_detect
  _lp_show_push
  git diff --quiet HEAD || _lp_die "Cannot release: there are uncommitted changes."
  ! git rev-parse --quiet --verify "refs/tags/$version" >/dev/null || _lp_die "Cannot release: the tag $version exists."

  [ -z "$checked" ] || [ -z "$kind" ] || plan+=(tests)
  if [ -f package-lock.json ] && [ "$kind" = npm ]; then
    plan+=("npm version --no-git-tag-version --allow-same-version ${version#v}")
  elif [ -n "$manifest" ]; then
    plan+=("_lp_set_version $manifest ${version#v}")
  fi
  [ -z "$checked" ] || [ ! -d docs ] || plan+=(docs)
  tool=$(_lp_python_tool)
  case $kind:$tool in
    deno:*) publish="deno publish" ;;
    npm:*) publish="npm publish" ;;
    python:) plan+=("python3 -m build") publish="twine upload dist/*" ;;
    python:*) plan+=("$tool build") publish="$tool publish" ;;
  esac
  plan+=("git commit --allow-empty -am 'Release $version'" "git tag -a $version -m 'Release $version'")
  [ -z "$publish" ] || plan+=("$publish")
  plan+=("$(printf 'git push --atomic %q %q %q' "$remote" "$branch" "$version")")
  echo "To release $version:"
  _lp_carry_out "$flags"
}

function ci { # [-a] [--yes] [--dry-run]: start a CI run by pushing an empty commit, or with -a all changes
  local remote branch arg flags='' plan=("git commit --only --allow-empty -m 'Run CI'")
  for arg in "$@"; do
    case $arg in
      -a) plan=("git commit --allow-empty -am 'Run CI'") ;;
      --yes | --dry-run) flags+=" $arg" ;;
      *) _lp_die "Unknown argument \"$arg\"." 2 ;;
    esac
  done
  _lp_show_push
  [[ ${plan[*]} != *-am* ]] || git --no-pager diff --stat HEAD
  plan+=("$(printf 'git push %q %q' "$remote" "$branch")")
  echo "To start a CI run:"
  _lp_carry_out "$flags"
}

# Sets $conda to the first such program, and $conda_env.
_lp_find_conda() {
  _lp_locate_conda_env
  export MAMBA_ROOT_PREFIX=$conda_root
  for conda in micromamba mamba conda; do ! _lp_has "$conda" || return 0; done
  _lp_die "Cannot find micromamba, mamba or conda. Install one: https://mamba.readthedocs.io"
}

function ci-conda-root-env { # install $conda_root_tools into conda's root environment
  local conda conda_env
  _lp_find_conda
  # shellcheck disable=SC2086 # The variable is a list of words.
  sh "$conda" install --yes --name base --channel conda-forge ${conda_root_tools:-python}
}

function ci-conda-py-env { # create the project's conda environment, and install the project into it
  local conda conda_env tool
  _lp_find_conda
  # shellcheck disable=SC2086 # The variable is a list of words.
  [ -d "$conda_env" ] || sh "$conda" create --yes --prefix "$conda_env" --channel conda-forge "python=${pyver:-3}" ${conda_project_tools:-}
  export CONDA_PREFIX=$conda_env PATH=$conda_env/bin:$PATH
  tool=$(_lp_python_tool)
  case $tool in
    poetry | pdm) sh "$tool" install ;;
    *) sh pip install --editable . ;;
  esac
}

function self-update { # take the make file of the installed lp, and keep a changed one as make.orig
  local latest
  latest=$(lp task --show-make) || _lp_die "Cannot ask lp for its make file."
  if [ -f make ] && [ "$(cat make)" != "$latest" ]; then
    [ ! -e make.orig ] || sh mv make.orig "make.orig.$(date +%s)"
    sh cp -p make make.orig
  fi
  printf '%s\n' "$latest" >./make
}

d() { make docs "$@"; }
ds() { make docs-serve "$@"; }
clc() { make clean-lp-caches "$@"; }
rel() { make release "$@"; }
t() { make tests "$@"; }
# shellcheck disable=SC1090
sm() { source "$_lp_make" -e; }
