"""Long interval tables: a row per interval and resource, gathered into one event per interval."""

from array import array
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import msgspec
from attrs import define, field
from msgspec.structs import asdict

from events.clock import parse_moment
from events.definitions import RTO
from events.kinds import decimal_text
from events.performance import AREAS, DEFAULT_MINUTES, PaiRecorded
from events.problems import FieldProblem, InvalidRecord, invalid, quoted
from events.readings import Reading, StoredReading
from events.records import fields_of, structure, unstructure
from ledger.feeds.tables.columns import TIME_COLUMNS, columns_of
from ledger.feeds.tables.prd_rows import PrdRows
from ledger.feeds.values.numbers import exact_sum
from ledger.feeds.values.spellings import area_key
from ledger.feeds.values.units import Energy

READING_FIELDS = tuple(columns_of(Reading))

_FIGURES = tuple(name for name in READING_FIELDS if name.endswith("_mw"))
_SHARED = ("minutes", "balancing_ratio", "bonus_rate")
_MINUTE = timedelta(minutes=1)


@define
class Interval:
    first_row: int
    fields: dict[str, Any]
    given_at: dict[str, int] = field(factory=dict)  # the row that first gave each shared field
    notes: set[str] = field(factory=set)
    readings: list[StoredReading] = field(factory=list)
    rows: "array[int]" = field(factory=lambda: array("L"))  # of each reading
    prd: PrdRows = field(factory=PrdRows)

    def reading_rows(self) -> "array[int]":
        """The resources' in order of name, and then PRD's."""
        names = [str(reading.resource) for reading in self.readings]
        rows = [self.rows[n] for n in sorted(range(len(names)), key=names.__getitem__)]
        return array("L", rows + self.prd.first_rows())

    def convert_energy(self) -> bool:
        """Turns MWh into average MW, and tells whether there were any."""
        found = self.prd.has_energy()
        for at, reading in enumerate(self.readings):
            for name in _FIGURES:
                if isinstance(energy := getattr(reading, name), Energy):
                    found = True
                    try:
                        setattr(
                            reading, name, energy.over(self.fields.get("minutes", DEFAULT_MINUTES))
                        )
                    except ValueError as error:
                        raise InvalidRecord(FieldProblem(name, str(error), at)) from None
        return found

    def add_up(self) -> None:
        """Makes one reading of each resource's several, as from its meters."""
        firsts: dict[str, StoredReading] = {}
        rows = array("L")
        for at, given in enumerate(self.readings):
            try:
                reading = StoredReading(**unstructure(structure(Reading, asdict(given))))
            except InvalidRecord as error:
                raise InvalidRecord(*(p._replace(position=at) for p in error.problems)) from None
            total = firsts.setdefault(reading.resource, reading)
            if total is reading:
                rows.append(self.rows[at])
                continue
            if {total.dispatched, reading.dispatched} == {True, False}:
                message = "differs between rows that --sum would add; make them agree"
                raise InvalidRecord(FieldProblem("dispatched", message, at))
            if total.dispatched is None:
                total.dispatched = reading.dispatched
            for name in _FIGURES:
                texts = [getattr(each, name) for each in (total, reading)]
                if figures := [Decimal(text) for text in texts if text is not None]:
                    setattr(total, name, decimal_text(exact_sum(figures)))
        self.readings, self.rows = list(firsts.values()), rows

    def event(self) -> PaiRecorded:
        # Sorted, so that the order of the rows does not change the event's identity.
        note = "; ".join(sorted(self.notes)) or None
        readings = msgspec.to_builtins(self.readings)
        prd = self.prd.readings(self.fields.get("minutes", DEFAULT_MINUTES))
        gathered = {"note": note, "performance": readings, "prd": prd}
        return structure(PaiRecorded, self.fields | gathered)


