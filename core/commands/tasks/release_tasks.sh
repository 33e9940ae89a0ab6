# shellcheck shell=bash disable=SC2154
# The shipped tasks that push.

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
