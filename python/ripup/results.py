"""What routing, scoring and extraction give back. Fields mean what they do in the JSON reports."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ripup.design import Guides
from ripup.reports import CheckResult, Rect


@dataclass(frozen=True)
class Nets:
    """A pass over some nets has come this far."""

    done: int
    total: int


@dataclass(frozen=True)
class Stage:
    name: str
    seconds: float


@dataclass(frozen=True)
class Round:
    """One pass over the nets that needed it. Only the final check is exact."""

    number: int
    nets: int
    violations: int
    wire_um: float
    vias: int
    seconds: float


@dataclass(frozen=True)
class Notice:
    """Something is wrong, but the run goes on. The result's warnings repeat it."""

    text: str


Event: TypeAlias = Nets | Stage | Round | Notice


@dataclass(frozen=True)
class Diode:
    instance: str
    cell: str
    net: str
    gate: str
    rect: Rect
    #: The fillers that gave way to it.
    replaced: tuple[str, ...]


@dataclass(frozen=True)
class RouteResult:
    check: CheckResult
    stop: Literal["finished", "time_limit", "cancelled", "stalled"]
    wire_um: float
    vias: int
    multi_cut_vias: int
    diodes: tuple[Diode, ...]
    warnings: tuple[str, ...]
    #: The nets that were not named, and are open.
    left_open: tuple[str, ...] = field(repr=False)
    stages: tuple[Stage, ...] = field(repr=False)
    rounds: tuple[Round, ...] = field(repr=False)

    @property
    def clean(self) -> bool:
        return self.check.clean


@dataclass(frozen=True)
class Congestion:
    """Neighbouring tiles that lack tracks."""

    rect: Rect
    overflow: int
    layers: tuple[str, ...]
    nets: tuple[str, ...]


@dataclass(frozen=True)
class GlobalResult:
    guides: Guides
    nets: int
    wire_um: float
    vias: int
    cost_um: float
    lower_bound_um: float | None
    overflow: int
    congested: tuple[Congestion, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Part:
    #: That of its folder.
    name: str
    rect: Rect
    nets: int
    #: Whether its folder holds a whole `routed.def` of this very part already.
    is_routed: bool


@dataclass(frozen=True)
class SplitResult:
    parts: tuple[Part, ...]
    crossings: int
    #: How many more crossings found no free track at their seam.
    left_to_merge: int
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class ScoreTerm:
    name: str
    amount: float
    weight: float
    points: float


@dataclass(frozen=True)
class Score:
    contest: Literal["ispd18", "ispd19"]
    pitch_um: float
    terms: tuple[ScoreTerm, ...]
    total: float
    opens: int
    violations: int


@dataclass(frozen=True)
class Extraction:
    open_nets: tuple[str, ...]
    #: Those that lack a resistance or capacitance, and count as copper in oxide.
    assumed_layers: tuple[str, ...]
    warnings: tuple[str, ...]
