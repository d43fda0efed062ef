"""`python -m ripup.cluster`."""

from ripup.cluster.command import main

# A local worker imports this module again.
if __name__ == "__main__":
    main()