class Intervals:
    def __init__(self) -> None:
        self._by_key: dict[tuple[object, ...], Interval] = {}

    def of(self, row: int, fields: dict[str, Any]) -> Interval:
        """The interval that a row belongs to, given the row's fields other than its reading."""
        own = structure(PaiRecorded, fields)
        areas = tuple(sorted(map(area_key, own.area_names)))
        key = (own.start, areas, own.id, own.posted_at, own.supersedes)
        interval = self._by_key.setdefault(key, Interval(row, fields))
        # The least spelling, so that the order of the rows does not change the event's identity.
        if own.areas and "areas" in interval.fields:
            held = AREAS.parse(interval.fields["areas"])
            interval.fields["areas"] = min(own.areas, held)
        elif own.area and own.area != RTO and "areas" not in interval.fields:
            interval.fields["area"] = min(own.area, interval.fields.get("area", own.area))
        for name in _SHARED:
            if (value := getattr(own, name)) is None:
                continue
            first_row = interval.given_at.setdefault(name, row)
            if first_row == row:
                interval.fields[name] = value
            elif value != interval.fields[name]:
                raise invalid(
                    name,
                    f"is {value}, but row {first_row} gives {interval.fields[name]} for the same "
                    "interval; make them agree",
                )
        if own.note:
            interval.notes.add(own.note)
        return interval

    def drain(self) -> Iterator[Interval]:
        """Lets go of each interval as it is given, since its event is far smaller."""
        for key in list(self._by_key):
            yield self._by_key.pop(key)


def place_in_time(fields: dict[str, Any], note: Callable[[str], None]) -> None:
    """Replaces a row's time columns by the interval's start, and its length if they show it."""
    given = {name: fields.pop(name) for name in TIME_COLUMNS if name in fields}
    # Beside an interval's own time, an hour only says which hour the interval is in.
    given = {name: value for name, value in given.items() if "hour" not in name} or given
    if not given:
        return
    trusted = next(iter(given))
    moment = _parsed("start", trusted, given.pop(trusted))
    minutes = _parsed("minutes", "minutes", fields["minutes"]) if "minutes" in fields else None
    shown = _length_shown(trusted, moment, given, minutes)
    # The default stays unsaid, as in the same rows with only a start.
    if minutes is None and shown not in (None, DEFAULT_MINUTES):
        minutes = fields["minutes"] = shown
    if _disagrees(moment, given.get(trusted.removesuffix("_utc"))):
        note("the UTC and Eastern columns disagree; UTC was used")
    if _is_end(trusted):
        if minutes is None and shown is None:
            note(
                f"each interval was taken to start {DEFAULT_MINUTES} minutes before its end; "
                "for hours, add a minutes column or pass --set minutes=60"
            )
        moment -= (minutes or DEFAULT_MINUTES) * _MINUTE
    fields["start"] = moment


def _length_shown(
    trusted: str, moment: datetime, others: dict[str, Any], minutes: int | None
) -> int | None:
    """The minutes between a row's beginning and its end, if it gives both."""
    name = next((name for name in others if _is_end(name) != _is_end(trusted)), None)
    sign = -1 if _is_end(trusted) else 1
    if name and _is_utc(name) == _is_utc(trusted):
        length: int = sign * (_parsed("start", name, others[name]) - moment) // _MINUTE
        if not 1 <= length <= 60 or minutes not in (None, length):
            allowed = "1 to 60" if minutes is None else f"the {minutes} of its minutes column"
            raise invalid(name, f"makes the interval {length} minutes long, not {allowed}")
        return length
    if name and isinstance(eastern := others[name], datetime):
        # A clock change can put an Eastern hour in doubt, but never its minute.
        return sign * (eastern.minute - moment.minute) % 60 or 60
    return 60 if "hour" in trusted else None


def _disagrees(moment: datetime, eastern: object) -> bool:
    try:
        return eastern is not None and parse_moment(eastern) != moment
    except ValueError:  # UTC wins, even over a time that a clock change makes unclear
        return False


def _parsed(field: str, column: str, value: object) -> Any:
    try:
        return fields_of(PaiRecorded)[field].kind.parse(value)
    except ValueError as error:
        unclear = isinstance(value, datetime) and "clocks" in str(error)
        message = f"{quoted(value)} {error}{', or add a UTC column' if unclear else ''}"
        raise invalid(column, message) from None


def _is_utc(column: str) -> bool:
    return column.endswith("_utc")


def _is_end(column: str) -> bool:
    return "end" in column
