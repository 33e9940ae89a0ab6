# shellcheck shell=sh disable=SC1090,SC2154,SC2317
# Starts lp under Deno, when a shell runs bin.js. That file sets `_lp_bin` to its own real path, and turns off the
# options that the user's SHELLOPTS may have turned on.
#
# Working out Deno's command line takes longer than running a small page. So save_command.js does it on the first run,
# and saves it in Deno's cache folder as a shell function. Later runs call that function until the install changes.

_lp_home=${_lp_bin%/npm/bin.js}

_lp_fail() {
  echo "error: $1" >&2
  exit 2
}

# Replaces this shell with a command. A shell drops or rewrites some variables, such as exported functions and names
# with a hyphen, so those are restored from the environment that it started with.
_lp_exec() {
  _lp_changed='^(SHELLOPTS|BASHOPTS)=|^[A-Za-z0-9_]*[^A-Za-z0-9_=][^=]*='
  if LC_ALL=C grep -qszE "$_lp_changed" "/proc/$$/environ"; then
    _lp_words=$(LC_ALL=C sed -znE "/$_lp_changed/{s/'/'\\\\''/g; s/.*/'&' /p}" "/proc/$$/environ" | tr -d '\0')
    # env would take a program whose path has an equals sign for a variable.
    case $1 in *=*) set -- nice -n 0 "$@" ;; esac
    eval "exec env -- $_lp_words"' "$@"'
  fi
  exec "$@"
}

if [ -d /System/Library ]; then _lp_caches=${HOME-}/Library/Caches; else _lp_caches=${HOME-}/.cache; fi
_lp_deno_dir=${DENO_DIR:-${XDG_CACHE_HOME:-$_lp_caches}/deno}
_lp_saved=$_lp_deno_dir/lp/commands$_lp_home/command.sh

# shellcheck disable=SC3067 # Every shell in use has -O.
if [ -O "$_lp_saved" ] && [ -w "$_lp_deno_dir" ]; then
  . "$_lp_saved"
  _lp_is_current "$_lp_saved" && _lp_start "$@"
fi

[ -f "$_lp_home/npm/save_command.js" ] || _lp_fail "Some of lp's files are missing from $_lp_home. Install lp again"
if [ -e "$_lp_home/dist/standalone" ]; then
  # The wheel and the archive hold exactly one Deno, and need no Node.
  for _lp_deno in "$_lp_home"/../../@deno/*/deno; do :; done
  [ -x "$_lp_deno" ] || _lp_fail "Deno is missing from this install of lp. Install lp again"
  "$_lp_deno" --version >/dev/null 2>&1 ||
    _lp_fail "This build of lp does not run on this system. It needs the processor in its name, and glibc on Linux"
  _lp_script=$("$_lp_deno" run --quiet -A --no-config --no-lock --node-modules-dir=none \
    "$_lp_home/npm/save_command.js" "$_lp_saved" </dev/null) || exit
else
  command -v node >/dev/null || _lp_fail 'Cannot find "node", which this install of lp needs. Put it on PATH'
  _lp_script=$(node "$_lp_home/npm/save_command.js" "$_lp_saved" </dev/null) || exit
fi
eval "$_lp_script"
_lp_start "$@"
_lp_fail "Cannot start Deno. Install lp again"
