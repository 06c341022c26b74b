"""The results of PJM's tests of resources."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from attrs import frozen

from events.base import DatedEvent, Event, YearEvent
from events.calendar import DeliveryYear
from events.kinds import Day, Mw, Name, Ratio, choice, number
from events.problems import invalid

DER = "der"
FIRST_DER_YEAR = DeliveryYear(2028)  # M18 4.11

Reduction = Annotated[Decimal, number(unit="mw")]  # below zero if the load rose


@frozen(kw_only=True)
class CapabilityTested(YearEvent):
    """The best corrected result of a unit's rating test, or of a DER aggregation's test."""

    TYPE = "capability_tested"
    SUBJECT = ("delivery_year", "resource", "test", "start")

    resource: Name
    test: Annotated[str, choice("summer", "winter", "annual", DER)]
    icap_mw: Mw
    start: Day | None = None
    winter_rating_mw: Mw | None = None

    def __attrs_post_init__(self) -> None:
        self._within_year("start")
        if self.test == DER:
            self._shape("a der test", needs=(), refuses=("winter_rating_mw",))
            if self.delivery_year < FIRST_DER_YEAR:
                message = f"der applies from {FIRST_DER_YEAR}; correct the test or the year"
                raise invalid("test", message)

    @property
    def first_day(self) -> date:
        return self.start or self.delivery_year.period.start

    @property
    def subject(self) -> tuple[Any, ...]:
        return self.delivery_year, self.resource, self.test, self.first_day


@frozen(kw_only=True)
class OperationalTestFailed(DatedEvent):
    """The days for which a unit is charged after it failed an operational test."""

    TYPE = "operational_test_failed"
    SUBJECT = ("resource",)

    resource: Name
    share: Ratio | None = None


@frozen(kw_only=True)
class DemandTested(YearEvent):
    """The load reduction, in ICAP, that a demand resource showed in its test."""

    TYPE = "demand_tested"
    SUBJECT = ("delivery_year", "resource")

    resource: Name
    nominated_mw: Mw
    actual_mw: Reduction
    untested_mw: Mw | None = None


def kinds_tested_by(test: Event) -> tuple[str, ...]:
    """The kinds of resource that take this test."""
    if isinstance(test, DemandTested):
        return ("demand",)
    is_der = isinstance(test, CapabilityTested) and test.test == DER
    return ("generation", "storage", "demand") if is_der else ("generation", "storage")
