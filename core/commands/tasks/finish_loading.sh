# shellcheck shell=bash disable=SC1091,SC2154
# The end of loading, which depends on who has asked for this file. `lp task` sees to it by itself.
[ -z "${_lp_project:-}" ] || return 0

if [ "${BASH_SOURCE[0]:-}" = "$0" ]; then
  [ ! -f "$_lp_root/environ" ] || _lp_loading=1 source "$_lp_root/environ"
  _lp_finish -a
  _lp_run_task "$@"
  exit
fi

_lp_flags="$*"
if [[ /${BASH_SOURCE[1]:-} == */environ ]]; then
  # `environ` goes on after this file, yet environ.personal must have the last word. So the last step waits in a
  # RETURN trap, which bash runs whenever a sourced file has ended.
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
