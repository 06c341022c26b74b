"""Which events are in force at a point of knowledge."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

from events.base import Entry, Event
from events.calendar import ALL_TIME, DeliveryYear, Period
from events.definitions import DEFINITIONS, YearOpened

E = TypeVar("E", bound=Event)


class Correction(NamedTuple):
    """An event, a void included, that supersedes another."""

    posted_at: str
    seq: int
    supersedes: str


class Log(Protocol):
    """A fixed run of events. Nothing here heeds posting times or corrections."""

    def entries(self, cls: type[E], period: Period) -> Iterable[Entry[E]]:
        """The events of one type whose period overlaps this one, in any order."""

    def first_days(self, cls: type[Event], period: Period) -> Iterable[date]:
        """The days on which those events start, found without reading them."""

    def corrections(self) -> Iterable[Correction]: ...


class MemoryLog:
    def __init__(self, entries: Iterable[Entry[Event]]) -> None:
        self._by_type: dict[type[Event], list[Entry[Any]]] = {}
        for entry in entries:
            self._by_type.setdefault(type(entry.event), []).append(entry)

    def entries(self, cls: type[E], period: Period) -> Iterable[Entry[E]]:
        return [entry for entry in self._by_type.get(cls, ()) if period.overlap(entry.event.period)]

    def first_days(self, cls: type[Event], period: Period) -> Iterable[date]:
        return {entry.event.period.start for entry in self.entries(cls, period)}

    def corrections(self) -> Iterator[Correction]:
        for entries in self._by_type.values():
            for entry in entries:
                if entry.event.supersedes:
                    yield Correction(entry.posted_at, entry.seq, entry.event.supersedes)


class Cutoff(Protocol):
    """Says which events count. A Horizon is the usual one."""

    def holds(self, seq: int) -> bool:
        """Whether the event had been recorded."""

    def sees(self, posted_at: str, seq: int) -> bool:
        """Whether it had been recorded and posted."""


class Horizon(NamedTuple):
    """A point of knowledge: what had been posted by a time, among the first events of the log."""

    as_of: str | None = None  # as clock.stamp writes it
    seq: int | None = None

    def holds(self, seq: int) -> bool:
        return self.seq is None or seq <= self.seq

    def sees(self, posted_at: str, seq: int) -> bool:
        return (self.as_of is None or posted_at <= self.as_of) and self.holds(seq)


class EventsInForce:
    """The events in force at a point of knowledge; by default, the latest."""

    def __init__(self, log: Log, horizon: Cutoff | None = None) -> None:
        self.log = log
        self.horizon = Horizon() if horizon is None else horizon
        self._sees_all = self.horizon == Horizon()
        self.sees = self.horizon.sees

    @cached_property
    def superseded_at(self) -> dict[str, str]:
        """The id of each superseded event -> when its correction was posted."""
        # A correction that is itself superseded still counts: nothing revives the original.
        corrections = self.log.corrections()
        return {c.supersedes: c.posted_at for c in corrections if self.sees(c.posted_at, c.seq)}

    def entries(self, cls: type[E], period: Period) -> list[Entry[E]]:
        """The events of one type that bear on a period, in order of precedence."""
        superseded = self.superseded_at
        standing = sorted(e for e in self.log.entries(cls, period) if e.id not in superseded)
        if self._sees_all:
            return standing
        firsts = self._first_definitions(standing) if cls in DEFINITIONS else set()
        return [e for e in standing if self.sees(e.posted_at, e.seq) or e.seq in firsts]

    def history(self, cls: type[E], period: Period) -> list[Entry[E]]:
        """As `entries`, with the superseded ones too. Not for definitions."""
        return sorted(e for e in self.log.entries(cls, period) if self.sees(e.posted_at, e.seq))

    def _first_definitions(self, standing: list[Entry[E]]) -> set[int]:
        held = [entry for entry in reversed(standing) if self.horizon.holds(entry.seq)]
        return set({entry.event.subject: entry.seq for entry in held}.values())

    def years(self) -> list[DeliveryYear]:
        return sorted({entry.event.delivery_year for entry in self.entries(YearOpened, ALL_TIME)})
