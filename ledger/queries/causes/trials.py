"""What it takes to settle the same days many times, each time without some events."""

from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple, TypeVar

from events.base import Entry, Event
from events.calendar import Period
from ledger.store import StoredLog
from projections.core.in_force import Correction, Horizon

E = TypeVar("E", bound=Event)


class CachedLog:
    """Reads each part of the log once, however often it is settled."""

    def __init__(self, log: StoredLog) -> None:
        self._log = log
        self._read: dict[tuple[type, Period], Any] = {}

    def entries(self, cls: type[E], period: Period) -> list[Entry[E]]:
        if (cls, period) not in self._read:
            self._read[cls, period] = self._log.entries(cls, period)
        entries: list[Entry[E]] = self._read[cls, period]
        return entries

    def first_days(self, cls: type[Event], period: Period) -> Iterable[date]:
        return self._log.first_days(cls, period)

    def corrections(self) -> Iterable[Correction]:
        return self._log.corrections()


class Without(NamedTuple):
    """A cutoff that hides some of the events within a horizon."""

    horizon: Horizon
    unposted: set[int]
    unrecorded: set[int]

    def holds(self, seq: int) -> bool:
        return seq not in self.unrecorded and self.horizon.holds(seq)

    def sees(self, posted_at: str, seq: int) -> bool:
        return seq not in self.unposted and self.horizon.sees(posted_at, seq)
