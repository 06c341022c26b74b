"""What new events can change. It may name too much, but never too little."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from events.auctions import AuctionCleared, IaCleared
from events.base import RESOURCE_FIELDS, Entry, Event, EventVoided
from events.billing import InvoiceReceived, MonthClosed
from events.billing.disputes import DisputeClosed, DisputeNoted, DisputeOpened
from events.calendar import ONE_DAY, DeliveryYear, Month, Period
from events.compliance.prd import PrdTested
from events.compliance.testing import CapabilityTested, DemandTested, OperationalTestFailed
from events.load import DailyScalingPosted, ObligationSet
from events.performance import PaiRecorded
from events.supply import BilateralTransfer, CapacityRated, Deficiency, Replacement, Shortfall
from projections.book import Book
from projections.core.findings import joined
from projections.core.in_force import EventsInForce
from projections.items import ITEMS
from projections.load.posted import PostedZones
from projections.performance.commitments import BASE_PRODUCTS, with_replacing
from projections.performance.units import Units
from projections.supply.awards import Awards
from projections.supply.positions import Positions

# An event of any other type can change every figure of every year that its days lie in.
_NO_FIGURE = (EventVoided, InvoiceReceived, MonthClosed, DisputeOpened, DisputeNoted, DisputeClosed)
_LOAD = (ObligationSet, DailyScalingPosted)
SUPPLY = (CapacityRated, BilateralTransfer, Replacement, Deficiency, Shortfall)

# The items that rest on a day's load. Any other is a run of days, or an emergency's.
LOAD_ITEMS = frozenset(
    [
        *("reliability_charge", "ctr_credit", "ictr_credit", "frr_insufficiency_credit"),
        *("prd_credit", "prd_commitment_charge"),
        *(name for name, item in ITEMS.items() if item.shared_by or item.pool == "export"),
    ]
)

_NAME_A_PRODUCT = (AuctionCleared, IaCleared, BilateralTransfer, Replacement)


class Change(NamedTuple):
    """An event that came into force or left it. A correction or a void makes two."""

    type: type[Event]
    period: Period
    resources: frozenset[str] = frozenset()  # needed only for the types in SUPPLY

    @classmethod
    def of(cls, event: Event) -> "Change":
        names = (getattr(event, field, None) for field in RESOURCE_FIELDS)
        return cls(type(event), event.period, frozenset(filter(None, names)))


class Reach(NamedTuple):
    """Within one year. Pots are shared, so any party's money can change on these days."""

    days: tuple[Period, ...]
    resources: frozenset[str] | None  # whose positions can change; None: any
    emergencies: bool  # whether any interval's results can

    @classmethod
    def whole(cls, year: DeliveryYear) -> "Reach":
        return cls((year.period,), None, True)

    @property
    def is_load_alone(self) -> bool:
        return self.resources == frozenset()


def reach_of(in_force: EventsInForce, year: DeliveryYear, changes: Iterable[Change]) -> Reach:
    """`in_force` are the events after the changes."""
    changes = [
        change._replace(period=part)
        for change in set(changes)
        if change.type not in _NO_FIGURE and (part := change.period.overlap(year.period))
    ]
    if not changes:
        return Reach((), frozenset(), False)
    supply = [change for change in changes if change.type not in _LOAD]
    if not all(change.type in SUPPLY and change.resources for change in supply):
        return Reach.whole(year)
    links = _Links(Book(in_force, year))
    days = joined(change.period for change in changes)
    resources = frozenset(name for change in supply for name in change.resources)
    emergencies = any(map(links.reaches_an_emergency, supply))
    if emergencies or links.is_tested(resources) or any(map(links.prices_a_test, days)):
        days = (year.period,)
    return Reach(days, resources, emergencies)


class _Links:
    """The rules by which one day's figures rest on another's."""

    def __init__(self, book: Book) -> None:
        self._book = book

    def prices_a_test(self, days: Period) -> bool:
        """A PRD test that fell short is charged all year at the zonal price of its day."""
        tests = (entry.event for entry in self._book.entries(PrdTested))
        failed = [t for t in tests if days.covers(t.day) and t.actual_mw < t.nominated_mw]
        # Neither a posted price nor the FRR rate moves with a day's events.
        return any(
            not t.frr and PostedZones(self._book).get(t.zone, "price") is None for t in failed
        )

    def is_tested(self, resources: Iterable[str]) -> bool:
        """A test is held against a commitment that is a mean over many days."""
        if not self._tested:
            return False
        reached = with_replacing(resources, self._book.entries(Replacement))
        return any(not self._tested.isdisjoint(self._names(name)) for name in reached)

    def reaches_an_emergency(self, change: Change) -> bool:
        """Through its own days, the stop-loss, or a run of the greater-of rule."""
        if (last := self._last_emergency) is None:
            return False
        # A CP stop-loss counts MW to the end of the month, and a Base one the year's credits.
        if change.period.start <= Month.of(last).period.end or self._has_base_mw:
            return True
        if self.is_tested(change.resources) or not self._with_frr_mw.isdisjoint(change.resources):
            return True
        eve = change.period.start - ONE_DAY
        return any(
            self._book.resource(name).aggregate
            or name in self._units.aggregates
            or (self._is_deficient(name, last) and self._is_deficient(name, eve))
            for name in change.resources
        )

    def _names(self, resource: str) -> tuple[str | None, ...]:
        return resource, self._book.resource(resource).aggregate

    def _is_deficient(self, resource: str, day: date) -> bool:
        positions = self._units.positions.of(resource).on(day).positions
        return any(position.deficiency_mw for position in positions.values())

    @cached_property
    def _tested(self) -> set[str]:
        book = self._book
        return {
            *(entry.event.resource for entry in book.entries(CapabilityTested)),
            *(entry.event.resource for entry in book.entries(DemandTested)),
            *(entry.event.resource for entry in book.entries(OperationalTestFailed)),
        }

    @cached_property
    def _has_base_mw(self) -> bool:
        """Before the changes or after them, so withdrawn events count."""
        log, year = self._book.in_force.log, self._book.period
        entries: list[Entry[Any]] = [e for cls in _NAME_A_PRODUCT for e in log.entries(cls, year)]
        return any(entry.event.product in BASE_PRODUCTS for entry in entries)

    @cached_property
    def _with_frr_mw(self) -> set[str]:
        """The MW that an FRR party owes for a shortfall are limited by its highest day's."""
        ratings = self._book.in_force.history(CapacityRated, self._book.period)
        return {entry.event.resource for entry in ratings if entry.event.frr_mw}

    @cached_property
    def _last_emergency(self) -> date | None:
        return max(self._book.in_force.log.first_days(PaiRecorded, self._book.period), default=None)

    @cached_property
    def _units(self) -> Units:
        return Units(Positions(Awards(self._book)))
