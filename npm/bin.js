#!/bin/sh
':' //; set +aefu; _lp_bin=$(readlink -f -- "$0") || exec node "$0" "$@"; . "${_lp_bin%/*}/launcher.sh"
// The `lp` and `lpdoc` commands. This file is both a shell script and a JavaScript module. A shell reads only the line
// above, which never returns. Node takes that line for a string and a comment, and Yarn 4 runs every command with Node.
import "./node_launcher.js";
