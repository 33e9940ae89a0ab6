# shellcheck shell=bash disable=SC1091,SC2154
# Finishes loading, in a way that depends on whether this file was run or sourced. `lp task` does this step itself.
[ -z "${_lp_project:-}" ] || return 0

if [ "${BASH_SOURCE[0]:-}" = "$0" ]; then
  [ ! -f "$_lp_root/environ" ] || _lp_loading=1 source "$_lp_root/environ"
  _lp_finish -a
  _lp_run_task "$@"
  exit
fi

_lp_flags="$*"
if [[ /${BASH_SOURCE[1]:-} == */environ ]]; then
  # The rest of `environ` runs after this file, but environ.personal must be read last so that it can override. So the
  # last step is put into a RETURN trap, which bash runs whenever a sourced file ends.
  _lp_depth=$((${#BASH_SOURCE[@]} - 1))
  _lp_users_trap=$(trap -p RETURN)
  trap 'if ((${#BASH_SOURCE[@]} < _lp_depth)); then
    eval "${_lp_users_trap:-trap - RETURN}"
    _lp_finish "$_lp_flags"
  fi' RETURN
else
  [[ $_lp_flags != -*e* ]] || [ ! -f "$_lp_root/environ" ] || _lp_loading=1 source "$_lp_root/environ"
  _lp_finish "$_lp_flags"
fi
