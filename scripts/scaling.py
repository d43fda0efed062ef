#!/usr/bin/env python3
"""Measure how routing scales with threads and with size.

Routes each case (a folder as for route_cases.py) on one thread and on two, and prints a Markdown
table with the speed-up, the serial share, and the speed-ups that those project for 8 and 32 cores.
With --plot it runs two threads only, and draws time and memory against the number of nets.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from route_cases import inputs, print_row


@dataclass
class Run:
    nets: int
    seconds: float
    megabytes: float
    rounds: list[tuple[float, float]]
    """The work of each round, and its longest chain of jobs that wait for each other."""

    @property
    def work(self) -> float:
        return sum(work for work, _ in self.rounds)


def route(ripup: str, case: Path, threads: int, options: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        record = Path(scratch, "run.json")
        outputs = ["--output", str(Path(scratch, "routed.def")), "--json", str(record)]
        command = [ripup, "route", *inputs(case), *outputs, "--threads", str(threads), *options]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{case} did not route clean:\n{done.stderr[-2000:]}")
        run = json.loads(record.read_text())
    rounds = [(entry["work_seconds"], entry["critical_seconds"]) for entry in run["rounds"]]
    return Run(run["rounds"][0]["nets"], run["seconds"], run["peak_memory_mb"], rounds)


def thread_cells(one: Run, two: Run) -> list[str]:
    # Outside the rounds' work, one thread takes serial + parallel and two take serial + parallel / 2.
    rest = one.seconds - one.work
    serial = min(max(2 * (two.seconds - two.work / 2) - rest, 0.0), rest)

    def speedup(cores: int) -> float:
        rounds = sum(max(work / cores, chain) for work, chain in one.rounds)
        return one.seconds / (serial + (rest - serial) / cores + rounds)

    width = one.work / sum(chain for _, chain in one.rounds)
    figures = [one.seconds, two.seconds, one.seconds / two.seconds]
    return [
        *(f"{figure:.2f}" for figure in figures),
        f"{serial / one.seconds:.0%}",
        *(f"{figure:.1f}" for figure in (width, speedup(8), speedup(32))),
    ]


def chart(left: int, title: str, points: list[tuple[int, float]]) -> str:
    """A line chart with logarithmic axes, each point labelled with its value."""

    def scale(values: list[float], start: float, length: float) -> list[float]:
        low, high = math.log(min(values)), math.log(max(values))
        return [start + length * (math.log(value) - low) / (high - low or 1) for value in values]

    xs = scale([nets for nets, _ in points], left + 40, 270)
    ys = scale([value for _, value in points], 210, -160)
    line = " ".join(f"{x:.0f},{y:.0f}" for x, y in zip(xs, ys, strict=True))
    marks = [
        f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3" fill="#26a"/>'
        f'<text x="{x:.0f}" y="{y - 9:.0f}">{value:,.{int(value < 100)}f}</text>'
        f'<text x="{x:.0f}" y="245">{nets:,}</text>'
        for x, y, (nets, value) in zip(xs, ys, points, strict=True)
    ]
    return (
        f'<text x="{left + 175}" y="18" font-weight="bold">{title}</text>'
        f'<path d="M{left + 10} 228h330" stroke="#888"/><text x="{left + 175}" y="263">nets (both axes logarithmic)</text>'
        f'<polyline points="{line}" fill="none" stroke="#26a"/>{"".join(marks)}\n'
    )


def plot(runs: list[Run]) -> str:
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 275" font-family="sans-serif" font-size="12"'
        ' text-anchor="middle">\n<rect width="720" height="275" fill="white"/>\n'
        + chart(0, "Seconds", [(run.nets, run.seconds) for run in runs])
        + chart(360, "Peak memory (MB)", [(run.nets, run.megabytes) for run in runs])
        + "</svg>\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `ripup route`.")
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--plot", type=Path, metavar="SVG")
    parser.add_argument("--ripup", default="target/release/ripup", help="the program to run")
    args, options = parser.parse_known_args()
    if args.plot:
        runs = sorted((route(args.ripup, case, 2, options) for case in args.cases), key=lambda run: run.nets)
        args.plot.write_text(plot(runs))
        for run in runs:
            print(f"{run.nets:,} nets: {run.seconds:.2f} s, {run.megabytes:.0f} MB")
        return
    print_row(["Case", "1 thread (s)", "2 threads (s)", "Speed-up", "Serial", "Width", "8 cores", "32 cores"])
    print_row(["-"] + ["-:"] * 7)
    for case in args.cases:
        print_row([case.name, *thread_cells(*(route(args.ripup, case, threads, options) for threads in (1, 2)))])


if __name__ == "__main__":
    main()
