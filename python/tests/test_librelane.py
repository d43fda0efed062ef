"""The plugin in the real LibreLane, with a process kit made of the bundled technology.

No OpenROAD is at hand, so the state holds a DEF alone.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest
from conftest import DATA, LEFS
from librelane.flows import Flow
from librelane.plugins import discovered_plugins

import ripup

SUBSTITUTION = {"OpenROAD.DetailedRouting": "Ripup.DetailedRouting"}
CELLS = DATA / "diodes/cells.lef"
#: What LibreLane demands of every kit, but routing does not read.
NAMES = "FILL_CELLS DECAP_CELLS CELL_PAD_EXCLUDE SYNTH_DRIVING_CELL SYNTH_TIEHI_CELL SYNTH_TIELO_CELL SYNTH_BUFFER_CELL"
FILES = "CELL_GDS SYNTH_EXCLUDED_CELL_FILE PNR_EXCLUDED_CELL_FILE"
NUMBERS = (
    "OUTPUT_CAP_LOAD MAX_FANOUT_CONSTRAINT CLOCK_UNCERTAINTY_CONSTRAINT CLOCK_TRANSITION_CONSTRAINT "
    "TIME_DERATING_CONSTRAINT IO_DELAY_CONSTRAINT GRT_LAYER_ADJUSTMENTS"
)


def write_kit(root: Path, tech: Path) -> None:
    folder = root / "demo/libs.tech/librelane"
    (folder / "cells").mkdir(parents=True)
    empty = folder / "cells/config.tcl"
    empty.touch()
    settings = {
        **dict.fromkeys(NAMES.split(), "GATE/A"),
        **dict.fromkeys(FILES.split(), empty),
        **dict.fromkeys(NUMBERS.split(), 1),
        **dict.fromkeys(["VDD_PIN", "SCL_POWER_PINS"], "VDD"),
        **dict.fromkeys(["GND_PIN", "SCL_GROUND_PINS"], "VSS"),
        **dict.fromkeys(["DEFAULT_CORNER", "STA_CORNERS"], "nom_tt"),
        "STD_CELL_LIBRARY": "cells",
        "PRIMARY_GDSII_STREAMOUT_TOOL": "klayout",
        "PLACE_SITE": "core",
        "LIB": f"* {empty}",
        "TECH_LEFS": f"nom_* {tech}",
        "CELL_LEFS": f"{LEFS[1]} {CELLS}",
        "RT_MIN_LAYER": "M2",
        "RT_MAX_LAYER": "M5",
        "DIODE_CELL": "DIODE/D",
    }
    (folder / "config.tcl").write_text("".join(f"set ::env({name}) {{{it}}}\n" for name, it in settings.items()))


def librelane(folder: Path, tech: Path, **variables: object) -> subprocess.CompletedProcess[str]:
    """Routes and checks the design that needs diodes, by LibreLane's own command."""
    write_kit(folder, tech)
    meta = {"version": 2, "flow": ["OpenROAD.DetailedRouting", "Checker.TrDRC"], "substituting_steps": SUBSTITUTION}
    (folder / "config.json").write_text(json.dumps({"meta": meta, "DESIGN_NAME": "far", **variables}))
    (folder / "state.json").write_text(json.dumps({"def": str(DATA / "diodes/placed.def"), "metrics": {}}))
    words = f"-m librelane --manual-pdk --pdk-root {folder} --pdk demo --run-tag run -i state.json config.json"
    return subprocess.run([sys.executable, *words.split()], cwd=folder, capture_output=True, text=True, check=False)


def state(folder: Path) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(next(folder.glob("runs/run/*ripup*/state_out.json")).read_text())
    return result


def test_the_classic_flow_takes_the_substitution() -> None:
    assert discovered_plugins["librelane_plugin_ripup"].__version__ == ripup.__version__
    classic: Any = Flow.factory.get("Classic")
    steps = [step.id for step in classic.Substitute(SUBSTITUTION).Steps]
    assert steps == [SUBSTITUTION.get(step.id, step.id) for step in classic.Steps]
    assert "Ripup.DetailedRouting" in steps


def test_the_step_routes_with_diodes_and_satisfies_the_checker(tmp_path: Path, strict_tech: Path) -> None:
    done = librelane(tmp_path, strict_tech, DRT_THREADS=1)
    assert done.returncode == 0, done.stdout + done.stderr
    out = state(tmp_path)
    design = ripup.load([strict_tech, CELLS], DATA / "diodes/placed.def")
    result = ripup.route(design, layers=("M2", "M5"), diode="DIODE", antenna_margin=10)
    design.write_def(tmp_path / "direct.def")
    assert Path(out["def"]).read_bytes() == (tmp_path / "direct.def").read_bytes()
    figures = ["route__drc_errors", "antenna__violating__nets", "antenna_diodes_count", "route__vias"]
    assert [out["metrics"][name] for name in figures] == [0, 0, 2, result.vias]
    assert Path(out["def"]).with_suffix(".drc").read_text() == ""


@pytest.mark.parametrize(
    ("variables", "diodes", "faults"),
    [
        ({"DRT_ANTENNA_REPAIR_ITERS": 0}, 0, 2),
        ({"DRT_ANTENNA_REPAIR_JUMPER_ONLY": True}, 0, 2),
        ({"DRT_ANTENNA_REPAIR_MARGIN": 85, "DRT_ANTENNA_REPAIR_DIODE_ONLY": True}, 4, 0),
    ],
)
def test_the_antenna_variables_count(
    tmp_path: Path, strict_tech: Path, variables: dict[str, object], diodes: int, faults: int
) -> None:
    assert librelane(tmp_path, strict_tech, **variables).returncode == 0
    metrics = state(tmp_path)["metrics"]
    assert (metrics["antenna_diodes_count"], metrics["antenna__violating__nets"]) == (diodes, faults)


def test_violations_fail_the_flow(tmp_path: Path, strict_tech: Path) -> None:
    strict_tech.write_text(strict_tech.read_text().replace("SPACING 0.12 ;", "SPACING 20 ;"))
    assert librelane(tmp_path, strict_tech).returncode != 0
    assert state(tmp_path)["metrics"]["route__drc_errors"] > 0


def test_bad_input_is_an_error_of_the_step(tmp_path: Path, strict_tech: Path) -> None:
    done = librelane(tmp_path, strict_tech, RT_CLOCK_MIN_LAYER="M9")
    assert done.returncode != 0 and "M9" in done.stdout + done.stderr and "Traceback" not in done.stderr
