"""Meter files run all day, and emergencies do not: readings against the declared intervals."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from attrs import evolve

from events.base import Entry, Event
from events.calendar import ALL_TIME, ONE_DAY, DeliveryYear, Period
from events.clock import eastern_text
from events.definitions import RTO, YearOpened
from events.performance import DEFAULT_MINUTES, PaiRecorded
from events.wording import counted
from ledger.admission.review import Review, span_of
from ledger.admission.terms import Terms
from ledger.errors import Problem
from ledger.sourced import Sourced
from ledger.store.log import StoredLog
from projections.core.facts import grouped
from projections.core.in_force import EventsInForce

_HOUR = timedelta(hours=1)
_LONGEST_LIKELY = 12 * _HOUR


class _Span(NamedTuple):
    start: datetime
    end: datetime
    event: PaiRecorded

    @classmethod
    def of(cls, event: PaiRecorded, minutes: int | None) -> "_Span":
        return cls(event.start, event.start + timedelta(minutes=minutes or DEFAULT_MINUTES), event)


class Declared:
    """The log's intervals around some events, less those that are `leaving` it."""

    def __init__(self, log: StoredLog, events: Sequence[Event], leaving: Collection[str]) -> None:
        self._spans: list[_Span] = []
        if events and log.head.seq:
            first, last = span_of(events)
            entries = EventsInForce(log).entries(
                PaiRecorded, Period(first - ONE_DAY, last + ONE_DAY)
            )
            standing = (entry.event for entry in entries if entry.id not in leaving)
            for _, fact in sorted(grouped(standing, lambda event: event.subject).items()):
                minutes = next((each.minutes for each in reversed(fact) if each.minutes), None)
                self._spans.append(_Span.of(fact[0], minutes))
        self._starts = [span.start for span in self._spans]

    def during(self, span: _Span) -> Iterator[_Span]:
        """Those that overlap a span. One that names no area serves every area."""
        first, last = (bisect_left(self._starts, at) for at in (span.start - _HOUR, span.end))
        areas = span.event.area_names
        for each in self._spans[first:last]:
            if each.end > span.start and areas in ((RTO,), each.event.area_names):
                yield each


class Fitting:
    """`batch` has its readings moved into the declared intervals, if the terms ask for that."""

    def __init__(
        self,
        log: StoredLog,
        batch: Sequence[Sourced[Event]],
        terms: Terms,
        leaving: Collection[str],
    ) -> None:
        self.batch, self.problems, self.notes = batch, list[Problem](), list[str]()
        if not terms.into_intervals and not terms.unmeasured:
            return
        events = [each.record for each in batch if isinstance(each.record, PaiRecorded)]
        self._terms, self._declared = terms, Declared(log, events, leaving)
        self._skipped = 0
        self.batch = [fitted for each in batch for fitted in self._fitted(each)]
        if self._skipped:
            self.notes.append(
                f"--into-intervals skipped {counted(self._skipped, 'time')} of {len(events):,}, "
                "for which the log declares no interval"
            )

    def _fitted(self, sent: Sourced[Event]) -> list[Sourced[Event]]:
        event = sent.record
        if not isinstance(event, PaiRecorded):
            return [sent]
        span, into = _Span.of(event, event.minutes), self._terms.into_intervals
        found = list(self._declared.during(span))
        is_unmeasured = (sent.file, sent.row) in self._terms.unmeasured
        for each in found:
            is_its_own = each.start == span.start and event.minutes is None and not is_unmeasured
            is_covered = span.start <= each.start and each.end <= span.end
            if not is_covered and not is_its_own and (into or each.start == span.start):
                message = (
                    f"covers only part of the declared interval from {eastern_text(each.start)} "
                    f"to {eastern_text(each.end)}; give readings for whole intervals, and their "
                    "length with --set minutes=N"
                )
                self.problems.append(sent.problem("start", message))
                return []
        if not into:
            return [sent]
        self._skipped += not found
        return [sent._replace(record=_moved(span, each, len(found))) for each in found]


def _moved(reading: _Span, interval: _Span, count: int) -> PaiRecorded:
    event, declared = reading.event, interval.event
    is_whole = (reading.start, reading.end) == (interval.start, interval.end)
    place = f"{interval.start:%Y%m%dT%H%MZ}-{'+'.join(declared.area_names)}"
    return evolve(
        event,
        id=f"{event.id}-{place}" if event.id and count > 1 else event.id,
        start=interval.start,
        minutes=event.minutes if is_whole else None,
        area=declared.area,
        areas=declared.areas,
    )


def warn_of_long_emergencies(review: Review) -> None:
    """Hours on end of intervals that nothing declares are most likely a meter's whole day."""
    new = review.new_of(PaiRecorded)
    opened = review.in_force.entries(YearOpened, ALL_TIME) if new else ()
    scopes = {entry.event.delivery_year: entry.event.scope for entry in opened}
    rated = {entry.event.subject for entry in new if entry.event.balancing_ratio is not None}
    bare = [
        entry
        for entry in new
        if scopes.get(DeliveryYear.of(entry.event.period.start)) == "participant"
        and entry.event.subject not in rated
    ]
    declared = Declared(review.stored, [entry.event for entry in bare], ())
    for entries in grouped(bare, lambda entry: entry.source_file).values():
        if run := _long_run(entries, declared):
            review.warn(
                run,
                None,
                f"from {eastern_text(run.event.start)} it declares over 12 hours of emergency "
                "with no balancing ratio. If these are only meter readings, append the emergency's "
                "intervals first, and then this file with --into-intervals",
            )


def _long_run(entries: list[Entry[PaiRecorded]], declared: Declared) -> Entry[PaiRecorded] | None:
    """The start of the first unbroken run that holds too many hours of new intervals."""
    first, end, length = entries[0], None, timedelta()
    for entry in sorted(entries, key=lambda entry: entry.event.start):
        span = _Span.of(entry.event, entry.event.minutes)
        if end is None or span.start > end:
            first, end, length = entry, span.start, timedelta()
        if span.end > end and not any(each.start == span.start for each in declared.during(span)):
            length += span.end - end
        end = max(end, span.end)
        if length > _LONGEST_LIKELY:
            return first
    return None
