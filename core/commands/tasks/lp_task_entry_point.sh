# shellcheck shell=bash disable=SC1090,SC1091
# The script that `lp task` runs. It loads the built-in tasks and the project's own, and then runs one of them.
#
#   $1      the path of the task runner, which is runner.sh
#   $2      the path of the `make` file, which defines the built-in tasks
#   $3 ...  the name of the task, and the task's own arguments
_lp_project=$PWD
_lp_arguments=("${@:3}")
_lp_files=("$1" "$2")
set --

# The syntax is checked first, because bash would source a faulty file only in part.
for _lp_file in "${_lp_files[1]}" environ environ.personal; do
  [ ! -f "$_lp_file" ] || bash -O extglob -n "$_lp_file" || exit 2
done

source "${_lp_files[0]}"
source "${_lp_files[1]}"
_lp_make=${_lp_files[1]}
[ ! -f environ ] || _lp_loading=1 source ./environ
# This reads environ.personal. With -a, it also activates the project's virtual or conda environment.
_lp_finish -a
_lp_run_task "${_lp_arguments[@]}"
