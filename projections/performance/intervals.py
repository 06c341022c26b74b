"""A day's emergency intervals, with their corrections applied."""

from datetime import date, datetime
from typing import NamedTuple

from events.base import Entry
from events.calendar import Period
from events.performance import DEFAULT_MINUTES, PaiRecorded
from projections.book import Book
from projections.core.facts import grouped, standing
from projections.core.working import Fraction
from projections.performance.areas import Area, area_of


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


def source_of(fact: Fact, resource: str, field: str) -> Entry[PaiRecorded]:
    """The entry that gave one field of one reading."""
    for entry in reversed(fact[1:]):
        for reading in entry.event.performance.stored():
            if reading.resource == resource and getattr(reading, field) is not None:
                return entry
    return fact[0]
