"""A day's emergency intervals, with their corrections applied."""

from datetime import date, datetime
from typing import NamedTuple

from events.base import Entry
from events.calendar import Period
from events.performance import DEFAULT_MINUTES, PaiRecorded
from events.readings import StoredReading
from projections.book import Book
from projections.core.facts import grouped, standing
from projections.core.working import Fraction
from projections.performance.areas import Area, area_of

_OPTIONAL = ("excused_mw", "scheduled_mw", "dispatched", "dispatched_mw")


class Interval(NamedTuple):
    start: datetime
    area: Area
    minutes: int
    posted_ratio: Fraction | None
    bonus_rate: Fraction | None


Fact = list[Entry[PaiRecorded]]


def intervals_on(book: Book, day: date) -> list[tuple[Interval, Fact]]:
    facts = grouped(book.entries(PaiRecorded, Period(day, day)), lambda e: e.event.subject)
    return [
        (
            Interval(
                start,
                area_of(fact),
                standing(fact, "minutes") or DEFAULT_MINUTES,
                book.stated(fact, "balancing_ratio"),
                book.stated(fact, "bonus_rate"),
            ),
            fact,
        )
        for (start, _), fact in sorted(facts.items())
    ]


def readings_of(fact: Fact) -> list[StoredReading]:
    """A later reading replaces only the fields that it gives."""
    readings = fact[0].event.performance.stored()
    if len(fact) == 1:
        return readings
    merged = {reading.resource: reading for reading in readings}
    for entry in fact[1:]:
        for reading in entry.event.performance.stored():
            if earlier := merged.get(reading.resource):
                for field in _OPTIONAL:
                    if getattr(reading, field) is None:
                        setattr(reading, field, getattr(earlier, field))
            merged[reading.resource] = reading
    return list(merged.values())


def source_of(fact: Fact, resource: str, field: str) -> Entry[PaiRecorded]:
    """The entry that gave one field of one reading."""
    for entry in reversed(fact[1:]):
        for reading in entry.event.performance.stored():
            if reading.resource == resource and getattr(reading, field) is not None:
                return entry
    return fact[0]
