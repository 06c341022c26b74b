"""From JSON objects to records: strictly where that works, as it is much the faster way."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

from events.codec import EVENT_TYPES
from events.performance import PaiRecorded
from events.records import structure
from ledger.feeds.formats.json_rows import ROW_KEYS, JsonRow
from ledger.feeds.formats.jsons import check_size, is_oversized
from ledger.feeds.layout.nearby import Nearby
from ledger.feeds.layout.total_labels import mentions_total
from ledger.feeds.layout.totals import Totals
from ledger.feeds.limits import Refusal
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.tables.results import Page, ReadResult, RowReader, Target
from ledger.sourced import Sourced

_SAMPLE = 200
_STRETCH = 50_000  # values, among which totals are sought at one time
_WIDEST = 100  # keys of a table


def read_objects(objects: Iterable[JsonRow], shaping: Shaping) -> None:
    rows, result = shaping.rows, shaping.rows.result
    target, try_strictly = rows.target, is_read_strictly(rows.target)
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

    objects = _unwrapped(objects, result)
    if target.is_events and target.cls not in (None, PaiRecorded):
        objects = _without_totals(objects, shaping)
    add, name = result.records.append, result.name
    for row, value, is_plain in objects:
        if is_plain and try_strictly and (event := strictly(value, target.cls)):
            add(Sourced(event, name, row))
        else:
            read(row, value)


def is_read_strictly(target: Target) -> bool:
    options = target.options
    rewritten = (
        *(options.renames, options.constants, options.values, options.decimal_comma),
        *(options.signs, options.where, options.wide, options.units),
    )
    return target.is_events and not any(rewritten)


def _unwrapped(objects: Iterable[JsonRow], result: ReadResult) -> Iterator[JsonRow]:
    listed = 0
    for each in objects:
        value = each[1]
        has_list = type(value) is dict and list in map(type, value.values())
        if not has_list or (members := _rows_within(value, result)) is None:
            yield each
        else:
            yield from ((row, member, False) for row, member in enumerate(members, listed + 1))
            listed += len(members)


def _without_totals(objects: Iterable[JsonRow], shaping: Shaping) -> Iterator[JsonRow]:
    """A report's subtotals come along when it is saved as JSON."""
    for some in _stretches(objects):
        rows = [(row, value) for row, value, _ in some if type(value) is dict]
        texts = {cell for _, value in rows for cell in value.values() if type(cell) is str}
        totals = _totals_among(rows, shaping) if any(map(mentions_total, texts)) else ()
        yield from (each for each in some if each[0] not in totals)


def _stretches(objects: Iterable[JsonRow]) -> Iterator[list[JsonRow]]:
    some, size = [], 0
    try:
        for each in objects:
            some.append(each)
            is_flat = type(each[1]) is dict and {list, dict}.isdisjoint(map(type, each[1].values()))
            size += len(each[1]) + 1 if is_flat else _STRETCH
            if size >= _STRETCH:
                yield some
                some, size = [], 0
    except Refusal:  # the rows above it still have their problems told
        yield some
        raise
    yield some


def _totals_among(rows: list[tuple[int, dict[str, Any]]], shaping: Shaping) -> set[int]:
    keys = list(dict.fromkeys(key for _, value in rows for key in value))
    if len(keys) > _WIDEST:
        return set()
    headings = [shaping.rows.target.vocabulary.heading(str(key)) for key in keys]
    nearby = Nearby(((row, list(map(value.get, keys))) for row, value in rows), len(keys))
    fields = [heading.field for heading in headings]
    totals = Totals(fields, shaping.rows, nearby, shaping.choice.keeping(headings))
    return {
        row for place, (row, cells) in enumerate(nearby) if totals.is_labelled(place, row, cells)
    }


def _rows_within(value: dict[str, Any], result: ReadResult) -> list[Any] | None:
    """The list of rows in an object such as PJM's Data Miner sends."""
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


def strictly(value: Any, default: type | None) -> object | None:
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
