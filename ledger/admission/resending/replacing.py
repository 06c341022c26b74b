"""`append --replace`: a file takes the place of what its source said of the same days."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from events.base import Entry, Event, EventVoided
from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, Period
from events.codec import WRITTEN_BY
from events.performance import PaiRecorded
from events.problems import quoted
from ledger.admission.identity import Arrival, identified
from ledger.admission.resending.coverage import Coverage, Place, days_of
from ledger.admission.resending.editions import Editions, says_the_same
from ledger.admission.resending.sources import source_of
from ledger.admission.resending.voiding import void_of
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
        # Id -> an earlier event within the days covered, and its void.
        self.inside: dict[str, tuple[Entry[Event], Sourced[Event]]] = {}
        self._staying: dict[tuple[str | None, Place], list[Entry[Event]]] = defaultdict(list)
        for (name, cls), sent in grouped(batch, self._source_and_type).items():
            if cls not in (EventVoided, *WRITTEN_BY):
                self._survey(name, cls, sent)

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
        # A file that dates its rows withdraws the earlier ones as of the same moment.
        times = [event.posted_at for event in events if event.posted_at]
        when = max(times) if len(times) == len(events) else None
        given_ids = {event.id for event in events} - {None}
        for entry in self._log.entries(cls, ALL_TIME if is_anywhere else span_of(events)):
            if source_of(entry.source_file) != name:
                continue
            self.known_sources.add(name)
            if entry.id in self._log.superseded or self._is_declaration(entry.event):
                continue
            is_named = entry.id in given_ids or entry.id.rpartition("~")[0] in given_ids
            place = "inside" if is_named else coverage.place_of(entry.event)
            if place == "inside":
                self.inside[entry.id] = entry, void_of(entry, file, when)
            elif place in _STAYS:
                self._staying[file, place].append(entry)

    def _is_declaration(self, event: Event) -> bool:
        """Readings that go into intervals do not replace the intervals."""
        if not isinstance(event, PaiRecorded) or event.prd or event.performance.resources():
            return False
        return self._terms.into_intervals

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
        for at, (first, arrival) in enumerate(zip(arrivals, list(matched), strict=True)):
            if when := self._withdrawn_at(first.id, arrival, voiding, sent):
                matched[at] = self._editions.renewed(first, first.id, when)
        self.voided = sorted((entry for entry, _ in voiding.values()), key=lambda entry: entry.seq)
        self._warn_of_staying({*sent, *filter(None, corrected)})
        return identified([voiding[entry.id][1] for entry in self.voided]) + matched

    def _to_renew(
        self, arrivals: Sequence[Arrival], held: dict[str, tuple[Entry[Event], Sourced[Event]]]
    ) -> set[int]:
        """The rows that the log holds, but with other content or too early to win as they should.

        A derate must follow its rating, so it goes in again after a corrected rating.
        """
        renewing = set()
        fresh: dict[object, list[Period]] = defaultdict(list)
        for at, arrival in enumerate(arrivals):
            event = arrival.source.record
            periods = fresh[event.TYPE, event.subject] if event.SUBJECT else []
            if arrival.id in held:
                is_overtaken = not event.supersedes and any(map(event.period.overlap, periods))
                if not is_overtaken and says_the_same(event, held[arrival.id][0].event):
                    continue
                renewing.add(at)
            periods.append(event.period)
        return renewing

    def _withdrawn_at(
        self,
        first: str,
        arrival: Arrival,
        voiding: dict[str, tuple[Entry[Event], Sourced[Event]]],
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
