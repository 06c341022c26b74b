"""An id is never used twice, so a row that comes back after a void does so as ID~2, then ID~3."""

from collections.abc import Collection, Iterator
from datetime import datetime
from itertools import count

from attrs import evolve

from events.base import Entry, Event, EventVoided
from ledger.admission.identity import Arrival
from ledger.store.log import StoredLog


def _ids(first: str) -> Iterator[str]:
    yield first
    yield from (f"{first}~{number}" for number in count(2))


def first_edition(id: str) -> str:
    first, _, number = id.rpartition("~")
    return first if first and number.isdecimal() else id


class Editions:
    def __init__(self, log: StoredLog) -> None:
        self._log = log

    def _held(self, id: str) -> Entry[Event] | None:
        header = self._log.headers_by_id([id]).get(id)
        return self._log.entry(header.seq) if header else None

    def latest(self, first: str) -> Entry[Event] | None:
        """The last event that the log holds under this id or a later edition of it."""
        latest = None
        for id in _ids(first):
            if (entry := self._held(id)) is None:
                break
            latest = entry
            if id not in self._log.superseded:
                break
        return latest

    def matched(self, arrival: Arrival) -> Arrival:
        """A row under the id of its latest edition, if that says the same."""
        if arrival.id not in self._log.superseded:
            return arrival
        latest = self.latest(arrival.id)
        if latest is None or latest.id == arrival.id:
            return arrival
        event = evolve(arrival.source.record, posted_at=latest.event.posted_at)
        if not says_the_same(event, latest.event):
            return arrival
        return Arrival(latest.id, arrival.source._replace(record=event), None)

    def renewed(self, arrival: Arrival, not_before: datetime) -> Arrival:
        """A row as the next edition. It is posted no earlier than the last one was withdrawn."""
        id = next(id for id in _ids(arrival.id) if not self._log.headers_by_id([id]))
        event = arrival.source.record
        if event.posted_at and event.posted_at < not_before:
            event = evolve(event, posted_at=not_before)
        return Arrival(id, arrival.source._replace(record=event), None)

    def withdrawn_at(
        self, id: str, voiding: Collection[str], sent: Collection[str]
    ) -> datetime | None:
        """When an event left the log's figures, unless a correction still stands for it.

        One that the batch itself corrects or voids, among the ids `sent`, is meant to stay out.
        """
        when = None
        while seq := self._log.superseded.get(id):
            successor = self._log.entry(seq)
            if successor.id in sent:
                return None
            when = datetime.fromisoformat(successor.posted_at)
            if isinstance(successor.event, EventVoided):
                return when
            id = successor.id
        return when if id in voiding else None


def says_the_same(event: Event, held: Event) -> bool:
    return (evolve(event, id=None) if event.id else event) == held
