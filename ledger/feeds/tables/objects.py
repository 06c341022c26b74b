"""From JSON objects to records: strictly where that works, as it is much the faster way."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

from events.codec import EVENT_TYPES
from events.performance import PaiRecorded
from events.records import structure
from ledger.feeds.formats.json_rows import ROW_KEYS, JsonRow
from ledger.feeds.formats.jsons import check_size, is_oversized
from ledger.feeds.limits import Refusal
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.tables.results import Page, ReadResult, RowReader
from ledger.sourced import Sourced

_SAMPLE = 200


def read_objects(objects: Iterable[JsonRow], shaping: Shaping) -> None:
    rows, result = shaping.rows, shaping.rows.result
    target, options = rows.target, rows.target.options
    rewritten = (
        *(options.renames, options.constants, options.values, options.decimal_comma),
        *(options.signs, options.where, options.wide, options.units),
    )
    try_strictly = target.is_events and not any(rewritten)
    result.is_table = target.cls is not None

    @lru_cache(maxsize=256)
    def reader_of(keys: tuple[str, ...]) -> RowReader:
        return shaping.reader([target.vocabulary.heading(str(key)) for key in keys])

    def read(row: int, value: Any) -> None:
        try:
            if isinstance(value, ValueError):
                raise value
            check_size(value)
            if not isinstance(value, dict):
                raise ValueError('is not a JSON object; write each row like {"field": "value"}')
            reader_of(tuple(value))(row, list(value.values()))
        except ValueError as error:
            rows.refuse(row, error)

    add, name, listed = result.records.append, result.name, 0
    for row, value, is_plain in objects:
        if is_plain and try_strictly and (event := _strictly(value, target.cls)):
            add(Sourced(event, name, row))
        elif (members := _rows_within(value, result)) is None:
            read(row, value)
        else:
            for position, member in enumerate(members, listed + 1):
                read(position, member)
            listed += len(members)


def _rows_within(value: object, result: ReadResult) -> list[Any] | None:
    """The list of rows in an object such as PJM's Data Miner sends."""
    if not isinstance(value, dict):
        return None
    parts = {str(key).lower(): part for key, part in value.items()}
    lists = [parts[key] for key in ROW_KEYS if isinstance(parts.get(key), list)]
    if not lists:
        return None
    lists = [each for each in lists if each and isinstance(each[0], dict)] or lists
    if sum(map(bool, lists)) > 1:
        raise Refusal(f"has rows under more than one of {', '.join(ROW_KEYS)}; keep one list")
    members: list[Any] = max(lists, key=len)
    if re.fullmatch("[0-9]{1,15}", total := str(parts.get("totalrows"))):
        result.pages.append(Page(int(total), str(parts.get("startrow", result.name)), len(members)))
    return members


def _strictly(value: Any, default: type | None) -> object | None:
    try:
        fields = value.copy()
        cls: Any = EVENT_TYPES[fields.pop("type")] if "type" in fields else default
        if is_oversized(fields):
            return None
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
