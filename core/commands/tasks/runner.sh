#!/usr/bin/env bash
# lp's task runner. A task is a shell function: add your own in `environ` or `environ.personal`,
# since `make self-update` replaces this file.
#
#     source ./make [-a] [-e]    -a activates the project's environment, -e sources `environ`
#     make [TASK [ARG...]]       once it is sourced
#     ./make [TASK [ARG...]]     without that

# `lp task` has already sourced all files in order. Sourcing them again would undo what the later files override.
[ -z "${_lp_loading:-}" ] || return 0

_lp_make=${BASH_SOURCE[0]:-$0}
_lp_make=$(cd "$(dirname "$_lp_make")" >/dev/null && pwd)/$(basename "$_lp_make")
_lp_root=${_lp_project:-$(dirname "$_lp_make")}
: "${skip_func_after_hook:=42}"

# Lists the functions that files define at the start of a line, each with its trailing comment.
_lp_definitions() {
  local file
  for file in "$@"; do
    [ ! -f "$file" ] || sed -nE \
      -e 's/^function +([[:alnum:]][[:alnum:]_.:-]*)[^#]*(# *(.*))?$/\1 \3/p' \
      -e 's/^([[:alnum:]][[:alnum:]_.:-]*) *\(\)[^#]*(# *(.*))?$/\1 \3/p' "$file"
  done
}

_lp_help() {
  echo "Tasks:"
  _lp_definitions "$_lp_make" "$_lp_root/environ" "$_lp_root/environ.personal" |
    awk '$1 !~ /^(sh|make|d|ds|clc|rel|t|sm)$/ { name = $1; $1 = ""; about[name] = $0 }
      END { for (name in about) printf "  %-20s%s\n", name, about[name] }' | sed 's/ *$//' | LC_ALL=C sort
  printf '\nAliases:\n'
  sed -nE -e 's/^([a-z]+)\(\) \{ make ([^ ]+) .*/  \1 = \2/p' -e 's/^sm\(\).*/  sm = source make again/p' "$_lp_make"
}

# Under `make`, a failure ends the task. In the user's own shell it is only returned.
_lp_fail() {
  echo "ERR $1 (exit code $2)" >&2
  [ -z "${_lp_in_task:-}" ] || exit "$2"
  return "$2"
}

# Sources a hook, and calls the function that it names in $hookfunc.
_lp_hook() {
  local _lp_file=$1 _lp_sourced=0
  shift
  [ -f "$_lp_file" ] || return 0
  hookfunc=
  # shellcheck disable=SC1090
  source "$_lp_file" "$@" || _lp_sourced=$?
  # A hook whose last line is like `[ "$1" = build ] && hookfunc=mine` can exit with 1 although nothing has failed.
  if [ "$_lp_sourced" = 1 ] && grep -vE '^\s*(#|$)' "$_lp_file" | tail -n 1 | grep -q '&&.*hookfunc='; then
    _lp_sourced=0
  fi
  [ "$_lp_sourced" = 0 ] || return "$_lp_sourced"
  [ -z "$hookfunc" ] || "$hookfunc" "$@"
}

# Runs a command or a task between scripts/NAME_pre.sh and scripts/NAME_post.sh.
sh() {
  # `sh -c ...` and `sh script` still mean the shell.
  if [ $# = 0 ] || [ "${1#-}" != "$1" ] || { [ -f "$1" ] && ! command -v "$1" >/dev/null; }; then
    command sh "$@"
    return
  fi
  local _lp_command=$1 _lp_hooks=$_lp_root/scripts/${1##*/} _lp_status=0
  shift
  _lp_hook "${_lp_hooks}_pre.sh" "$@" || _lp_status=$?
  if [ "$_lp_status" = 0 ]; then
    echo "+ $_lp_command${1+ $*}" >&2
    # The call must not be part of an && or || list, where the shell would ignore a `set -e` in the task.
    "$_lp_command" "$@"
    _lp_status=$?
    [ "$_lp_status" = 0 ] || _lp_fail "$_lp_command" "$_lp_status" || return
  elif [ "$_lp_status" != "$skip_func_after_hook" ]; then
    _lp_fail "$_lp_command: its pre hook failed" "$_lp_status" || return
  fi
  _lp_status=0
  _lp_hook "${_lp_hooks}_post.sh" "$@" || _lp_status=$?
  [ "$_lp_status" = 0 ] || [ "$_lp_status" = "$skip_func_after_hook" ] ||
    _lp_fail "$_lp_command: its post hook failed" "$_lp_status"
}

_lp_run_task() (
  if [ $# = 0 ] || [ "$1" = -h ] || [ "$1" = --help ]; then
    _lp_help
    exit
  fi
  # This is for shells other than bash, which read environ.personal before the end of environ.
  eval "${_lp_personal:-}"
  if ! typeset -f -- "$1" >/dev/null || [[ $1 =~ ^(_.*|sh|make)$ ]]; then
    echo "Unknown task \"$1\"." >&2
    _lp_help >&2
    exit 2
  fi
  cd "$_lp_root" || exit
  _lp_in_task=1
  sh "$@"
)

make() {
  _lp_run_task "$@"
}

# Sets $conda_root, and $conda_env to the folder of the project's environment.
_lp_locate_conda_env() {
  conda_root=${conda_root:-${MAMBA_ROOT_PREFIX:-~/micromamba}}
  conda_env=$conda_root/envs/${PROJECT:-${_lp_root##*/}}_py${pyver:-3}
}

# Puts the project's virtual or conda environment on the PATH, if there is one.
_lp_activate() {
  local conda_root=${conda_root:-} conda_env
  _lp_locate_conda_env
  if [ -f "$_lp_root/.venv/bin/activate" ]; then
    # shellcheck disable=SC1091
    [ "${VIRTUAL_ENV:-}" = "$_lp_root/.venv" ] || source "$_lp_root/.venv/bin/activate"
  elif [ -d "$conda_env/bin" ] && [ "${CONDA_PREFIX:-}" != "$conda_env" ]; then
    export CONDA_PREFIX=$conda_env PATH=$conda_env/bin:$PATH
  fi
}

# Finishes loading. It sources environ.personal, activates the project's virtual or conda environment if $1 has the flag
# -a, and puts the project's own programs on the PATH.
_lp_finish() {
  local folder name
  _lp_personal=
  if [ -f "$_lp_root/environ.personal" ]; then
    # shellcheck disable=SC1091
    source "$_lp_root/environ.personal"
    [ -n "${BASH_VERSION:-}" ] ||
      _lp_personal=$(_lp_definitions "$_lp_root/environ.personal" | while read -r name _; do typeset -f "$name"; done)
  fi
  [[ ${1:-} != -*a* ]] || _lp_activate
  for folder in "$_lp_root/node_modules/.bin" "$_lp_root/bin"; do
    [ ! -d "$folder" ] || [[ :$PATH: == *":$folder:"* ]] || export PATH=$folder:$PATH
  done
}
