"""Rows of one table that state the same fact: --sum adds them, and otherwise the last counts."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from attrs import evolve

from events.base import Event
from events.performance import PaiRecorded
from events.problems import InvalidRecord, invalid
from events.records import ENVELOPE, fields_of
from events.wording import first_names
from ledger.feeds.tables.results import ReadResult
from ledger.feeds.values.numbers import exact_sum
from ledger.feeds.values.spellings import area_key
from ledger.sourced import Sourced

_AREAS = ("zone", "lda")
_ROWS_SHOWN = 6


def add_up(result: ReadResult) -> None:
    records, added = result.records, set[int]()
    for places in _repeats(records):
        first, *others = (records[at] for at in places)
        total = first.record
        for other in others:
            try:
                total = _added(total, other.record, first.row)
            except InvalidRecord as error:
                result.refuse(other.row, *error.problems[0][:2])
        records[places[0]] = first._replace(record=total)
        added.update(places[1:])
    if added:
        result.note(f"--sum added {len(added):,} of its rows to earlier ones")
        records[:] = [source for at, source in enumerate(records) if at not in added]


def warn_of_repeats(result: ReadResult) -> None:
    for places in _repeats(result.records):
        sources = [result.records[at] for at in places]
        event = sources[0].record
        rows = first_names([str(source.row) for source in sources], _ROWS_SHOWN)
        fix = "pass --sum to add them up" if _figures(event) else "keep one (--sum adds only MW)"
        result.warn(f"rows {rows} state the same {_named(event)}, and only the last counts; {fix}")


def warn_across_tables(results: Sequence[ReadResult]) -> None:
    """--sum stays within a table, as another may be a copy or a correction of it."""
    firsts: dict[object, tuple[ReadResult, Sourced[Any]]] = {}
    for result in results:
        for source in result.records:
            if (key := _key(source.record)) and _figures(source.record):
                other, first = firsts.setdefault(key, (result, source))
                if other.name != result.name:
                    result.warn(
                        f"row {source.row} takes the place of row {first.row} of {other.name}, "
                        "as --sum adds only within a table; to add them, put them in one table"
                    )
                    break


def _repeats(records: Sequence[Sourced[Any]]) -> Iterator[list[int]]:
    superseded = {source.record.supersedes for source in records} - {None}
    places: dict[object, list[int]] = {}
    for at, source in enumerate(records):
        if (key := _key(source.record)) and source.record.id not in superseded:
            places.setdefault(key, []).append(at)
    for some in places.values():
        if len(some) > 1 and _collide([records[at].record for at in some]):
            yield some


def _key(event: Event) -> object:
    """None for what adds up anyway. A row with a later posted_at is meant as a correction."""
    if event.SUBJECT is None or isinstance(event, PaiRecorded):
        return None
    names, areas = _subject_parts(event.SUBJECT)
    key: tuple[object, ...] = event.TYPE, event.period, names(event)
    for area in areas:
        name = getattr(event, area)
        key += (name and area_key(name),)
    return key


@cache
def _subject_parts(subject: tuple[str, ...]) -> tuple[Callable[[Event], object], list[str]]:
    """Areas are kept apart, as they have several spellings."""
    names = attrgetter("posted_at", *(name for name in subject if name not in _AREAS))
    return names, [name for name in subject if name in _AREAS]


def _stated(event: Event) -> dict[str, Any]:
    names = fields_of(type(event)).keys() - {*ENVELOPE, *(event.SUBJECT or ()), "start", "end"}
    return {name: value for name in sorted(names) if (value := getattr(event, name)) is not None}


def _figures(event: Event) -> list[str]:
    return [name for name in _stated(event) if name.endswith("mw")]


def _collide(events: list[Event]) -> bool:
    """Rows that give different parts of a fact, or the same price, lose nothing to each other."""
    seen: dict[object, object] = {}
    for event in events:
        for name, value in _stated(event).items():
            part = event.ALTERNATIVES if name in event.ALTERNATIVES else name
            if part in seen and (name.endswith("mw") or seen[part] != value):
                return True
            seen[part] = value
    return False


def _added(total: Event, event: Event, first_row: int | None) -> Event:
    changes: dict[str, Any] = {}
    envelope = {name: getattr(event, name) for name in ("id", "supersedes")}
    for name, value in (_stated(event) | envelope).items():
        held = getattr(total, name)
        if name.endswith("mw"):
            changes[name] = exact_sum([held or Decimal(0), value])
        elif held != value and (name in envelope or held is not None):
            raise invalid(name, f"differs from row {first_row}, and --sum adds only MW; keep one")
        else:
            changes[name] = value
    # Sorted, so that the order of the rows does not change the event's identity.
    notes = {part for each in (total, event) if each.note for part in each.note.split("; ")}
    return evolve(total, **changes, note="; ".join(sorted(notes)) or None)


def _named(event: Event) -> str:
    names = ", ".join(str(name) for name in event.subject if name is not None)
    return f"{event.TYPE} ({names})"
