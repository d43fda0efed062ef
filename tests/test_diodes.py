"""The places of diodes, as KLayout reads them from the routed DEF.

`python tests/test_diodes.py PLACED ROUTED LEF...` does the same for any design.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import pytest
from conftest import DEMO, ROOT
from klayout import db

DIODES = ROOT / "testdata/diodes"
RULE = "ANTENNACUMDIFFAREARATIO PWL ( ( 0 50 ) ( 1 20000 ) ) ;"
TECH = (DEMO / "tech.lef").read_text().replace("END M3\n", f"{RULE}\nEND M3\n")
TURNS = {"N": db.Trans.R0, "S": db.Trans.R180, "FN": db.Trans.M90, "FS": db.Trans.M0}
ROW = re.compile(r"^ROW \S+ \S+ (\d+) (\d+) (\w+) DO (\d+) BY 1 STEP (\d+)", re.MULTILINE)


def cells(path: Path, lefs: list[Path]) -> dict[str, tuple[db.Box, int]]:
    """By name: the outline of each cell in the DEF's units, and its turn."""
    options, layout = db.LoadLayoutOptions(), db.Layout()
    units = re.findall(r"UNITS DISTANCE MICRONS (\d+)", path.read_text())
    config = options.lefdef_config
    config.lef_files, config.read_lef_with_def = [str(lef.resolve()) for lef in lefs], False
    config.dbu, config.instance_property_name, config.macro_resolution_mode = 1 / int(units[0]), "name", 1
    layout.read(str(path), options)
    outline = next(index for index in layout.layer_indexes() if layout.get_info(index).name == "OUTLINE")
    named = (it for it in layout.top_cell().each_inst() if it.property("name") is not None)
    return {it.property("name"): (it.bbox(outline), it.trans.rot) for it in named}


def region(boxes: Iterable[db.Box]) -> db.Region:
    joined = db.Region()
    for box in boxes:
        joined.insert(box)
    return joined


def faults(placed: Path, routed: Path, lefs: list[Path]) -> tuple[int, list[str]]:
    """How many cells are new, and what is wrong with their places."""
    before, after = cells(placed, lefs), cells(routed, lefs)
    rows = [
        (int(x), int(y), TURNS[turn].rot, int(n), int(step)) for x, y, turn, n, step in ROW.findall(placed.read_text())
    ]
    found = [f"{name} has moved" for name in before.keys() & after.keys() if before[name] != after[name]]
    new = after.keys() - before.keys()
    for name in sorted(new):
        box, turn = after[name]
        found += [f"{name} overlaps {other}" for other, it in after.items() if other != name and it[0].overlaps(box)]
        if not any(
            (y, own) == (box.bottom, turn)
            and x <= box.left
            and box.right <= x + n * step
            and (box.left - x) % step == 0
            for x, y, own, n, step in rows
        ):
            found.append(f"{name} is off its row")
    left = region(before[name][0] for name in before.keys() - after.keys()) - region(after[name][0] for name in new)
    return len(new), found + [f"{gap} is left open" for gap in left.each()]


def route(placed: Path, lefs: list[Path], folder: Path) -> Path:
    files = [*(f"--lef={lef}" for lef in lefs), f"--def={placed}", f"--output={folder}/routed.def"]
    program = os.environ.get("RIPUP", ROOT / "target/release/ripup")
    subprocess.run([program, "route", *files, "--diode", "auto", "--diodes-only"], check=True)
    return folder / "routed.def"


@pytest.fixture(scope="module")
def mended(tmp_path_factory: pytest.TempPathFactory) -> tuple[Path, list[Path]]:
    """The bundled design with gates on its inputs, and diodes alone to mend it."""
    folder = tmp_path_factory.mktemp("diodes")
    lefs = [folder / "tech.lef", folder / "cells.lef", DIODES / "cells.lef"]
    lefs[0].write_text(TECH)
    library = (DEMO / "cells.lef").read_text()
    library = library.replace("OUTPUT ;", "OUTPUT ; ANTENNADIFFAREA 0.1 ;")
    lefs[1].write_text(library.replace("INPUT ;", "INPUT ; ANTENNAGATEAREA 0.01 ;"))
    return route(DEMO / "placed.def", lefs, folder), lefs


def test_diodes_lie_on_their_rows_and_on_no_other_cell(mended: tuple[Path, list[Path]]) -> None:
    count, found = faults(DEMO / "placed.def", *mended)
    assert count > 3 and found == []


def test_fillers_close_what_diodes_leave_of_those_that_they_replace(tmp_path: Path) -> None:
    lefs, placed = [tmp_path / "tech.lef", DIODES / "cells.lef"], DIODES / "placed.def"
    lefs[0].write_text(TECH)
    assert faults(placed, route(placed, lefs, tmp_path), lefs) == (8, [])


def test_a_misplaced_diode_is_found(mended: tuple[Path, list[Path]], tmp_path: Path) -> None:
    text = re.sub(r"(- ANTENNA_1 DIODE \+ PLACED) \( \d+ \d+ \)", r"\1 ( 2500 2400 )", mended[0].read_text())
    (tmp_path / "bad.def").write_text(text)
    _, found = faults(DEMO / "placed.def", tmp_path / "bad.def", mended[1])
    assert {"ANTENNA_1 overlaps u0", "ANTENNA_1 is off its row"} <= set(found)


if __name__ == "__main__":
    print(*faults(Path(sys.argv[1]), Path(sys.argv[2]), [Path(lef) for lef in sys.argv[3:]]))
