# shellcheck shell=bash disable=SC1091
# The project's settings and tasks. `source environ && make` lists the tasks, and so does `lp task`.
# Personal and secret settings go into environ.personal, which git should ignore.

export mkdocs_port=8000
# export versioning=calver
# export pyver=3.12

# This brings the shipped tasks, and has environ.personal read after this file.
source "$(dirname "${BASH_SOURCE[0]:-$0}")/make" -a

# Tasks go below. One with the name of a shipped task replaces it.
#
# function greet { # says hello
#   sh echo "Hello, $1"
# }
