"""`python -m brainsonfire` is `bof`."""

from brainsonfire.cli import main

main()
