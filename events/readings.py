"""An interval's meter readings, held as compact JSON because a storm brings a million."""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

import msgspec
from attrs import evolve, field, frozen

from events.kinds import (
    MAX_NAME_LENGTH,
    MAX_PLACES,
    MAX_WHOLE_DIGITS,
    Flag,
    Kind,
    Mw,
    Name,
    Signed,
    without_spare_zeros,
)
from events.problems import FieldProblem, InvalidRecord, quoted
from events.records import list_of, structure_list, unstructure


@frozen(kw_only=True)
class Reading:
    """One resource in one interval. `actual_mw` includes reserve and regulation assignments."""

    resource: Name
    actual_mw: Signed
    excused_mw: Mw | None = None
    scheduled_mw: Mw | None = None
    dispatched: Flag | None = None
    dispatched_mw: Mw | None = None  # the committed ICAP of the registrations that were called


@frozen(kw_only=True)
class PrdReading:
    """One provider's price responsive demand in one zone and interval, in nominal MW."""

    party: Name
    zone: Name
    actual_mw: Signed
    unmeasured_mw: Mw | None = None  # committed, but not measured by PJM
    frr: Flag | None = None

    @property
    def subject(self) -> tuple[str, str, bool]:
        return self.party, self.zone, bool(self.frr)


class StoredReading(msgspec.Struct, gc=False, omit_defaults=True, forbid_unknown_fields=True):
    """A Reading in its stored form, with numbers as canonical text."""

    resource: str
    actual_mw: str
    excused_mw: str | None = None
    scheduled_mw: str | None = None
    dispatched: bool | None = None
    dispatched_mw: str | None = None


_DECODER = msgspec.json.Decoder(list[StoredReading])
_UNSIGNED = rf"(?:0|[1-9][0-9]{{0,{MAX_WHOLE_DIGITS - 1}}}+)(?:\.[0-9]{{1,{MAX_PLACES}}}+)?+"
_ALL_UNSIGNED = re.compile(rf"(?:{_UNSIGNED},)*+")
_ALL_SIGNED = re.compile(rf"(?:-?{_UNSIGNED},)*+")


@frozen
class Readings:
    """Valid readings, one for each resource, in order of resource."""

    json: bytes = b"[]"
    _resources: tuple[str, ...] | None = field(default=None, eq=False, alias="resources")

    @classmethod
    def parse(cls, value: object) -> Readings:
        if isinstance(value, Readings):
            return value
        rows = _plain_rows(value)
        if rows is None or (names := _sorted_names(rows)) is None:
            rows = [StoredReading(**unstructure(each)) for each in structure_list(Reading, value)]
            _refuse_repeats([row.resource for row in rows])
            names = _Sorted.of([row.resource for row in rows])
        # Sorted, so that the order of a table's rows does not change the event's identity.
        return cls(msgspec.json.encode([rows[place] for place in names.order]), names.resources)

    def stored(self) -> list[StoredReading]:
        return _DECODER.decode(self.json)

    def resources(self) -> tuple[str, ...]:
        return self._resources or tuple(row.resource for row in self.stored())


class _Sorted(NamedTuple):
    resources: tuple[str, ...]  # sorted
    order: list[int]

    @classmethod
    def of(cls, names: list[str]) -> _Sorted:
        order = sorted(range(len(names)), key=names.__getitem__)
        return cls(tuple(names[place] for place in order), order)


def _sorted_names(rows: list[StoredReading]) -> _Sorted | None:
    return _sorted_if_plain("\n".join([row.resource for row in rows]), len(rows))


@lru_cache(maxsize=2)
def _sorted_if_plain(joined: str, count: int) -> _Sorted | None:
    """None unless the names are distinct and need no tidying. Intervals repeat the same names."""
    names = joined.split("\n")
    if not len(set(names)) == len(names) == count or names != list(map(str.strip, names)):
        return None
    plain = all(names) and "".join(names).isprintable() and max(map(len, names)) <= MAX_NAME_LENGTH
    return _Sorted.of(names) if plain else None


def _plain_rows(value: object) -> list[StoredReading] | None:
    """Checks the numbers a column at a time. None leaves the verdict to the converter."""
    try:
        rows = msgspec.convert(value, list[StoredReading])
    except msgspec.ValidationError:
        return None
    # Few readings give more than actual_mw.
    fuller = [
        row
        for row in rows
        if not (row.excused_mw is None and row.scheduled_mw is None and row.dispatched_mw is None)
    ]
    for name in "actual_mw", "excused_mw", "scheduled_mw", "dispatched_mw":
        text_of, numbers, givers = attrgetter(name), _ALL_SIGNED, rows
        if name != "actual_mw":
            numbers, givers = _ALL_UNSIGNED, [row for row in fuller if text_of(row) is not None]
        texts = list(map(text_of, givers))
        joined = ",".join([*texts, ""])
        if joined.count(",") != len(texts) or not numbers.fullmatch(joined):
            return None
        if "0," in joined:
            for row in compress(givers, [text[-1] == "0" for text in texts]):
                setattr(row, name, without_spare_zeros(text_of(row)))
    return rows


def _refuse_repeats(names: list[str]) -> None:
    if len(set(names)) == len(names):
        return
    seen: Counter[str] = Counter()
    problems = []
    for index, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            message = f"{quoted(name)} has a duplicate reading in this interval; keep one"
            problems.append(FieldProblem("resource", message, index))
    raise InvalidRecord(*problems)


READINGS = Kind("list", Readings.parse, lambda readings: msgspec.Raw(readings.json), member=Reading)


def parse_prd(value: object) -> tuple[PrdReading, ...] | None:
    """Sorted, and None if empty, so that neither changes the event's identity."""
    readings: dict[tuple[str, str, bool], PrdReading] = {}
    for index, reading in enumerate(structure_list(PrdReading, value)):
        if reading.subject in readings:
            message = f"{quoted(reading.party)} has a second reading in zone {reading.zone}"
            raise InvalidRecord(
                FieldProblem("party", f"{message} in this interval; keep one", index)
            )
        readings[reading.subject] = evolve(reading, frr=reading.frr or None)
    return tuple(readings[subject] for subject in sorted(readings)) or None


PRD_READINGS = Kind("list", parse_prd, list_of(PrdReading).dump, member=PrdReading)
