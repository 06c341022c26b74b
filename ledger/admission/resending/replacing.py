"""`append --replace`: a file takes the place of what its source said of the same days."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from events.base import Entry, Event, EventVoided
from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, Period
from events.clock import eastern_text
from events.codec import WRITTEN_BY
from events.performance import PaiRecorded
from events.problems import quoted
from ledger.admission.identity import Arrival, identified, place_of
from ledger.admission.resending.coverage import Coverage, Place, days_of, likeness
from ledger.admission.resending.editions import Editions, first_edition, says_the_same
from ledger.admission.resending.restatements import versions_sent_together
from ledger.admission.resending.sources import source_of
from ledger.admission.resending.voiding import Voiding, VoidTimes, last_voids, void_of
from ledger.admission.review import and_others, span_of
from ledger.admission.terms import Terms
from ledger.sourced import Sourced, file_of
from ledger.store.log import StoredLog
from projections.core.facts import grouped

_STAYS: dict[Place, str] = {
    "partly": "lies only partly within the days that this file covers",
    "between": "lies between the days that this file covers, which has no row for its days",
}


class Replacing:
    """Works out what to void. `batch` is all that was sent, before any of it was set aside."""

    def __init__(self, log: StoredLog, batch: Sequence[Sourced[Event]], terms: Terms) -> None:
        self._log, self._terms, self._editions = log, terms, Editions(log)
        self.warnings: list[str] = []
        self.voided: list[Entry[Event]] = []
        self.known_sources: set[str | None] = set()
        # By id, those within the days covered.
        self.inside: dict[str, Voiding] = {}
        self._staying: dict[tuple[str | None, Place], list[Entry[Event]]] = defaultdict(list)
        for (name, cls), sent in grouped(batch, self._source_and_type).items():
            if cls not in (EventVoided, *WRITTEN_BY):
                self._survey(name, cls, sent)
                self.warnings += versions_sent_together(sent)

    def source_of(self, sent: Sourced[Event]) -> str | None:
        return self._terms.source or source_of(sent.file)

    def _source_and_type(self, sent: Sourced[Event]) -> tuple[str | None, type[Event]]:
        return self.source_of(sent), type(sent.record)

    def _survey(self, name: str | None, cls: type[Event], sent: list[Sourced[Event]]) -> None:
        events = [each.record for each in sent]
        # An invoice's adjustment is filed under the month that it concerns, and a row with an id
        # may have been given other days.
        is_anywhere = cls is InvoiceReceived or any(event.id for event in events)
        coverage, file = Coverage(events), file_of(sent[0].file)
        times = VoidTimes(events)
        given_ids = {event.id for event in events} - {None}
        for entry in self._log.entries(cls, ALL_TIME if is_anywhere else span_of(events)):
            if source_of(entry.source_file) != name:
                continue
            self.known_sources.add(name)
            if entry.id in self._log.superseded or self._is_declaration(entry.event):
                continue
            is_named = entry.id in given_ids or first_edition(entry.id) in given_ids
            place = "inside" if is_named else coverage.place_of(entry.event)
            if place == "inside":
                self.inside[entry.id] = entry, void_of(entry, file, times.of(entry))
            elif place in _STAYS:
                self._staying[file, place].append(entry)

    def _is_declaration(self, event: Event) -> bool:
        """Readings that go into intervals do not replace the intervals."""
        return self._terms.into_intervals and _only_declares(event)

    def applied_to(self, arrivals: Sequence[Arrival]) -> list[Arrival]:
        """The batch as it is to be appended: the voids, then its rows under their ids."""
        matched = [self._editions.matched(arrival) for arrival in arrivals]
        corrected = {arrival.source.record.supersedes for arrival in arrivals}
        voiding = {id: pair for id, pair in self.inside.items() if id not in corrected}
        renewing = self._to_renew(matched, voiding)
        for at, arrival in enumerate(matched):
            if at not in renewing:
                voiding.pop(arrival.id, None)
        sent = {arrival.id for arrival in matched}
        vacated = last_voids(voiding.values())
        for at, (first, arrival) in enumerate(zip(arrivals, list(matched), strict=True)):
            if when := self._withdrawn_at(first.id, arrival, voiding, sent):
                # A version that comes back waits until the one before it has gone.
                when = max(when, vacated.get(likeness(arrival.source.record), when))
                matched[at] = self._editions.renewed(first, when)
        self.voided = sorted((entry for entry, _ in voiding.values()), key=lambda entry: entry.seq)
        self._warn_of_staying({*sent, *filter(None, corrected)})
        self._warn_of_readings_left(arrivals)
        return identified([voiding[entry.id][1] for entry in self.voided]) + matched

    def _to_renew(self, arrivals: Sequence[Arrival], held: dict[str, Voiding]) -> set[int]:
        """The rows that the log holds, but with other content, source or order.

        A derate must follow its rating, so it goes in again after a corrected rating.
        """
        renewing = set()
        sent = {(arrival.id, self.source_of(arrival.source)) for arrival in arrivals}
        # By subject: the days of each row so far, and where it will stand in the log.
        above: dict[object, list[tuple[Period, float]]] = defaultdict(list)
        for at, arrival in enumerate(arrivals):
            event, seq = arrival.source.record, math.inf
            rivals = above[event.TYPE, event.subject] if event.SUBJECT else []
            if arrival.id in held:
                entry = held[arrival.id][0]
                is_overtaken = not event.supersedes and any(
                    place > entry.seq and days.overlap(event.period) for days, place in rivals
                )
                has_moved = (arrival.id, source_of(entry.source_file)) not in sent
                if is_overtaken or has_moved or not says_the_same(event, entry.event):
                    renewing.add(at)
                else:
                    seq = entry.seq
            rivals.append((event.period, seq))
        return renewing

    def _withdrawn_at(
        self,
        first: str,
        arrival: Arrival,
        voiding: dict[str, Voiding],
        sent: set[str],
    ) -> datetime | None:
        """When the row's latest edition was withdrawn, if it was, or is by this batch."""
        id = arrival.id
        if id in self._log.superseded and (latest := self._editions.latest(first)):
            id = latest.id
        if id in voiding:
            return voiding[id][1].record.posted_at or datetime.now(UTC)
        return self._editions.withdrawn_at(id, voiding, sent)

    def _warn_of_staying(self, spoken_for: set[str]) -> None:
        for (file, place), entries in self._staying.items():
            if staying := [entry for entry in entries if entry.id not in spoken_for]:
                entry = staying[0]
                self.warnings.append(
                    f"{f'{file}: ' if file else ''}the earlier {entry.event.TYPE} "
                    f"{quoted(entry.id)}, for {days_of(entry.event)}{and_others(len(staying))}, "
                    f"{_STAYS[place]}, and stays; if it should not count, withdraw it with "
                    "`capledger void`"
                )

    def _warn_of_readings_left(self, arrivals: Sequence[Arrival]) -> None:
        """Another source's readings keep an interval in being after its declaration has gone."""
        gone = [entry.event for entry in self.voided if _only_declares(entry.event)]
        if not gone:
            return
        dropped = set(map(likeness, gone)) - {likeness(each.source.record) for each in arrivals}
        withdrawn = {*self._log.superseded, *(entry.id for entry in self.voided)}
        held = self._log.entries(PaiRecorded, span_of(gone)) if dropped else []
        if left := [e for e in held if e.id not in withdrawn and likeness(e.event) in dropped]:
            self.warnings.append(
                f"the interval at {eastern_text(left[0].event.start)}{and_others(len(left))} is "
                f"withdrawn, but {quoted(left[0].id)} from {place_of(left[0])} still declares it; "
                "`capledger void` that, or append its file again with --replace --into-intervals"
            )


def _only_declares(event: Event) -> bool:
    return isinstance(event, PaiRecorded) and not event.prd and not event.performance.resources()
