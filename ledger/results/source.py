"""What a report asks of one window of one year, whether it is settled or read from the file."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple, Protocol

from events.calendar import Month, Period
from ledger.progress import track
from ledger.reports.model import ReportRow
from projections.core.findings import Finding
from projections.items import Billing
from projections.totals import LineKey

if TYPE_CHECKING:  # a report that is read from the file never imports the rules
    from projections.load.day import Day
    from projections.months import Tracker
    from projections.performance.units import Unit
    from projections.settlement import Settlement

Rows = Callable[[], Iterable[ReportRow]]  # called for each pass, as there can be millions
Totals = Mapping[Month, Mapping[LineKey, int]]


class Filters(NamedTuple):
    party: str | None = None
    resource: str | None = None
    zone: str | None = None
    item: str | None = None

    def wants(self, key: LineKey) -> bool:
        return (
            self.party in (None, key[0])
            and self.item in (None, key[1])
            and self.resource in (None, key[2])
            and self.zone in (None, key[3])
        )

    def keeps(self, settlement: Settlement, unit: Unit) -> bool:
        """Naming a member of an aggregate asks for it whole."""
        names = [] if unit.is_prd else settlement.units.members(unit.resource)
        zones = (settlement.book.resource(name).zone for name in names)
        return (
            self.party in (None, unit.party)
            and self.resource in (None, unit.resource, *names)
            and self.zone in (None, unit.zone, *zones)
        )


class Results(Protocol):
    """Rows meet the filters, and are in their report's order. Totals may hold more than that."""

    window: Period

    def totals(self) -> Totals: ...

    def billed_later(self, ways: Collection[Billing]) -> Totals:
        """At least the totals of the items that are billed in these ways."""

    def lines(self) -> Rows: ...

    def positions(self) -> Rows: ...

    def prices(self) -> list[ReportRow]: ...

    def balances(self) -> list[ReportRow]: ...

    def performance(self, by: str) -> Rows | None:
        """None if no interval is recorded on these days."""

    def findings(self) -> list[Finding]:
        """In what has been asked for."""

    def named(self) -> tuple[set[str], set[str]]:
        """The parties with an obligation, and those with a rating. Ask for `totals` first."""


def tracked(settlement: Settlement, days: Iterable[Day] | None = None) -> Iterable[Day]:
    steps = settlement.days() if days is None else days
    return tracker(settlement)(steps, settlement.window.day_count)


def tracker(settlement: Settlement) -> Tracker:
    return lambda steps, total: track(steps, f"Settling {settlement.book.year}", total)
