"""No resource may be assessed twice for the same minute."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from events.base import Entry
from events.calendar import ONE_DAY, DeliveryYear, Period
from events.clock import eastern_text, operating_day
from events.definitions import RTO, LdaDefined
from events.performance import DEFAULT_MINUTES, PaiRecorded
from ledger.admission.review import Review, span_of


class _Interval(NamedTuple):
    start: datetime
    area: str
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
    refused = set()
    for pair in _overlapping(_merged(entries)):
        other, culprit = sorted(pair, key=lambda interval: interval.entry.seq)
        entry = culprit.entry
        if review.is_new(entry) and entry.seq not in refused and _nested(review, *pair):
            refused.add(entry.seq)
            review.refuse(
                entry,
                "start",
                f"this {culprit.minutes}-minute interval in {culprit.area} overlaps "
                f"{review.describe(other.entry)}, which runs {other.minutes} minutes from "
                f"{eastern_text(other.start)} in {other.area}; correct its start or minutes. "
                "To correct an interval, give the same start and area",
            )


def _merged(entries: list[Entry[PaiRecorded]]) -> list[_Interval]:
    intervals: dict[tuple[datetime, str], _Interval] = {}
    for entry in entries:
        event = entry.event
        known = intervals.get((event.start, event.area))
        if known is None or event.minutes not in (None, known.minutes):
            minutes = event.minutes or DEFAULT_MINUTES
            intervals[event.start, event.area] = _Interval(event.start, event.area, minutes, entry)
    return [intervals[key] for key in sorted(intervals)]


def _overlapping(intervals: list[_Interval]) -> Iterator[tuple[_Interval, _Interval]]:
    running: list[_Interval] = []
    for interval in intervals:
        running = [earlier for earlier in running if earlier.end > interval.start]
        yield from ((earlier, interval) for earlier in running)
        running.append(interval)


def _nested(review: Review, one: _Interval, other: _Interval) -> bool:
    year = DeliveryYear.of(operating_day(other.start))
    ldas = review.in_force.entries(LdaDefined, year.period)
    parents = {entry.event.lda: entry.event.parent for entry in ldas if entry.event.parent}

    def lineage(lda: str | None) -> set[str]:
        found = {RTO}
        while lda and lda not in found:
            found.add(lda)
            lda = parents.get(lda)
        return found

    return one.area in lineage(other.area) or other.area in lineage(one.area)
