"""No resource may be assessed twice for the same minute."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache, partial
from typing import NamedTuple

from events.base import Entry
from events.calendar import ONE_DAY, DeliveryYear, Period
from events.clock import eastern_text, operating_day
from events.performance import DEFAULT_MINUTES, PaiRecorded
from ledger.admission.review import Review, span_of
from projections.book import Book
from projections.core.facts import grouped
from projections.performance.areas import Area, area_of


class _Interval(NamedTuple):
    start: datetime
    area: Area
    minutes: int
    entry: Entry[PaiRecorded]  # the one that gave it this length

    @property
    def end(self) -> datetime:
        return self.start + timedelta(minutes=self.minutes)


def check_intervals(review: Review) -> None:
    if not (new := review.new_of(PaiRecorded)):
        return
    span = span_of(entry.event for entry in new)
    # An interval can run past midnight.
    entries = review.in_force.entries(PaiRecorded, Period(span.start - ONE_DAY, span.end + ONE_DAY))
    refused, book_of = set(), cache(partial(Book, review.in_force))
    for pair in _overlapping(_merged(entries)):
        other, culprit = sorted(pair, key=lambda interval: interval.entry.seq)
        entry = culprit.entry
        if not review.is_new(entry) or entry.seq in refused:
            continue
        if _meet(book_of(DeliveryYear.of(operating_day(pair[1].start))), culprit.area, other.area):
            refused.add(entry.seq)
            review.refuse(
                entry,
                "start",
                f"this {culprit.minutes}-minute interval in {culprit.area} overlaps "
                f"{review.describe(other.entry)}, which runs {other.minutes} minutes from "
                f"{eastern_text(other.start)} in {other.area}; correct its start or minutes. "
                "To correct an interval, give the same start and area; if these are meter "
                "readings, pass --into-intervals",
            )


def _merged(entries: list[Entry[PaiRecorded]]) -> list[_Interval]:
    intervals = []
    for (start, _), fact in sorted(grouped(entries, lambda entry: entry.event.subject).items()):
        minutes, giver = fact[0].event.minutes or DEFAULT_MINUTES, fact[0]
        for entry in fact[1:]:
            if entry.event.minutes not in (None, minutes):
                minutes, giver = entry.event.minutes or DEFAULT_MINUTES, entry
        intervals.append(_Interval(start, area_of(fact), minutes, giver))
    return intervals


def _overlapping(intervals: list[_Interval]) -> Iterator[tuple[_Interval, _Interval]]:
    running: list[_Interval] = []
    for interval in intervals:
        running = [earlier for earlier in running if earlier.end > interval.start]
        yield from ((earlier, interval) for earlier in running)
        running.append(interval)


def _meet(book: Book, one: Area, other: Area) -> bool:
    """Whether some LDA, zone or resource is inside both."""
    places: set[tuple[str, str | None]] = {(name, None) for name in (*one.names, *other.names)}
    if one.has_zones or other.has_zones:
        for zone in book.zones.values():
            places.update((lda, zone.name) for lda in (zone.lda, zone.sub_lda) if lda)
        places.update((each.lda, each.zone) for each in map(book.resource, book.registrations))
    return any(one.covers(book, *place) and other.covers(book, *place) for place in places)
