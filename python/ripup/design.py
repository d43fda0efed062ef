"""A design, and its guides."""

from collections.abc import Iterable

from ripup import _native
from ripup.arguments import PathLike, paths
from ripup.notebook import framed

Columns = dict[str, list[str] | list[float]]


class Design:
    """A placed, and perhaps routed, chip with its technology. It comes from `load`."""

    def __init__(self, native: _native.Design) -> None:
        self._native = native

    @property
    def name(self) -> str:
        return self._native.name

    @property
    def warnings(self) -> list[str]:
        """What was wrong with the files but did not keep them from loading."""
        return self._native.warnings

    def write_def(self, path: PathLike) -> None:
        """Writes the DEF that was read, with the new wiring and diodes. It appears whole or not at all."""
        self._native.write_def(path)

    def wires(self) -> Columns:
        """The signal wires, for `pandas.DataFrame`: net, layer, x1, y1, x2, y2 and width."""
        return _columns("net layer x1 y1 x2 y2 width", *self._native.wires())

    def vias(self) -> Columns:
        """The signal vias, for `pandas.DataFrame`: net, name, lower, upper, x and y."""
        return _columns("net name lower upper x y", *self._native.vias())

    def __repr__(self) -> str:
        return f"<ripup.Design {self.name}>"

    def _repr_html_(self) -> str:
        whole = {"as_svg": False, "nets": [], "window": None, "antenna": False}
        return framed(_native.view(self._native, None, whole, None))


class Guides:
    """The route guides of one design. They come from `route_globally`."""

    def __init__(self, native: _native.Guides) -> None:
        self._native = native

    def write(self, path: PathLike) -> None:
        """Writes them in the ISPD format."""
        self._native.write(path)


def load(lef: PathLike | Iterable[PathLike], def_: PathLike, *, threads: int | None = None) -> Design:
    """Reads a design from one LEF file or several, in any order, and its DEF. Any may be gzipped."""
    return Design(_native.Design(paths(lef), def_, threads))


def native_guides(guides: Guides | PathLike | None, design: Design) -> _native.Guides | None:
    if isinstance(guides, Guides):
        return guides._native
    return None if guides is None else _native.Guides(guides, design._native)


def _columns(titles: str, names: list[list[str]], lengths: list[list[float]]) -> Columns:
    columns: list[list[str] | list[float]] = [*names, *lengths]
    return dict(zip(titles.split(), columns, strict=True))
