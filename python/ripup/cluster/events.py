"""What a run on a cluster tells of its progress."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from ripup.results import Event


@dataclass(frozen=True)
class Parts:
    """So many parts are routed. It comes once after the split, and then for each part."""

    done: int
    total: int
    #: The part that has just come back. At first there is none, and `done` counts those that are reused.
    name: str | None


Progress: TypeAlias = Callable[[Event | Parts], object]
