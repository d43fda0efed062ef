"""Split, route and merge as one call."""

import dataclasses
import os
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from ripup._native import VERSION
from ripup.arguments import Layers, PathLike, pair, paths
from ripup.cluster.dispatch import local_client, require_dask, route_parts
from ripup.cluster.events import Parts, Progress
from ripup.cluster.job import Job, packed
from ripup.design import load
from ripup.errors import Error
from ripup.parts import merge, split
from ripup.results import Notice, Part, RouteResult

if TYPE_CHECKING:
    from distributed import Client


def route(
    client: "Client | None",
    lef: PathLike | Iterable[PathLike],
    def_: PathLike,
    output: PathLike,
    *,
    parts: int | None = None,
    part_nets: int | None = None,
    folder: PathLike | None = None,
    layers: Layers | None = None,
    antenna: bool = False,
    antenna_margin: float = 0.0,
    diode: str | None = None,
    diodes_only: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
) -> RouteResult:
    """Routes a design in parts on the workers of `client`, or of a local cluster if that is None.

    The split and the merge run in this process, on `threads`. The parts stay in `folder`, which is
    `output` with `.parts` added by default, and a second run routes only those that are not done.
    """
    require_dask()
    lefs, tell = paths(lef), progress or (lambda _: None)
    design = load(lefs, def_, threads=threads)
    _check_output(Path(output), [*lefs, def_])
    folder = Path(f"{os.fspath(output)}.parts" if folder is None else folder)
    cut = split(design, folder, parts=parts, part_nets=part_nets, layers=layers, threads=threads)
    warnings = (*design.warnings, *cut.warnings)
    for warning in warnings:
        tell(Notice(warning))
    _route_due(client, lefs, (folder, cut.parts), pair(layers), tell)
    result = merge(
        design,
        folder,
        layers=layers,
        antenna=antenna,
        antenna_margin=antenna_margin,
        diode=diode,
        diodes_only=diodes_only,
        threads=threads,
        progress=progress,
    )
    design.write_def(output)
    return dataclasses.replace(result, warnings=warnings + result.warnings)


def _check_output(output: Path, inputs: Sequence[PathLike]) -> None:
    """What would otherwise show only after hours."""
    if output.is_dir() or not output.parent.is_dir():
        raise Error(f"cannot write {output}", "name a file in a folder that exists", str(output))
    if output.exists() and any(output.samefile(path) for path in inputs):
        raise Error(f"{output} is both the output and an input", "give the output a file of its own", str(output))


def _route_due(
    client: "Client | None",
    lefs: Sequence[PathLike],
    split_into: tuple[Path, Sequence[Part]],
    layers: Layers | None,
    tell: Progress,
) -> None:
    folder, parts = split_into
    due, libraries = [folder / part.name for part in parts if not part.is_routed], tuple(map(packed, lefs))
    reused = len(parts) - len(due)
    tell(Parts(reused, len(parts), None))
    if not due:
        return

    def job(part: Path) -> Job:
        return Job(libraries, packed(part / "placed.def"), packed(part / "route.guide"), layers, VERSION)

    with local_client(len(due)) if client is None else nullcontext(client) as connected:
        if not connected.nthreads():
            tell(Notice("the scheduler has no worker yet; the parts wait for one"))
        for done, part in enumerate(route_parts(connected, due, job), reused + 1):
            tell(Parts(done, len(parts), part.name))
