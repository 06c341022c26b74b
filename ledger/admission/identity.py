"""Ids: deriving those that are missing, and telling new events from duplicates."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from hashlib import sha256
from typing import NamedTuple

import msgspec

from events.base import Entry, Event
from events.codec import payload_of
from events.problems import quoted
from events.records import unstructure
from ledger.errors import Problem
from ledger.progress import track
from ledger.sourced import Sourced, file_of
from ledger.store.log import StoredLog

_DIGEST_LENGTH = 12
# A long payload is mostly the readings that its event holds anyway, so it is not kept twice.
_LONGEST_KEPT = 4096


class Arrival(NamedTuple):
    """An event of the batch, with its id."""

    id: str
    source: Sourced[Event]
    kept_payload: str | None

    @property
    def payload(self) -> str:
        return self.kept_payload or payload_of(self.source.record)


class Sorting(NamedTuple):
    new: list[Arrival]
    # Those that the log holds already, by seq.
    repeats: dict[int, Arrival]
    # Those whose id is taken by other content.
    conflicts: list[tuple[Arrival, Problem]]


def identified(batch: Sequence[Sourced[Event]]) -> list[Arrival]:
    arrivals = []
    occurrences = _Occurrences()
    for source in track(batch, "Checking", len(batch)):
        event = source.record
        payload = payload_of(event)
        id = event.id or occurrences.numbered(_content_id(event, payload), source)
        arrivals.append(Arrival(id, source, payload if len(payload) <= _LONGEST_KEPT else None))
    return arrivals


def _content_id(event: Event, payload: str) -> str:
    digest = sha256(f"{event.TYPE}{payload}".encode()).hexdigest()
    return f"{_prefix(event.period.start)}-{digest[:_DIGEST_LENGTH]}"


@lru_cache(maxsize=4096)
def _prefix(first_day: date) -> str:
    """Keeps one day's ids together in the index, which random keys would scatter."""
    return "undated" if first_day == date.min else first_day.strftime("%Y%m%d")


class _Occurrences:
    """Numbers the twins in each file: the second is ID-2."""

    def __init__(self) -> None:
        self._firsts: dict[str, Sourced[Event]] = {}
        self._places: dict[tuple[str, str | None], dict[object, int]] = {}

    def numbered(self, id: str, source: Sourced[Event]) -> str:
        first = self._firsts.get(id)
        if first is None:
            self._firsts[id] = source
            return id
        if (id, file_of(first.file)) not in self._places:
            self._number(id, first)
        number = self._number(id, source)
        return id if number == 1 else f"{id}-{number}"

    def _number(self, id: str, source: Sourced[Event]) -> int:
        places = self._places.setdefault((id, file_of(source.file)), {})
        # A file that is named twice brings the same rows again, not their twins.
        place = len(places) if source.row is None else (source.file, source.row)
        return places.setdefault(place, len(places) + 1)


def sort_out(log: StoredLog, arrivals: Sequence[Arrival]) -> Sorting:
    firsts: dict[str, Arrival] = {}
    repeats, problems = {}, []
    for arrival in arrivals:
        first = firsts.setdefault(arrival.id, arrival)
        if first is not arrival:
            problems += _conflict(arrival, first.source.record, place_of(first.source))
    for id, seq, type_name, _, payload in log.contents_by_id(firsts):
        arrival = firsts.pop(id)
        repeats[seq] = arrival
        if (type_name, payload) != (arrival.source.record.TYPE, arrival.payload):
            # Read in full, as an earlier version of the event may have written it otherwise.
            problems += _conflict(arrival, log.entry(seq).event, f"the log (event {seq})")
    return Sorting(list(firsts.values()), repeats, problems)


def _conflict(arrival: Arrival, held: Event, place: str) -> list[tuple[Arrival, Problem]]:
    differences = list(_differences(arrival.source.record, held))
    if not differences:
        return []
    problem = arrival.source.problem(
        differences[0][0],
        f"the id {quoted(arrival.id)} is already in {place} with other content: "
        f"{'; '.join(text for _, text in differences)}. To correct that event, give this one "
        f"a new id and set supersedes to {quoted(arrival.id)}",
    )
    return [(arrival, problem)]


def _differences(new: Event, held: Event) -> Iterator[tuple[str, str]]:
    if new.TYPE != held.TYPE:
        yield "type", f"type is {new.TYPE} here and {held.TYPE} there"
        return
    ours, theirs = unstructure(new), unstructure(held)
    for field in ours | theirs:
        here, there = ours.get(field), theirs.get(field)
        if field != "id" and here != there:
            if any(isinstance(value, msgspec.Raw | list | dict) for value in (here, there)):
                yield field, f"{field} differs"
            else:
                yield field, f"{field} is {_shown(here)} here and {_shown(there)} there"


def _shown(value: object) -> str:
    return "absent" if value is None else quoted(value)


def place_of(source: Sourced[Event] | Entry[Event]) -> str:
    file, row = source[1:3] if isinstance(source, Sourced) else source[-2:]
    return ", ".join(filter(None, [file, f"row {row}" if row else None])) or "this batch"
