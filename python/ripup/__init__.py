"""A LEF/DEF router and design-rule checker.

    design = ripup.load(["tech.lef", "cells.lef"], "placed.def")
    result = ripup.route(design, layers=("met1", "met5"), diode="auto")
    design.write_def("routed.def")

Lengths are microns. Every call releases the interpreter lock, and Ctrl-C ends it at once.
"""

from ripup import cluster
from ripup._native import VERSION
from ripup.design import Design, Guides, load
from ripup.errors import Error
from ripup.inspection import View, check, extract, score, view
from ripup.parts import merge, split
from ripup.reports import AntennaRatio, CheckResult, Density, MacroStretch, Owner, Unenforced, Violation
from ripup.results import (
    Congestion,
    Diode,
    Event,
    Extraction,
    GlobalResult,
    Nets,
    Notice,
    Part,
    Round,
    RouteResult,
    Score,
    ScoreTerm,
    SplitResult,
    Stage,
)
from ripup.routing import route, route_globally

__version__ = VERSION
__all__ = [
    "AntennaRatio",
    "CheckResult",
    "Congestion",
    "Density",
    "Design",
    "Diode",
    "Error",
    "Event",
    "Extraction",
    "GlobalResult",
    "Guides",
    "MacroStretch",
    "Nets",
    "Notice",
    "Owner",
    "Part",
    "Round",
    "RouteResult",
    "Score",
    "ScoreTerm",
    "SplitResult",
    "Stage",
    "Unenforced",
    "View",
    "Violation",
    "check",
    "cluster",
    "extract",
    "load",
    "merge",
    "route",
    "route_globally",
    "score",
    "split",
    "view",
]
