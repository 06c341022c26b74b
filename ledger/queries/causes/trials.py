"""What it takes to settle the same days many times, each time without some events."""

from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple, TypeVar

from events.base import Entry, Event
from events.calendar import DeliveryYear, Period
from events.codec import EVENT_TYPES
from events.compliance.prd import PrdTested
from events.compliance.testing import CapabilityTested, DemandTested
from events.load import ObligationSet
from events.performance import PaiRecorded
from ledger.store import StoredLog
from projections.core.in_force import Correction, Horizon, Log

E = TypeVar("E", bound=Event)

# In a year with one of these, events on other days can change a day's lines: by the stop-loss,
# the greater-of rule, or a test that is held against the whole season.
_LINK_DAYS = (PaiRecorded, CapabilityTested, DemandTested, PrdTested)


def days_that_count(log: Log, window: Period) -> dict[str, Period]:
    """The days on which an event of each type can change the lines of a window."""
    year = DeliveryYear.of(window.start).period
    linking = {cls for cls in _LINK_DAYS if any(log.first_days(cls, year))}
    reach = dict.fromkeys(EVENT_TYPES, year if linking else window)
    # Most of a log is obligations. Only the price on the day of a PRD test takes them further.
    return reach | {ObligationSet.TYPE: year if PrdTested in linking else window}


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
