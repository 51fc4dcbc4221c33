"""`python -m ringmain`."""

from ringmain.cli import program

raise SystemExit(program())
