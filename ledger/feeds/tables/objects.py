"""From JSON objects to records: strictly where that works, as it is much the faster way."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

from events.codec import EVENT_TYPES
from events.performance import PaiRecorded
from events.records import structure
from ledger.feeds.formats.jsons import JsonRow, check_nesting
from ledger.feeds.tables.rows import Rows
from ledger.sourced import Sourced

_SAMPLE = 200


def read_objects(objects: Iterable[JsonRow], rows: Rows) -> None:
    target, options = rows.target, rows.target.options
    rewritten = options.renames or options.constants or options.values or options.decimal_comma
    try_strictly = target.is_events and not rewritten
    reader_of = lru_cache(maxsize=256)(rows.reader)
    add, name = rows.result.records.append, rows.result.name
    for row, value, is_plain in objects:
        if is_plain and try_strictly and (event := _strictly(value, target.cls)):
            add(Sourced(event, name, row))
            continue
        try:
            if isinstance(value, ValueError):
                raise value
            check_nesting(value)
            if not isinstance(value, dict):
                raise ValueError('is not a JSON object; write each row like {"field": "value"}')
            reader_of(tuple(value))(row, list(value.values()))
        except ValueError as error:
            rows.refuse(row, error)


def _strictly(value: Any, default: type | None) -> object | None:
    try:
        fields = value.copy()
        cls: Any = EVENT_TYPES[fields.pop("type")] if "type" in fields else default
        if cls is PaiRecorded:
            _spell_numbers(fields.get("performance", []))
        event: object = structure(cls, fields) if cls else None
        return event
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _spell_numbers(readings: list[dict[str, Any]]) -> None:
    """Readings are checked a column at a time, but only if their numbers are text."""
    sample = chain.from_iterable(map(dict.values, readings[:_SAMPLE]))
    if {int, Decimal}.isdisjoint(map(type, sample)):
        return
    for reading in readings:
        for name, value in reading.items():
            if type(value) is int or (type(value) is Decimal and name.endswith("_mw")):
                reading[name] = str(value)
