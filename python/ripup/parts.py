"""Cutting a design into parts that any machines can route, and joining them."""

import json
from collections.abc import Callable

from ripup import _native
from ripup.arguments import Layers, PathLike, pair
from ripup.design import Design
from ripup.records import record, records
from ripup.results import Event, Part, RouteResult, SplitResult
from ripup.routing import listener, route_result


def split(
    design: Design,
    folder: PathLike,
    *,
    parts: int | None = None,
    part_nets: int | None = None,
    layers: Layers | None = None,
    threads: int | None = None,
) -> SplitResult:
    """Writes so many `parts`, or one for each `part_nets` nets, to folders in `folder`."""
    if any(size is not None and size < 1 for size in (parts, part_nets)):
        raise ValueError("parts and part_nets are 1 or more")
    size = {"parts": parts, "part_nets": part_nets}
    values = json.loads(_native.split(design._native, folder, size, pair(layers), threads))
    return record(SplitResult, values, parts=records(Part, values["parts"]))


def merge(
    design: Design,
    folder: PathLike,
    *,
    layers: Layers | None = None,
    antenna: bool = False,
    antenna_margin: float = 0.0,
    diode: str | None = None,
    diodes_only: bool = False,
    threads: int | None = None,
    progress: Callable[[Event], object] | None = None,
) -> RouteResult:
    """Gives the design the wiring of its routed parts in `folder`, mends the seams, and checks the whole."""
    antennas = (antenna, antenna_margin, diode, diodes_only)
    return route_result(*_native.merge(design._native, folder, pair(layers), antennas, threads, listener(progress)))
