"""Tests of the installed package, on the bundled designs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import ripup

DATA = Path(__file__).resolve().parents[2] / "testdata"
DEMO = DATA / "demo"
LEFS = [DEMO / "tech.lef", DEMO / "cells.lef"]
PROGRAMS = Path(sys.executable).parent


def command(name: str, *options: str | Path, status: int = 0) -> subprocess.CompletedProcess[str]:
    words: list[str | Path] = [PROGRAMS / "ripup", name, "--lef", LEFS[0], "--lef", LEFS[1], *options]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stderr
    return done


@pytest.fixture
def placed() -> ripup.Design:
    return ripup.load(LEFS, DEMO / "placed.def")


@pytest.fixture
def routed(placed: ripup.Design) -> ripup.Design:
    assert ripup.route(placed).clean
    return placed


@pytest.fixture
def strict_tech(tmp_path: Path) -> Path:
    """The bundled technology, with a rule that only diodes meet on a net from a port."""
    rule = "ANTENNACUMDIFFAREARATIO PWL ( ( 0 1 ) ( 1 10000 ) ) ;"
    path = tmp_path / "tech.lef"
    path.write_text(re.sub(r"^END M[345]$", rf"  {rule}\n\g<0>", LEFS[0].read_text(), flags=re.MULTILINE))
    return path
