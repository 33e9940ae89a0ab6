"""Replaces this Python process with lp."""

import os
import signal
import sys


def main() -> None:
    launcher = os.path.join(os.path.dirname(os.path.abspath(__file__)), "node_modules/@lp/cli/npm/bin.js")
    if not os.path.isfile(launcher):
        print(f'error: Cannot start lp: "{launcher}" is missing. Install lp again', file=sys.stderr)
        sys.exit(2)
    # Python blocks use this Python, unless LP_PYTHON or an active virtual environment names another.
    os.environ["LPDOC_PYTHON"] = sys.executable
    # Python ignores these signals, and the programs that it starts would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv("/bin/sh", ["sh", launcher, *sys.argv[1:]])


if __name__ == "__main__":
    main()
