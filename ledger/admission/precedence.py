"""Warnings about events that will not have the effect that their sender expects."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

import attrs

from events.base import Entry, Event, EventVoided
from events.calendar import FIRST_YEAR, Period
from events.readings import Readings
from events.records import ENVELOPE, fields_of
from ledger.admission.identity import Arrival
from ledger.admission.review import Review, span_of

_NOT_CLAIMS = {*ENVELOPE, "start", "end", "delivery_year"}


class _Facts:
    """Standing facts of one type, found by subject and days."""

    def __init__(self, entries: Iterable[Entry[Event]]) -> None:
        # A feed may restate a subject for each day, so those of one day are looked up directly.
        self._daily: dict[object, dict[date, list[Entry[Event]]]] = defaultdict(dict)
        self._longer: dict[object, list[Entry[Event]]] = defaultdict(list)
        for entry in entries:
            start, end = entry.event.period
            if start == end:
                self._daily[entry.event.subject].setdefault(start, []).append(entry)
            else:
                self._longer[entry.event.subject].append(entry)

    def overruling(self, fact: Entry[Event]) -> Iterator[Entry[Event]]:
        """Later facts that leave another value in force than this one gives, the last first."""
        period = fact.event.period
        later = sorted((each for each in self._beside(fact) if each[:2] > fact[:2]), reverse=True)
        ours = _claims(fact.event) if later else {}
        settled: dict[object, list[Period]] = defaultdict(list)
        for rival in later:
            days = rival.event.period.overlap(period) or period
            differs = False
            for key, value in _claims(rival.event).items():
                if key in ours and not any(each.overlap(days) == days for each in settled[key]):
                    settled[key].append(days)
                    differs |= value != ours[key]
            if differs:
                yield rival

    def _beside(self, fact: Entry[Event]) -> Iterator[Entry[Event]]:
        subject, period = fact.event.subject, fact.event.period
        daily = self._daily.get(subject, {})
        for day in period.days() if period.day_count < len(daily) else filter(period.covers, daily):
            yield from daily.get(day, ())
        yield from (
            each for each in self._longer.get(subject, ()) if period.overlap(each.event.period)
        )


def _claims(event: Event) -> dict[object, Any]:
    """What a fact states about its subject, in the parts that a later fact can replace."""
    claims: dict[object, Any] = {}
    for name in fields_of(type(event)).keys() - _NOT_CLAIMS:
        value = getattr(event, name)
        if value is None or name in (event.SUBJECT or ()):
            continue
        if isinstance(value, Readings):
            claims |= {(name, reading.resource): reading for reading in value.stored()}
        elif attrs.has(type(value)):
            claims |= {(name, k): v for k, v in attrs.asdict(value).items() if v is not None}
        else:
            claims[event.ALTERNATIVES if name in event.ALTERNATIVES else name] = (name, value)
    return claims


def _is_stand_in(fact: Entry[Event]) -> bool:
    """Posted in the earliest year allowed, so that it gives way to any other fact."""
    return fact.event.posted_at is not None and fact.event.posted_at.year == FIRST_YEAR


def warn_of_losers(review: Review) -> None:
    """A new fact loses to one in the log that was posted later."""
    for cls, entries in review.new_by_type.items():
        if cls.SUBJECT is None or not review.stored.head.seq:
            continue
        earliest = min(entry.posted_at for entry in entries)
        events = [entry.event for entry in entries]
        later = review.stored.entries(cls, span_of(events), posted_after=earliest, like=events)
        facts = _Facts(entry for entry in later if entry.id not in review.superseded)
        for entry in entries if later else ():
            if entry.id in review.superseded or _is_stand_in(entry):
                continue
            if winner := next(facts.overruling(entry), None):
                review.warn(
                    entry,
                    None,
                    f"this {cls.TYPE} loses{_on(entry, winner)} to {review.describe(winner)}, "
                    f"which was posted later ({winner.posted_at}). To make it count, append it "
                    "again, under a new id if it has one, with a posted_at that is no earlier, "
                    "or void that event",
                )


def warn_of_stale_repeats(
    review: Review, arrivals: Sequence[Arrival], repeats: Mapping[int, Arrival]
) -> None:
    """A row with no id may be meant to restore an earlier value, yet is skipped as a duplicate."""
    unnamed = {seq: each for seq, each in repeats.items() if each.source.record.id is None}
    if not unnamed:
        return
    order = {arrival.id: index for index, arrival in enumerate(arrivals)}
    by_type: dict[type[Event], list[Event]] = defaultdict(list)
    for arrival in unnamed.values():
        by_type[type(arrival.source.record)].append(arrival.source.record)
        if seq := review.stored.superseded.get(arrival.id):
            successor = review.stored.entry(seq)
            if successor.id not in order:
                cause = f"{review.describe(successor)} supersedes it"
                is_void = isinstance(successor.event, EventVoided)
                fix = "append its file with --replace, or " if is_void else ""
                _warn_skipped(review, arrival, cause, f"{fix}give it a new id")
    for cls, events in by_type.items():
        if cls.SUBJECT is None:
            continue
        held = review.stored.entries(cls, span_of(events), like=events) + review.new_of(cls)
        standing = [entry for entry in held if entry.id not in review.superseded]
        facts = _Facts(standing)
        for entry in (e for e in standing if e.seq in unnamed and not _is_stand_in(e)):
            for winner in facts.overruling(entry):
                if not _meant_to_lose(entry, winner, order):
                    days = _on(entry, winner).rstrip(",")
                    cause = f"{review.describe(winner)} overrules it{days}"
                    when = f" and a posted_at no earlier than {winner.posted_at}"
                    needs_time = entry.event.posted_at or winner.event.posted_at
                    fix = f"void that event, or give it a new id{when if needs_time else ''}"
                    _warn_skipped(review, unnamed[entry.seq], cause, fix)
                    break


def _meant_to_lose(fact: Entry[Event], winner: Entry[Event], order: Mapping[str, int]) -> bool:
    """Whether this batch, appended to an empty log, would have had the same winner."""
    if winner.id not in order:
        return False
    dated = fact.event.posted_at is not None and fact.posted_at < winner.posted_at
    return dated or order[winner.id] > order[fact.id]


def _warn_skipped(review: Review, arrival: Arrival, cause: str, fix: str) -> None:
    message = (
        f"this {arrival.source.record.TYPE} was skipped as a duplicate of {arrival.id}, "
        f"which is no longer in force: {cause}. To make it count again, {fix}"
    )
    review.warnings.append(str(arrival.source.problem(None, message)))


def _on(fact: Entry[Event], winner: Entry[Event]) -> str:
    days = fact.event.period.overlap(winner.event.period)
    if days is None or days == fact.event.period:
        return ""
    return f", from {days.start}," if days.end == date.max else f", for {days},"
