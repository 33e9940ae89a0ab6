"""The Python side of the python mode, of Python modes, and of mdreplace.py."""
