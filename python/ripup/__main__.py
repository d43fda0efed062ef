"""`python -m ripup`."""

from ripup.command import main

main()
