"""What the checker finds."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from ripup import _native
from ripup.arguments import PathLike
from ripup.records import record, records

#: Left, bottom, right and top.
Rect = tuple[float, float, float, float]


@dataclass(frozen=True)
class Owner:
    """Whose shape is in a violation."""

    type: Literal["net", "pin", "port", "obstruction", "blockage"]
    name: str | None = None


@dataclass(frozen=True)
class AntennaRatio:
    gate: str
    cumulative: bool
    side_area: bool
    ratio: float
    limit: float


@dataclass(frozen=True)
class Density:
    share: float
    limit: float


@dataclass(frozen=True)
class MacroStretch:
    length: float
    limit: float


@dataclass(frozen=True)
class Violation:
    kind: str
    layer: str
    rect: Rect
    objects: tuple[Owner, ...]
    antenna: AntennaRatio | None
    density: Density | None
    stretch: MacroStretch | None = None


@dataclass(frozen=True)
class Unenforced:
    """A rule that was read but not checked."""

    rule: str
    layer: str
    file: str
    line: int


class CheckResult:
    """The violations of a design, and the rules that it was not checked against."""

    def __init__(self, native: _native.Check) -> None:
        self._native = native
        self._json: dict[str, Any] = json.loads(native.to_json())

    @property
    def clean(self) -> bool:
        """Whether no enforced rule is broken and no net is open."""
        return bool(self._json["clean"])

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        return tuple(map(_violation, self._json["violations"]))

    @cached_property
    def unenforced(self) -> tuple[Unenforced, ...]:
        return records(Unenforced, self._json["unenforced"])

    def columns(self) -> dict[str, list[str | float | None]]:
        """The violations, for `pandas.DataFrame`: kind, layer, left, bottom, right, top, first and second."""
        rows: list[list[str | float | None]] = []
        for violation in self.violations:
            owners = [owner.name or owner.type for owner in violation.objects]
            rows.append([violation.kind, violation.layer, *violation.rect, *owners, None, None])
        titles = ["kind", "layer", "left", "bottom", "right", "top", "first", "second"]
        return {title: [row[index] for row in rows] for index, title in enumerate(titles)}

    def render(self, format: Literal["text", "json", "openroad", "lyrdb"] = "text") -> str:
        """The report as `ripup check --format` gives it."""
        native = self._native
        forms = {
            "text": native.to_text,
            "json": native.to_json,
            "openroad": native.to_openroad,
            "lyrdb": native.to_lyrdb,
        }
        if format not in forms:
            raise ValueError(f"format is one of {', '.join(forms)}, not {format}")
        return forms[format]()

    def write(self, path: PathLike, format: Literal["text", "json", "openroad", "lyrdb"] = "text") -> None:
        _native.write_atomically(path, self.render(format).encode())

    def __repr__(self) -> str:
        return f"<ripup.CheckResult {self.render().splitlines()[-1]}>"


def _violation(row: dict[str, Any]) -> Violation:
    antenna = record(AntennaRatio, row["antenna"]) if "antenna" in row else None
    density = record(Density, row["density"]) if "density" in row else None
    stretch = record(MacroStretch, row["stretch"]) if "stretch" in row else None
    objects = records(Owner, row["objects"])
    return record(Violation, row, objects=objects, antenna=antenna, density=density, stretch=stretch)
