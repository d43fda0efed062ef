"""The Python calls, beside the command."""

import json
import os
import pickle
import signal
import subprocess
import threading
from pathlib import Path
from typing import Any

import pandas
import pytest
from conftest import DATA, DEMO, LEFS, PROGRAMS, command

import ripup

PLACED = DEMO / "placed.def"
GUIDE = DEMO / "route.guide"


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ({}, []),
        ({"guides": GUIDE, "effort": "fast", "threads": 1}, ["--guide", GUIDE, "--effort", "fast"]),
        ({"layers": ["M2", "M5"], "double_vias": True}, ["--layers", "M2:M5", "--double-vias"]),
        ({"nets": "n1*", "via_in_pin": ("M1", "M1")}, ["--net", "n1*", "--via-in-pin", "M1:M1"]),
        ({"reserve": {"M3": 0.5}, "spread": True}, ["--reserve", "M3=0.5", "--spread"]),
        ({"buses": "auto", "power": 0.1, "taper": False}, ["--bus", "auto", "--power", "0.1", "--no-taper"]),
    ],
)
def test_python_and_the_command_write_the_same_bytes(
    placed: ripup.Design, tmp_path: Path, arguments: dict[str, Any], options: list[str]
) -> None:
    result = ripup.route(placed, **arguments)
    placed.write_def(tmp_path / "python.def")
    command("route", "--def", PLACED, "--output", tmp_path / "command.def", *options)
    assert (tmp_path / "python.def").read_bytes() == (tmp_path / "command.def").read_bytes()
    assert result.stop == "finished" and result.wire_um > 0
    assert result.clean == (not result.left_open) == ("nets" not in arguments)


def test_the_other_calls_agree_with_their_commands(routed: ripup.Design, tmp_path: Path) -> None:
    path = tmp_path / "routed.def"
    routed.write_def(path)
    design = ripup.load(LEFS, path)
    assert ripup.check(design).render("json") == command("check", "--def", path, "--format", "json").stdout
    score = json.loads(command("score", "--def", path, "--contest", "ispd19", "--format", "json").stdout)
    assert ripup.score(design, "ispd19").total == score["total"]
    assert ripup.extract(design, tmp_path / "python.spef").open_nets == ()
    command("extract", "--def", path, "--output", tmp_path / "command.spef")
    ripup.view(design, GUIDE, format="svg", nets="clk").write(tmp_path / "python.svg")
    command("view", "--def", path, "--guide", GUIDE, "--net", "clk", "--output", tmp_path / "command.svg")
    for ending in ["spef", "svg"]:
        assert (tmp_path / f"python.{ending}").read_bytes() == (tmp_path / f"command.{ending}").read_bytes()


def test_guides_serve_their_own_design_alone(placed: ripup.Design, tmp_path: Path) -> None:
    plan = ripup.route_globally(placed)
    assert plan.overflow == 0 and plan.lower_bound_um is not None and plan.lower_bound_um <= plan.cost_um
    plan.guides.write(tmp_path / "python.guide")
    command("global", "--def", PLACED, "--output", tmp_path / "command.guide")
    assert (tmp_path / "python.guide").read_bytes() == (tmp_path / "command.guide").read_bytes()
    assert ripup.route(placed, plan.guides).clean
    with pytest.raises(ValueError, match="another design"):
        ripup.route(ripup.load(LEFS, PLACED), plan.guides)


def test_pandas_takes_the_columns(placed: ripup.Design) -> None:
    opens = pandas.DataFrame(ripup.check(placed).columns())
    assert set(opens.kind) == {"open"} and "clk" in set(opens["first"])
    result = ripup.route(placed)
    wires, vias = pandas.DataFrame(placed.wires()), pandas.DataFrame(placed.vias())
    assert ((wires.x2 - wires.x1).abs() + (wires.y2 - wires.y1).abs()).sum() == pytest.approx(result.wire_um)
    assert len(vias) == result.vias and set(vias[vias.lower == "M1"].upper) == {"M2"}
    assert list(pandas.DataFrame(result.check.columns())) == list(opens)


def test_antennas_and_diodes_are_typed(strict_tech: Path) -> None:
    design = ripup.load([strict_tech, DATA / "diodes/cells.lef"], DATA / "diodes/placed.def")
    ratio = ripup.route(design, antenna=True).check.violations[0].antenna
    assert ratio is not None and ratio.ratio > ratio.limit == 1
    result = ripup.route(design, diode="auto")
    assert result.clean and ripup.check(design, antenna=True).clean
    assert [(it.net, it.cell, it.replaced) for it in result.diodes] == [
        ("a", "DIODE", ("f0",)),
        ("b", "DIODE", ("f1",)),
    ]
    assert '"f0"' not in ripup.view(design).text


