#!/usr/bin/env python3
"""Write the design in testdata/blocks: a chip with four copies of a soft block, and the block's inside.

It uses the technology and cells of testdata/demo, and computes nothing. The copies stand two by two, and
the right ones are mirrored. Their pins lead to cells between them, to ports of the chip, and to each other.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from pathlib import Path

from demo_library import CELLS, HEADER, METALS, PITCH, ROW_HEIGHT
from make_demo import Instance, Nets, Terminal, connect, port_statement, section

SEED = 1
# A whole number of the widest pitch.
SIDE, GAP, RIM = 80 * PITCH, 60 * PITCH, 24 * PITCH
WIDTH, HEIGHT = 2 * (SIDE + RIM) + GAP, 2 * SIDE + 3 * RIM
COPIES = {
    "low_left": (RIM, RIM, "N"),
    "low_right": (RIM + SIDE + GAP, RIM, "FN"),
    "high_left": (RIM, 2 * RIM + SIDE, "N"),
    "high_right": (RIM + SIDE + GAP, 2 * RIM + SIDE, "FN"),
}
BUSES = {"data": 10, "result": 10, "pad": 8, "carry_in": 2, "carry_out": 2}
PINS = ["clk", *(f"{bus}[{bit}]" for bus, bits in BUSES.items() for bit in range(bits))]


def is_output(pin: str) -> bool:
    return pin.startswith(("result", "pad", "carry_out"))


def place(rng: random.Random, left: int, right: int, top: int) -> list[Instance]:
    instances: list[Instance] = []
    for y in range(ROW_HEIGHT, top - 2 * ROW_HEIGHT + PITCH, ROW_HEIGHT):
        x = left
        while x + (cell := rng.choice(CELLS)).sites * PITCH <= right:
            instances.append(Instance(f"u{len(instances)}", cell, x, y, "FS" if y // ROW_HEIGHT % 2 else "N"))
            x += (cell.sites + rng.choice((1, 2, 3, 6))) * PITCH
    return instances


def wire_cells(rng: random.Random, instances: list[Instance]) -> Nets:
    nets = connect([t for instance in instances for t in instance.terminals()], rng)
    return {name: [t for t in net if t.owner != "PIN"] for name, net in nets.items()}


def end(owner: str, pin: str) -> Terminal:
    return Terminal(owner, pin, "", 0, 0, False)


def take_pin(rng: random.Random, nets: Nets, low: int, high: int, drives: bool) -> list[Terminal]:
    """The net of an output between two heights, or else a new net for an input there."""
    pins = [(net, t) for net in nets.values() if len(net) > 1 and all(t.layer for t in net) for t in net]
    net, pin = rng.choice([(net, t) for net, t in pins if t.drives == drives and t.pin != "CK" and low <= t.y < high])
    if drives:
        return net
    net.remove(pin)
    return nets.setdefault(f"to_{pin.owner}_{pin.pin}", [pin])


def design(name: str, size: tuple[int, int], components: list[str], pins: list[str], nets: Nets) -> Iterator[str]:
    yield from HEADER
    yield f"DESIGN {name} ;\nUNITS DISTANCE MICRONS 1000 ;\nDIEAREA ( 0 0 ) ( {size[0]} {size[1]} ) ;\n"
    for metal in METALS:
        step = PITCH if metal in METALS[:3] else 2 * PITCH
        yield from (
            f"TRACKS {axis} {step // 2} DO {it // step} STEP {step} LAYER {metal} ;"
            for axis, it in zip("XY", size, strict=True)
        )
    yield from section("COMPONENTS", components)
    yield from section("PINS", pins)
    yield from section("NETS", [name + "".join(f" ( {t.owner} {t.pin} )" for t in net) for name, net in nets.items()])
    yield "\nEND DESIGN"


def components(instances: list[Instance]) -> list[str]:
    return [f"{i.name} {i.cell.name} + PLACED ( {i.x} {i.y} ) {i.orientation}" for i in instances]


def inside(rng: random.Random) -> Iterator[str]:
    instances = place(rng, 8 * PITCH, SIDE - 8 * PITCH, SIDE)
    nets = wire_cells(rng, instances)
    nets["clk"].append(end("PIN", "clk"))
    for pin in PINS[1:]:
        take_pin(rng, nets, 0, SIDE, is_output(pin)).append(end("PIN", pin))
    names = {t.pin: name for name, net in nets.items() for t in net if t.owner == "PIN"}
    pins = [f"{pin} + NET {names[pin]} + DIRECTION {'OUTPUT' if is_output(pin) else 'INPUT'}" for pin in PINS]
    return design("CORE", (SIDE, SIDE), components(instances), pins, nets)


def top(rng: random.Random) -> Iterator[str]:
    instances = place(rng, RIM + SIDE + 10 * PITCH, RIM + SIDE + GAP - 10 * PITCH, HEIGHT)
    nets, ports = wire_cells(rng, instances), []
    nets["clk"] += [end(copy, "clk") for copy in COPIES]
    for copy, (_, y, orientation) in COPIES.items():
        for pin in (pin for pin in PINS if pin.startswith(("data", "result"))):
            take_pin(rng, nets, y - RIM, y + SIDE + RIM, not is_output(pin)).append(end(copy, pin))
        for bit in range(BUSES["pad"]):
            name, x = f"{copy}_pad[{bit}]", 0 if orientation == "N" else WIDTH
            port = Terminal("PIN", name, "M3", x, y + 10 * PITCH * bit + PITCH // 2, False)
            nets[name] = [end(copy, f"pad[{bit}]"), port]
            ports.append(port_statement(port, name))
    for side in ("left", "right"):
        for bit in range(BUSES["carry_in"]):
            nets[f"{side}_carry[{bit}]"] = [
                end(f"low_{side}", f"carry_out[{bit}]"),
                end(f"high_{side}", f"carry_in[{bit}]"),
            ]
    copies = [f"{name} CORE + FIXED ( {x} {y} ) {orientation}" for name, (x, y, orientation) in COPIES.items()]
    return design("top", (WIDTH, HEIGHT), copies + components(instances), ports, nets)


def soft_lef() -> Iterator[str]:
    side = SIDE / 1000
    yield from HEADER
    yield f"\nMACRO CORE\n  CLASS BLOCK ;\n  SIZE {side} BY {side} ;"
    for pin in PINS:
        yield f"  PIN {pin}\n    DIRECTION {'OUTPUT' if is_output(pin) else 'INPUT'} ;\n  END {pin}"
    yield "  OBS"
    yield from (f"    LAYER {metal} ;\n      RECT 0 0 {side} {side} ;" for metal in METALS[:4])
    yield "  END\nEND CORE\n\nEND LIBRARY"


def main() -> None:
    rng = random.Random(SEED)
    folder = Path(__file__).resolve().parent.parent / "testdata" / "blocks"
    folder.mkdir(exist_ok=True)
    for name, lines in {"soft.lef": soft_lef(), "inside.def": inside(rng), "top.def": top(rng)}.items():
        (folder / name).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
