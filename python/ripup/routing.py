"""Detailed and global routing. The options are those of the commands."""

import json
from collections.abc import Callable, Mapping
from typing import Literal

from ripup import _native
from ripup.arguments import Layers, Names, PathLike, names, pair
from ripup.design import Design, Guides, native_guides
from ripup.records import record, records
from ripup.reports import CheckResult
from ripup.results import Congestion, Diode, Event, GlobalResult, Nets, Notice, Round, RouteResult, Stage

EVENTS: dict[str, type[Event]] = {"nets": Nets, "stage": Stage, "round": Round, "warning": Notice}


def route(
    design: Design,
    guides: Guides | PathLike | None = None,
    *,
    layers: Layers | None = None,
    clock_layers: Layers | None = None,
    via_in_pin: Layers | None = None,
    reserve: Mapping[str, float] | None = None,
    macro_reach: float | None = None,
    nets: Names | None = None,
    reroute: Names = (),
    effort: Literal["fast", "normal", "best"] = "normal",
    antenna: bool = False,
    antenna_margin: float = 0.0,
    diode: str | None = None,
    diodes_only: bool = False,
    double_vias: bool = False,
    taper: bool = True,
    spread: bool = False,
    power: float | None = None,
    timing: PathLike | None = None,
    rc: PathLike | None = None,
    rc_units: str = "kohm,fF",
    buses: Names = (),
    match_length: str | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[Event], object] | None = None,
) -> RouteResult:
    """Routes the design in place, along `guides` or else along global routes of its own.

    Violations raise nothing: the result lists them, and the design holds the best wiring found.
    It does so after Ctrl-C too, or an exception from `progress`, which is called on this thread.
    """
    named = [] if nets is None else names(nets)
    if nets is not None and not named:
        raise ValueError("nets names no net; leave it out to route all")
    detail = {
        "nets": named,
        "reroute": names(reroute),
        "via_in_pin": pair(via_in_pin),
        "effort": effort,
        "antennas": (antenna, antenna_margin, diode, diodes_only),
        "double_vias": double_vias,
        "taper": taper,
        "spread": spread,
        "power": power,
        "buses": names(buses),
        "match_length": match_length,
        "time_limit": time_limit,
    }
    common = _common(layers, clock_layers, reserve, macro_reach, timing, (rc, rc_units), threads)
    return route_result(
        *_native.route(design._native, native_guides(guides, design), common, detail, listener(progress))
    )


def listener(progress: Callable[[Event], object] | None) -> Callable[[str], object] | None:
    return None if progress is None else lambda text: progress(_event(text))


def route_result(check: _native.Check, text: str) -> RouteResult:
    values = json.loads(text)
    return record(
        RouteResult,
        values,
        check=CheckResult(check),
        diodes=records(Diode, values["diodes"]),
        stages=records(Stage, values["stages"]),
        rounds=records(Round, values["rounds"]),
    )


def route_globally(
    design: Design,
    *,
    layers: Layers | None = None,
    clock_layers: Layers | None = None,
    reserve: Mapping[str, float] | None = None,
    macro_reach: float | None = None,
    timing: PathLike | None = None,
    rc: PathLike | None = None,
    rc_units: str = "kohm,fF",
    bound: bool = True,
    threads: int | None = None,
) -> GlobalResult:
    """Makes guides for the design. The lower `bound` on their cost takes longer than they do."""
    common = _common(layers, clock_layers, reserve, macro_reach, timing, (rc, rc_units), threads)
    guides, text = _native.route_globally(design._native, common, bound)
    values = json.loads(text)
    return record(GlobalResult, values, guides=Guides(guides), congested=records(Congestion, values["congested"]))


def _common(
    layers: Layers | None,
    clock_layers: Layers | None,
    reserve: Mapping[str, float] | None,
    macro_reach: float | None,
    timing: PathLike | None,
    rc: tuple[PathLike | None, str],
    threads: int | None,
) -> dict[str, object]:
    return {
        "layers": pair(layers),
        "clock_layers": pair(clock_layers),
        "reserve": list((reserve or {}).items()),
        "macro_reach": macro_reach,
        "timing": timing,
        "rc": rc,
        "threads": threads,
    }


def _event(text: str) -> Event:
    kind, values = json.loads(text)
    return record(EVENTS[kind], values)