def test_an_error_has_its_file_and_line(tmp_path: Path) -> None:
    text = PLACED.read_text()
    bad = tmp_path / "bad.def"
    bad.write_text(text.replace("- u1 BUF", "- u1 BUFF"))
    with pytest.raises(ripup.Error, match="BUFF") as caught:
        ripup.load(LEFS, bad)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == (bad, text[: text.index("- u1 BUF")].count("\n") + 1)
    assert "`BUF`" in error.remedy
    with pytest.raises(ripup.Error) as caught:
        ripup.load(tmp_path / "none.lef", PLACED)
    assert (caught.value.file, caught.value.line) == (tmp_path / "none.lef", None)


@pytest.mark.parametrize(
    "arguments",
    [
        {"effort": "hard"},
        {"layers": "M1:M2"},
        {"time_limit": -1},
        {"nets": []},
        {"threads": 0},
        {"rc_units": "x"},
        {"layers": ("M1", "M9")},
        {"antenna_margin": 100},
        {"diodes_only": True},
        {"diode": "INV"},
    ],
)
def test_a_bad_argument_is_refused(placed: ripup.Design, arguments: dict[str, Any]) -> None:
    with pytest.raises((ValueError, TypeError, ripup.Error)):
        ripup.route(placed, **arguments)
    assert placed.wires()["net"] == []


def test_progress_comes_on_the_calling_thread(placed: ripup.Design) -> None:
    events: list[tuple[ripup.Event, int]] = []
    result = ripup.route(placed, progress=lambda event: events.append((event, threading.get_ident())))
    assert {thread for _, thread in events} == {threading.get_ident()}
    assert tuple(it for it, _ in events if isinstance(it, ripup.Round)) == result.rounds
    assert tuple(it for it, _ in events if isinstance(it, ripup.Stage)) == result.stages
    assert any(isinstance(it, ripup.Nets) and it.done == it.total > 0 for it, _ in events)


def test_ctrl_c_ends_a_run_and_leaves_a_design_that_can_be_routed(placed: ripup.Design, tmp_path: Path) -> None:
    """The run waits for its timing table, which only another Python thread can give it."""
    table = tmp_path / "table"
    os.mkfifo(table)
    raised = threading.Event()

    def interrupt() -> None:
        with table.open("w"):
            os.kill(os.getpid(), signal.SIGINT)
            raised.wait(60)

    # A shell starts a background job with the signal ignored, and Python then leaves it so.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        ripup.route(placed, timing=table)
    assert thread.is_alive()
    raised.set()
    thread.join()
    assert ripup.route(placed).clean


def test_an_exception_from_progress_is_raised(placed: ripup.Design) -> None:
    with pytest.raises(ZeroDivisionError):
        ripup.route(placed, progress=lambda _: 1 / 0)
    assert ripup.route(placed).clean


def test_a_design_shows_itself_with_its_names_as_text(tmp_path: Path) -> None:
    path = tmp_path / "named.def"
    path.write_text(PLACED.read_text().replace("- n1 ", '- x"></iframe><b> '))
    page = ripup.load(LEFS, path)._repr_html_()
    assert page.startswith("<iframe") and page.count("<") == 2 and "canvas" in page


def test_the_commands_are_installed() -> None:
    assert "no/such.def" in command("check", "--def", "no/such.def", status=2).stderr
    assert command("check", "--def", PLACED, status=1).stdout.endswith("open)\n")
    for flow, name in [("openroad", "ripup.tcl"), ("orfs", "orfs.tcl")]:
        path = subprocess.run([PROGRAMS / "ripup-tcl", flow], capture_output=True, text=True, check=True).stdout
        assert Path(path.strip()).read_text() == (DATA.parent / "scripts" / name).read_text()


def test_a_stretch_beyond_the_reach_is_mended_or_a_violation(tmp_path: Path) -> None:
    lef, placed = DATA / "bus/macros.lef", DATA / "bus/placed.def"
    design = ripup.load([*LEFS, lef], placed)
    assert ripup.route(design, macro_reach=5).clean
    design.write_def(tmp_path / "python.def")
    command("route", "--lef", lef, "--def", placed, "--macro-reach", "5", "--output", tmp_path / "command.def")
    assert (tmp_path / "python.def").read_bytes() == (tmp_path / "command.def").read_bytes()

    # The pins lie inside the outlines, so nothing keeps to a reach of zero.
    result = ripup.route(design, macro_reach=0, effort="fast")
    stretches = [it.stretch for it in result.check.violations if it.kind == "macro-reach"]
    assert stretches and all(it and it.length > it.limit == 0 for it in stretches)
    assert ripup.check(design, macro_reach=0).violations == result.check.violations
    with pytest.raises(ValueError, match="macro_reach"):
        ripup.check(design, macro_reach=-1)
