"""The forms that arguments may take."""

import os
from collections.abc import Iterable
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]
#: The names of the lowest and the highest layer.
Layers: TypeAlias = tuple[str, str]
#: One name, or several. `*` and `?` are wild.
Names: TypeAlias = str | Iterable[str]


def names(given: Names) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def paths(given: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def pair(layers: Layers | None) -> Layers | None:
    """Takes a list too, as a configuration file gives one."""
    if layers is None:
        return None
    if isinstance(layers, str) or len(layers) != 2:
        raise ValueError(f"give the lowest and the highest layer as a pair of names, not {layers!r}")
    return layers[0], layers[1]
