"""The `ripup` command."""

import signal
import sys
from typing import NoReturn

from ripup import _native


def main() -> NoReturn:
    # Python's own handler would wait for the command to return.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run_command(["ripup", *sys.argv[1:]]))
