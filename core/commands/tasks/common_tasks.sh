# shellcheck shell=bash disable=SC2154
# The built-in tasks for daily work, and the helper functions that all built-in tasks share.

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
  if [ -L "$record" ] || { [ -e "$record" ] && [ ! -O "$record" ]; }; then
    _lp_die "Cannot note the server's process id: \"$record\" is a link, or someone else's."
  fi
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

# Sets $conda to the first conda-like program that is installed, and sets $conda_env.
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
  local latest older
  latest=$(lp task --show-make) || _lp_die "Cannot ask lp for its make file."
  if [ -f make ] && [ "$(cat make)" != "$latest" ]; then
    older=$(date +%s)
    while [ -e "make.orig.$older" ]; do older=$((older + 1)); done
    if [ -e make.orig ] || [ -L make.orig ]; then sh mv make.orig "make.orig.$older"; fi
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
