"""The `ripup-tcl` command, which says where the scripts for OpenROAD are installed."""

import argparse
from pathlib import Path

FOLDER = Path(__file__).parent
SCRIPTS = {"openroad": FOLDER / "ripup.tcl", "orfs": FOLDER / "orfs.tcl"}


def main() -> None:
    parser = argparse.ArgumentParser(description="Print the path of ripup's Tcl script for a flow.")
    parser.add_argument("flow", choices=SCRIPTS)
    print(SCRIPTS[parser.parse_args().flow])
