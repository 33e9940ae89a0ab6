# shellcheck shell=bash disable=SC2154
# The shipped tasks that remove files.

# Prints the keys of the JSON object in a file, or with $2 those of the object under that key. It passes over a key
# that holds a control character.
_lp_json_keys() {
  LC_ALL=C awk -v parent="${2:-}" '
    function show(key, text, at) {
      for (text = ""; (at = index(key, "\\")); key = substr(key, at + 2)) {
        if (substr(key, at + 1, 1) !~ /["\\\/]/) return
        text = text substr(key, 1, at - 1) substr(key, at + 1, 1)
      }
      print text key
    }
    {
      for (rest = $0; match(rest, /"([^"\\]|\\.)*"|[][{}:]/); rest = substr(rest, RSTART + RLENGTH)) {
        token = substr(rest, RSTART, RLENGTH)
        depth += (token == "{" || token == "[") - (token == "}" || token == "]")
        if (token ~ /^"/) last = substr(token, 2, RLENGTH - 2)
        if (token != ":") continue
        if (depth == 1) top = last
        if (parent == "" ? depth == 1 : depth == 2 && top == parent) show(last)
      }
    }' <"$1"
}

# Prints the value of a top-level key of a YAML file, with `!ENV NAME` and `!ENV [NAME, default]` resolved.
_lp_yaml_value() {
  local value name from_env='^!ENV +\[? *([[:alpha:]_][[:alnum:]_]*) *(, *(.*[^ ]) *\]|\]?)$'
  value=$(tr -d '\r' <"$1" | sed -nE "s/^[\"']?$2[\"']? *:[[:space:]]+(\"[^\"]*\"|'[^']*'|[^#]([^ ]| +[^ #])*).*/\\1/p" | tail -n 1)
  if [[ $value =~ $from_env ]]; then
    name=${BASH_REMATCH[1]}
    printenv "$name" && return
    value=${BASH_REMATCH[3]}
  fi
  case $value in \"*\" | \'*\') value=${value:1:${#value}-2} ;; esac
  printf '%s\n' "$value"
}

# Prints a setting of the project's config or of one that it inherits, else the default $2.
_lp_setting() {
  local file value='' seen=
  for file in lp.yml lp.yaml mkdocs.yml mkdocs.yaml; do [ ! -f "$file" ] || break; done
  while [ -z "$value" ] && [ -f "$file" ] && [ ${#seen} -lt 20 ]; do
    value=$(_lp_yaml_value "$file" "$1")
    file=$(dirname "$file")/$(_lp_yaml_value "$file" INHERIT) seen+=.
  done
  printf '%s\n' "${value:-$2}"
}

# Whether the current folder is in a git work tree. Where it seems to be and git does not answer, the task ends.
_lp_in_git() {
  [ "$(git rev-parse --is-inside-work-tree 2>/dev/null)" != true ] || return 0
  local folder
  folder=$(pwd -P)/
  while [ -n "$folder" ]; do
    [ ! -e "$folder.git" ] || _lp_die "Cannot tell which files git tracks in \"$PWD\", so nothing there is removed."
    folder=${folder%/}
    folder=${folder%"${folder##*/}"}
  done
  return 1
}

# Whether a name is that of a plain file below the current folder, with no link and no other repository on the way.
_lp_is_own_file() {
  local path=$1
  [[ /$path/ != */../* && /$path/ != */./* && /$path/ != *//* && /$path/ != */.[gG][iI][tT]/* ]] || return 1
  [ -f "$path" ] && [ ! -L "$path" ] || return 1
  while [[ $path == */* ]]; do
    path=${path%/*}
    [ ! -L "$path" ] && [ ! -e "$path/.git" ] || return 1
  done
}

# Removes files, and prints the name of each after the prefix $1.
_lp_remove() {
  local prefix=$1 file
  shift
  [ $# != 0 ] || return 0
  printf '%s\0' "$@" | xargs -0 rm -f -- || exit
  for file in "$@"; do printf 'Removed %s\n' "$prefix$file"; done
}

# Removes the empty folders of the tree $1, itself included, for which the command in the other arguments succeeds.
_lp_remove_empty() {
  local top=$1 folder
  shift
  # Sorted backwards, a folder comes after those in it.
  while IFS= read -r -d '' folder; do
    if "$@" "$folder" && rmdir "$folder" 2>/dev/null; then printf 'Removed %s/\n' "${folder#./}"; fi
  done < <(find "$top" -name '*.git' -prune -o -type d -print0 | LC_ALL=C sort -rz)
}

# Removes the files that an output folder's .lp-files.json lists and git does not track. The list is untrusted, since
# anyone may have written it.
_lp_clean_written() {
  local list=.lp-files.json
  [ -f "$1/$list" ] || return 0
  (
    cd "$1" || exit
    local name tracked='' files=() left=
    if _lp_in_git; then tracked=$(set -o pipefail && git ls-files -z | tr '\0' '\n') || exit; fi
    untracked() { LC_ALL=C grep -avxFf <(printf '%s\n' . "$tracked"); }
    while IFS= read -r name; do
      [ "$name" = "$list" ] || ! _lp_is_own_file "$name" || files+=("$name")
    done < <(_lp_json_keys "$list" files | untracked)
    _lp_remove "${1#./}/" ${files[@]+"${files[@]}"}
    # The list stays while files of it remain. Without it, the next build would take them for the user's own.
    while IFS= read -r name; do
      [ "$name" = "$list" ] || ! _lp_is_own_file "$name" || left=1
    done < <(_lp_json_keys "$list" files)
    [ -n "$left" ] || ! untracked <<<"$list" >/dev/null || _lp_remove "${1#./}/" "$list"
  ) || exit
  if [ -L "$1" ]; then _lp_remove_empty "$1/" test "$1/" !=; else _lp_remove_empty "$1" true; fi
}

# Whether the folder $2 may be removed once it is empty: git ignores it, or it is or contains one of the folders that $1
# lists, one on each line.
_lp_may_go() {
  [[ $1 == *$'\n'"$2/"* ]] || git check-ignore -q "$2" 2>/dev/null
}

# Removes what git ignores of a file or folder of the project.
_lp_clean_ignored() {
  local name files=() emptied=$'\n'
  while IFS= read -r -d '' name; do
    # A name that ends in a slash is a repository of its own.
    [[ $name != */ ]] || continue
    files+=("$name")
    [[ $emptied == *$'\n'"./${name%/*}/"$'\n'* ]] || emptied+="./${name%/*}/"$'\n'
  done < <(git --literal-pathspecs ls-files -z --others --ignored --exclude-standard -- "$1" 2>/dev/null)
  _lp_remove "" ${files[@]+"${files[@]}"}
  [ ! -d "$1" ] || _lp_remove_empty "$1" _lp_may_go "$emptied"
}

# Whether a folder is or contains the project or its pages, or belongs to git. Such a folder is never a build's output.
_lp_holds_sources() {
  local real source
  real=$(cd "$1" 2>/dev/null && pwd -P) || return 1
  [[ $real/ != */.git/* ]] || return 0
  for source in . "$docs"; do
    source=$(cd "$source" 2>/dev/null && pwd -P) || continue
    [[ $source/ != "${real%/}"/* ]] || return 0
  done
  return 1
}

function clean { # remove the site that lp wrote, and the build output and tool caches that git ignores
  local site docs name has_git='' CDPATH=
  site=$(_lp_setting site_dir site) docs=$(_lp_setting docs_dir docs)
  site=${site%/} site=${site#"$PWD"/} site=${site#./}
  [[ $site == /* ]] || site=./$site
  ! _lp_in_git || has_git=1
  while IFS= read -r -d '' name; do
    [ -e "$name" ] || continue
    ! _lp_holds_sources "$name" || continue
    if [ ! -L "$name" ] || [ "$name" = "$site" ]; then _lp_clean_written "$name"; fi
    [ -z "$has_git" ] || [ -L "$name" ] || _lp_clean_ignored "$name"
  done < <(
    printf '%s\0' "$site" ./{.coverage,.mypy_cache,.pytest_cache,.ruff_cache,build,coverage,dist,public,site}
    find . -maxdepth 1 -name '.coverage.*' -print0
    find . '(' -name .git -o -name .venv -o -name node_modules ')' -prune -o -name __pycache__ -prune -print0 2>/dev/null
  )
}

# Whether a file that is named like a page's cache really is one. A damaged cache counts too if its page is beside it.
_lp_is_cache() {
  case $1 in
    *.py) head -n 1 "$1" | grep -qE "^\{(\}|'[0-9a-f]{32}':)" ;;
    *) [ -f "${1%.lp.json}" ] || [ "$(_lp_json_keys "$1" | sort -u | grep -cxE 'version|blocks')" = 2 ] ;;
  esac
}

function clean-lp-caches { # list the cached results of all pages, and remove them
  local names=(-iname '*.md.lp.json' -o -iname '*.markdown.lp.json' -o -iname '*.mdx.lp.json' -o -name '*.t.lp.json')
  local file caches=()
  while IFS= read -r -d '' file; do
    ! _lp_is_cache "$file" || caches+=("$file")
  done < <(find . '(' -name node_modules -o -name .git ')' -prune -o -type f '(' "${names[@]}" -o -name '*.md.lp.py' ')' -print0)
  if [ ${#caches[@]} = 0 ]; then
    echo "There are no cache files."
    return 0
  fi
  printf '%s\n' "${caches[@]}"
  [ ! -t 0 ] || [ "${1:-}" = --yes ] || _lp_confirm "Remove these?"
  _lp_remove "" "${caches[@]}" >/dev/null
}
