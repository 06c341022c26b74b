"""What every check works from: the log with the batch on its end, and its problems so far."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from events.base import Entry, Event
from events.calendar import ALL_TIME, Period
from events.definitions import DEFINITIONS
from events.problems import quoted
from ledger.admission.identity import Arrival, place_of
from ledger.errors import Problem
from ledger.store.log import StoredLog
from projections.core.facts import grouped
from projections.core.in_force import Correction, EventsInForce

E = TypeVar("E", bound=Event)
_ByType = dict[type[Event], list[Entry[Any]]]


class Review:
    """Also a `projections.core.in_force.Log`: the one that would result."""

    def __init__(
        self, stored: StoredLog, new: Sequence[Entry[Event]], arrivals: Sequence[Arrival]
    ) -> None:
        self._arrivals = arrivals  # one for each new entry
        self.stored = stored
        self.new = new
        self.new_by_type: _ByType = grouped(new, lambda entry: type(entry.event))
        self.new_corrections = [entry for entry in new if entry.event.supersedes]
        self.in_force = EventsInForce(self)
        self.problems: list[Problem] = []
        self.refused_types: set[type[Event]] = set()
        self.warnings: list[str] = []
        self._definitions: _ByType = {}

    def over(self, stored: StoredLog) -> "Review":
        """The same batch, on the end of another view of the log."""
        return Review(stored, self.new, self._arrivals)

    def new_of(self, cls: type[E]) -> list[Entry[E]]:
        return self.new_by_type.get(cls, [])

    def is_new(self, entry: Entry[Event]) -> bool:
        return entry.seq > self.stored.head.seq

    def entries(self, cls: type[E], period: Period) -> Iterable[Entry[E]]:
        if cls not in DEFINITIONS:
            return self.stored.entries(cls, period) + _within(period, self.new_of(cls))
        if cls not in self._definitions:
            self._definitions[cls] = self.stored.entries(cls, ALL_TIME) + self.new_of(cls)
        return _within(period, self._definitions[cls])

    def first_days(self, cls: type[Event], period: Period) -> Iterable[date]:
        new = {entry.event.period.start for entry in _within(period, self.new_of(cls))}
        return self.stored.first_days(cls, period) | new

    def corrections(self) -> Iterable[Correction]:
        yield from self.stored.corrections()
        for entry in self.new_corrections:
            yield Correction(entry.posted_at, entry.seq, entry.event.supersedes or "")

    @cached_property
    def superseded(self) -> set[str]:
        return {correction.supersedes for correction in self.corrections()}

    def describe(self, entry: Entry[Event]) -> str:
        if self.is_new(entry):
            return f"the one at {place_of(entry)}"
        return f"event {entry.seq} (id {quoted(entry.id)})"

    def refuse(
        self, entry: Entry[Event], field: str | None, message: str, reading: int | None = None
    ) -> None:
        """`reading` is the place of the reading at fault, which has its own row in a long table."""
        row = entry.source_row
        if reading is not None and (
            rows := self._arrivals[entry.seq - self.new[0].seq].source.reading_rows
        ):
            row, field = rows[reading], field and field.removeprefix("performance.")
        self.problems.append(Problem(entry.source_file, row, field, message))
        self.refused_types.add(type(entry.event))

    def warn(self, entry: Entry[Event], field: str | None, message: str) -> None:
        self.warnings.append(str(Problem(entry.source_file, entry.source_row, field, message)))


def _within(period: Period, entries: list[Entry[E]]) -> list[Entry[E]]:
    if period == ALL_TIME:
        return list(entries)
    return [entry for entry in entries if period.overlap(entry.event.period)]


def span_of(events: Iterable[Event]) -> Period:
    periods = {event.period for event in events}
    return Period(min(period.start for period in periods), max(period.end for period in periods))


def and_others(count: int) -> str:
    return "" if count == 1 else f" (and {count - 1:,} more like it)"
