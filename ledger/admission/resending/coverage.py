"""The days, delivery years or invoice months that a file covers with one type of event."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Literal

from events.base import DatedEvent, Event
from events.billing import InvoiceReceived
from events.calendar import Period
from events.codec import EVENT_TYPES
from events.performance import PaiRecorded
from events.records import fields_of
from projections.core.facts import grouped
from projections.core.findings import joined

Place = Literal["inside", "partly", "between", "outside"]

# Between whom and about what an event is, besides its period.
_NAMES = (
    *("party", "seller", "buyer", "resource", "lda", "zone", "item", "label"),
    *("auction", "side", "season", "month"),
    *("with_resource", "with_buy_bid", "with_locational_ucap"),
)


def likeness(event: Event) -> object:
    """The same for an event and any correction of its figures."""
    return _likeness_of(event.TYPE)(event)


@cache
def _likeness_of(type_name: str) -> Callable[[Event], object]:
    cls = EVENT_TYPES[type_name]
    names = cls.SUBJECT or [name for name in _NAMES if name in fields_of(cls)]
    return attrgetter("TYPE", "period", *names)


def days_of(event: Event) -> Period:
    """What an event is filed under, which may be less than all that it bears on."""
    if isinstance(event, InvoiceReceived):
        return event.month.period
    year = getattr(event, "delivery_year", None)
    return (year and year.period.overlap(event.period)) or event.period


def _party_of(event: Event) -> str | None:
    """Each party has an invoice of its own."""
    return event.party if isinstance(event, InvoiceReceived) else None


class Coverage:
    def __init__(self, events: Iterable[Event]) -> None:
        self._runs = {
            party: joined({days_of(event) for event in some})
            for party, some in grouped(events, _party_of).items()
        }

    def place_of(self, event: Event) -> Place:
        runs, days = self._runs.get(_party_of(event), ()), days_of(event)
        after = bisect_right(runs, Period(days.end, date.max))
        if after and (shared := runs[after - 1].overlap(days)):
            return "inside" if shared == days else "partly"
        is_daily = isinstance(event, DatedEvent | PaiRecorded)
        return "between" if is_daily and 0 < after < len(runs) else "outside"
