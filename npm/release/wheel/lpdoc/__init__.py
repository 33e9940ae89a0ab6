"""lp, with the Deno that runs it. This package only provides the commands `lp` and `lpdoc`."""
