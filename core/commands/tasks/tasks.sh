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

# Removes files, and names each behind the prefix $1.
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

# Removes from an output folder what its .lp-files.json lists and git does not track. Anyone may have written that list.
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
    # Without the list, the next build would take what is left for the user's.
    while IFS= read -r name; do
      [ "$name" = "$list" ] || ! _lp_is_own_file "$name" || left=1
    done < <(_lp_json_keys "$list" files)
    [ -n "$left" ] || ! untracked <<<"$list" >/dev/null || _lp_remove "${1#./}/" "$list"
  ) || exit
  if [ -L "$1" ]; then _lp_remove_empty "$1/" test "$1/" !=; else _lp_remove_empty "$1" true; fi
}

# Whether the folder $2 is, or is above, one of those on the lines of $1, or git ignores it.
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

# Whether a folder is, or holds, the project or its pages, or is git's own. No build writes there.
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

# Whether a file that has the name of a page's cache is one. Beside its page, a damaged one counts too.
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
