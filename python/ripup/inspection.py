"""The calls that only read a design."""

import json
from dataclasses import dataclass, field
from typing import Literal

from ripup import _native
from ripup.arguments import Names, PathLike, names
from ripup.design import Design, Guides, native_guides
from ripup.notebook import framed
from ripup.records import record, records
from ripup.reports import CheckResult, Rect
from ripup.results import Extraction, Score, ScoreTerm


@dataclass(frozen=True)
class View:
    """A page or a picture. It shows itself in a notebook."""

    format: Literal["html", "svg"]
    text: str = field(repr=False)

    def write(self, path: PathLike) -> None:
        _native.write_atomically(path, self.text.encode())

    def _repr_html_(self) -> str | None:
        return framed(self.text) if self.format == "html" else None

    def _repr_svg_(self) -> str | None:
        return self.text if self.format == "svg" else None


def check(
    design: Design,
    *,
    antenna: bool = False,
    antenna_margin: float = 0.0,
    density: bool = False,
    macro_reach: float | None = None,
    threads: int | None = None,
) -> CheckResult:
    """Finds the opens and design-rule violations. `antenna_margin` is a percentage, and implies `antenna`."""
    if not 0 <= antenna_margin < 100:
        raise ValueError(f"antenna_margin is a percentage from 0 to under 100, not {antenna_margin}")
    if macro_reach is not None and not macro_reach >= 0:
        raise ValueError(f"macro_reach is a length in microns, zero or more, not {macro_reach}")
    return CheckResult(_native.check(design._native, antenna, antenna_margin, density, macro_reach, threads))


def score(
    design: Design,
    contest: Literal["ispd18", "ispd19"],
    guides: Guides | PathLike | None = None,
    *,
    threads: int | None = None,
) -> Score:
    """Gives the contest's raw score. Without guides, the out-of-guide terms are left out."""
    values = json.loads(_native.score(design._native, contest, native_guides(guides, design), threads))
    return record(Score, values, terms=records(ScoreTerm, values["terms"]))


def extract(
    design: Design,
    output: PathLike,
    *,
    rc: PathLike | None = None,
    rc_units: str = "kohm,fF",
    threads: int | None = None,
) -> Extraction:
    """Writes the parasitics as SPEF. `rc` is a file of `set_layer_rc` lines, in place of the LEF's values."""
    return record(Extraction, json.loads(_native.extract(design._native, output, (rc, rc_units), threads)))


def view(
    design: Design,
    guides: Guides | PathLike | None = None,
    *,
    format: Literal["html", "svg"] = "html",
    nets: Names = (),
    window: Rect | None = None,
    antenna: bool = False,
    threads: int | None = None,
) -> View:
    """Draws the design with its violations, and with `nets` and their guides lit."""
    if format not in ("html", "svg"):
        raise ValueError(f"format is html or svg, not {format}")
    sight = {"as_svg": format == "svg", "nets": names(nets), "window": window, "antenna": antenna}
    return View(format, _native.view(design._native, native_guides(guides, design), sight, threads))
