"""From the JSON of the compiled part to typed records."""

import dataclasses
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")


def record(kind: type[Record], values: dict[str, Any], **typed: object) -> Record:
    """Lists become tuples, and `typed` holds the fields that are records themselves."""
    fields = {field.name for field in dataclasses.fields(kind)}
    plain = {name: tuple(it) if isinstance(it, list) else it for name, it in values.items() if name in fields}
    return kind(**{**plain, **typed})


def records(kind: type[Record], rows: list[dict[str, Any]]) -> tuple[Record, ...]:
    return tuple(record(kind, row) for row in rows)
