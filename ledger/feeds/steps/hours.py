"""Joins a date column to a column of hours, or of times of day."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any, NamedTuple

from events.kinds import parse_day
from events.problems import InvalidRecord, invalid, quoted
from ledger.feeds.formats.cells import Unreadable, is_blank, trimmed
from ledger.feeds.steps.numbering import HOUR, Numbering, hour_number, hours_in
from ledger.feeds.steps.wide import Then
from ledger.feeds.tables.columns import (
    DAY,
    IGNORED,
    TIME_COLUMNS,
    Heading,
    fold,
    says_ending,
)
from ledger.feeds.tables.results import RowReader
from ledger.feeds.tables.rows import Rows
from ledger.feeds.tables.vocabulary import Vocabulary
from ledger.feeds.values.zones import without_zone, zone_of, zones_in

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d.*")
_A_DAY = re.compile(r"(?!.*(?:time|stamp)).*(?:date|day).*")
_MIDNIGHT = re.compile(r"0?0:00(:00)?|12:00(:00)? ?am", re.IGNORECASE)


class _Held(NamedTuple):
    """A row of a day on which the clocks change, which waits for the day's other rows."""

    row: int
    cells: Sequence[Any]
    at: int
    number: int  # as an hour ending
    is_ending: bool
    read: RowReader | None  # None if --where left it out


class Hours:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        # Day and zone -> resource and area -> rows.
        self._held: dict[tuple[date, tzinfo], dict[object, list[_Held]]] = defaultdict(dict)
        self.is_left_out = False  # whether the row being read only shows how hours are numbered

    def reader(self, headings: list[Heading], then: Then) -> RowReader:
        vocabulary = self._rows.target.vocabulary
        times = [at for at, h in enumerate(headings) if h.field in TIME_COLUMNS]
        hours = [at for at in times if "hour" in (headings[at].field or "")]
        days = [at for at, h in enumerate(headings) if h.field == DAY]
        if hours and not days:  # as in --map Date=start
            days = [
                at for at in times if at not in hours and _names_a_day(headings[at], vocabulary)
            ]
        constant = self._rows.constant(DAY) if times else None
        if not self._rows.has_intervals(headings) or len(days) > 1 or not (days or constant):
            return self._unless_left_out(then(headings))
        if not times:  # the reader says that a date is not enough
            return self._unless_left_out(then(_with_field(headings, days, None)))
        read_day = self._day_reader(headings, days, constant)
        stamps = [at for at in times if at not in (*hours, *days)]
        if stamps:  # beside an interval's own time, an hour adds nothing
            read = then(_with_field(headings, [*days, *hours], IGNORED))
            return self._unless_left_out(_joining(headings, stamps, read_day, read))
        at = min(hours, key=lambda at: (headings[at].field or "").endswith("_utc"))
        unused = [each for each in (*days, *hours) if each != at]
        read = then(_with_field(headings, unused, IGNORED))
        stated = [
            h.words for h in (headings[at], *(headings[d] for d in days)) if zones_in(h.words)
        ]
        return self._hourly(headings, at, "".join(stated[:1]), read_day, read)

    def _unless_left_out(self, read: RowReader) -> RowReader:
        if not self._rows.target.options.where:
            return read
        return lambda row, cells: None if self.is_left_out else read(row, cells)

    def _day_reader(self, headings: list[Heading], days: list[int], constant: object) -> Any:
        kind = self._rows.target.vocabulary.columns[DAY]
        clean = self._rows.cleaning.cleaner(DAY, kind, required=True)
        label = headings[days[0]].label if days else DAY

        def read_day(cells: Sequence[Any]) -> date:
            cell = cells[days[0]] if days else None
            try:
                found = clean(cell) or constant
                if found is not None:
                    return parse_day(found)
            except ValueError as error:
                raise invalid(label, f"{quoted(cell)} {error}") from None
            raise invalid(label, "is missing; give each row its date")

        return read_day

    def _hourly(
        self, headings: list[Heading], at: int, zone_label: str, read_day: Any, read: RowReader
    ) -> RowReader:
        label, is_ending = headings[at].label, "end" in (headings[at].field or "")
        series = [n for n, h in enumerate(headings) if h.field in ("resource", "area", "areas")]

        def read_hour(row: int, cells: Sequence[Any]) -> None:
            try:
                if not is_ending and says_ending(label):
                    raise ValueError("is an hour ending; map it to hour_end")
                number, zone = hour_number(cells[at]), zone_of(zone_label)
            except ValueError as error:
                raise invalid(label, f"{quoted(cells[at] or '')} {error}") from None
            if number is None:  # a whole timestamp
                return None if self.is_left_out else read(row, cells)
            day = read_day(cells)
            reader = None if self.is_left_out else read
            held = _Held(row, cells, at, number + (not is_ending), is_ending, reader)
            if hours_in(day, zone) != 24:
                key = tuple(trimmed(str(cells[n])) for n in series)
                self._held[day, zone].setdefault(key, []).append(held)
            elif 1 <= held.number <= 24:
                _release(held, day, zone, held.number)
            else:
                span = "1 to 24" if is_ending else "0 to 23"
                raise invalid(label, f"{quoted(cells[at])} is no hour of {day}, which has {span}")
            return None

        return read_hour

    def finish(self) -> None:
        for (day, zone), by_series in self._held.items():
            numbers = [[held.number for held in some] for some in by_series.values()]
            numbering = Numbering(day, hours_in(day, zone), numbers, self._rows.result.note)
            for some, every in zip(by_series.values(), numbers, strict=True):
                kept = [held for held in some if held.read]
                places = numbering.places([held.number for held in kept], every)
                for held, place in zip(kept, places, strict=True):
                    try:
                        _release(held, day, zone, place)
                    except InvalidRecord as error:
                        self._rows.refuse(held.row, error)
        if self._held:
            self._rows.result.records.sort(key=lambda source: source.row or 0)


def _names_a_day(heading: Heading, vocabulary: Vocabulary) -> bool:
    field = vocabulary.own_field(without_zone(heading.label))
    return field == DAY or (field is None and bool(_A_DAY.fullmatch(fold(heading.label))))


def _release(held: _Held, day: date, zone: tzinfo, place: int | str) -> None:
    """`place` counts the day's hours from 1, or says why the row has none."""
    cells = list(held.cells)
    if isinstance(place, str):
        cells[held.at] = Unreadable(str(cells[held.at]), place)
    else:
        midnight = datetime.combine(day, time(), zone).astimezone(UTC)
        cells[held.at] = midnight + (place - (not held.is_ending)) * HOUR
    if held.read:
        held.read(held.row, cells)


def _joining(
    headings: list[Heading], stamps: list[int], read_day: Any, read: RowReader
) -> RowReader:
    def read_joined(row: int, cells: Sequence[Any]) -> None:
        cells = list(cells)
        for at in stamps:
            text, label = "" if is_blank(cells[at]) else trimmed(str(cells[at])), headings[at].label
            if "end" in (headings[at].field or "") and _MIDNIGHT.fullmatch(text):
                raise invalid(label, "is midnight, which may start or end its date; write 24:00")
            if _TIME_OF_DAY.fullmatch(text):
                cells[at] = f"{read_day(cells)} {text}"
            elif len(text) <= 2 and text.isdigit():
                fix = f'--map "{label}=hour_end" or hour_start'
                raise invalid(label, f"{quoted(text)} is an hour, not a time; pass {fix}")
        read(row, cells)

    return read_joined


def _with_field(headings: list[Heading], some: list[int], field: str | None) -> list[Heading]:
    return [h._replace(field=field) if at in some else h for at, h in enumerate(headings)]
