"""The `ripup-cluster` command."""

import argparse
import sys
import time
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, NoReturn

from ripup.arguments import Layers
from ripup.cluster.dispatch import require_dask
from ripup.cluster.events import Parts
from ripup.cluster.routing import route
from ripup.errors import Error
from ripup.results import Event, Notice, Round, RouteResult

if TYPE_CHECKING:
    from distributed import Client

#: The most violations that the summary lists.
SHOWN = 10


def main() -> NoReturn:
    args = _parser().parse_args()
    try:
        result = _run(args)
    except (Error, OSError, ValueError) as error:
        _say(f"error: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        _say("stopped by Ctrl-C; the parts that are done are kept for the next run")
        sys.exit(130)
    _summarise(result)
    sys.exit(0 if result.clean and not (args.strict and result.check.unenforced) else 1)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("ripup-cluster", description="Route a placed design in parts on a Dask cluster.")
    add, size = parser.add_argument, parser.add_mutually_exclusive_group(required=True)
    add("--lef", action="append", required=True, metavar="FILE", help="a LEF file; repeat it for each")
    add("--def", dest="def_", required=True, metavar="FILE", help="the placed design")
    add("--output", required=True, metavar="FILE", help="where to write the routed DEF")
    size.add_argument("--parts", type=_count, metavar="N", help="how many parts to make")
    size.add_argument("--part-nets", type=_count, metavar="N", help="make one part for each so many nets")
    add("--scheduler", metavar="ADDRESS", help="a running Dask scheduler [default: a cluster on this machine]")
    add("--folder", metavar="FOLDER", help="where to keep the parts [default: the output, with .parts added]")
    add("--layers", type=_layers, metavar="LOW:HIGH", help="the layers for signal wires [default: all]")
    add("--antenna", action="store_true", help="mend antenna violations in the merge")
    add("--diode", metavar="CELL", help="place this cell where wiring does not help, or with `auto` the LEF's")
    add("--strict", action="store_true", help="fail also if a rule was read but not enforced")
    add("--threads", type=_count, metavar="N", help="for the split and the merge [default: one per core]")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 1 << 32:
        raise argparse.ArgumentTypeError(f"give a whole number from 1, not {text}")
    return int(text)


def _layers(text: str) -> Layers:
    low, _, high = text.partition(":")
    if not (low and high):
        raise argparse.ArgumentTypeError(f"give two layers' names as LOW:HIGH, not {text}")
    return low, high


def _run(args: argparse.Namespace) -> RouteResult:
    start = time.monotonic()
    with _connect(args.scheduler) as client:
        _say("splitting")
        return route(
            client,
            args.lef,
            args.def_,
            args.output,
            parts=args.parts,
            part_nets=args.part_nets,
            folder=args.folder,
            layers=args.layers,
            antenna=args.antenna,
            diode=args.diode,
            threads=args.threads,
            progress=lambda event: _show(event, time.monotonic() - start),
        )


def _connect(scheduler: str | None) -> AbstractContextManager["Client | None"]:
    require_dask()
    from distributed import Client
    from distributed.comm.addressing import resolve_address

    if scheduler is None:
        return nullcontext()
    try:
        # A client with an ill-formed address takes a minute to close.
        resolve_address(scheduler)
        return Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise Error(f"cannot reach the scheduler: {error}", "give the address that `dask scheduler` prints") from error


def _show(event: Event | Parts, seconds: float) -> None:
    match event:
        case Parts(done, total, None):
            _say(f"{total} parts, of which {done} are routed already, {seconds:.1f} s")
        case Parts(done, total, name):
            _say(f"{name} is routed: {done} of {total}, {seconds:.1f} s")
        case Round(number, nets, violations) if number.bit_count() == 1:
            _say(f"merging, round {number}: {nets} nets changed, {violations} violations, {seconds:.1f} s")
        case Notice(text):
            _say(f"warning: {text}")


def _summarise(result: RouteResult) -> None:
    if rules := sorted({it.rule for it in result.check.unenforced}):
        _say(f"not enforced (`ripup check` says where): {', '.join(rules)}")
    for violation in result.check.violations[:SHOWN]:
        _say(f"{violation.kind} on {violation.layer} at {violation.rect}")
    _say(f"{result.wire_um:.1f} um of wire and {result.vias} vias")
    _say(result.check.render().splitlines()[-1])


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
