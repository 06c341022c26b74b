"""The rows of the reports, from a settlement."""

from collections.abc import Collection, Iterator
from datetime import date

from events.calendar import Period
from ledger.reports.cells import figure, money
from ledger.reports.model import ReportRow
from ledger.results.columns import CTR_FIGURES, POSITION_FIGURES, PRICE_FACTORS, PRICE_FIGURES
from ledger.results.daily_lines import DailyLines
from ledger.results.source import Filters, Rows, Totals, tracked, tracker
from projections.billing import sums_of
from projections.core.findings import Finding
from projections.core.working import ZERO, Fraction
from projections.items import Billing
from projections.load.day import Day, ZonePrice
from projections.months import month_totals
from projections.settlement import Settlement
from projections.supply.positions import Position
from projections.totals import (
    Balance,
    MonthTotals,
    day_by_day,
    settled_totals,
    with_balances,
)


class SettledResults:
    def __init__(self, settlement: Settlement, filters: Filters) -> None:
        self._settlement, self._filters, self.window = settlement, filters, settlement.window

    def totals(self) -> Totals:
        return month_totals(self._settlement, tracker(self._settlement)).by_month

    def billed_later(self, ways: Collection[Billing]) -> Totals:
        settlement, totals = self._settlement, MonthTotals()
        if not sums_of(settlement.book).isdisjoint(ways):
            days = tracked(settlement, settlement.days(emergencies=False))
            totals = settled_totals(settlement.runs, days)
        if Billing.IN_INSTALMENTS in ways and (emergencies := settlement.emergencies):
            for day in emergencies.days:
                totals.add_lines(day, emergencies.lines(day))
        return totals.by_month

    def lines(self) -> Rows:
        return DailyLines(self._settlement, self._filters)

    def positions(self) -> Rows:
        window = self.window
        runs = [
            (days, (name, position.party, *map(figure, position_figures(position).values())))
            for days, name, position in held(self._settlement, self._filters)
        ]
        return lambda: ((day, *row) for day, rows in day_by_day(runs, window) for row in rows)

    def prices(self) -> list[ReportRow]:
        return [
            price_row(today.day, price)
            for today in tracked(self._settlement, self._settlement.prices())
            for price in today.prices
            if self._filters.zone in (None, price.zone)
        ]

    def balances(self) -> list[ReportRow]:
        days = balanced_days(self._settlement)
        return [row for today, pools in days for row in balance_rows(today.day, pools)]

    def performance(self, by: str) -> Rows | None:
        from ledger.results.assessed import performance_rows  # which imports numpy

        return performance_rows([self._settlement], self._filters, by)

    def findings(self) -> list[Finding]:
        return self._settlement.findings()

    def named(self) -> tuple[set[str], set[str]]:
        accounts, rated = self._settlement.served or (), self._settlement.rated or set()
        return {party for party, _ in accounts}, rated


def balanced_days(settlement: Settlement) -> Iterator[tuple[Day, list[Balance]]]:
    return with_balances(settlement.runs, settlement.window, tracked(settlement), settlement.pools)


def position_figures(position: Position) -> dict[str, Fraction | None]:
    backstop = position.backstop
    figures = (
        position.owned_mw,
        position.cleared_mw,
        position.committed_mw,
        position.warcp,
        position.deficiency_mw,
        backstop.mw if backstop else ZERO,
        backstop.shortfall_mw if backstop else ZERO,
    )
    return dict(zip(POSITION_FIGURES, figures, strict=True))


def held(settlement: Settlement, filters: Filters) -> Iterator[tuple[Period, str, Position]]:
    """The positions that meet the filters, in order of resource and party."""
    positions = settlement.positions
    settlement.check_supply(filters.resource)
    for name in positions.resources:
        wanted = filters.resource in (None, name)
        if wanted and (filters.zone is None or filters.zone == settlement.book.resource(name).zone):
            runs = [
                (period, name, position)
                for period, state in positions.of(name).runs(settlement.window)
                for party, position in state.positions.items()
                if filters.party in (None, party)
            ]
            yield from sorted(runs, key=lambda run: run[2].party)


def price_row(day: date, price: ZonePrice) -> ReportRow:
    figures = (figure(getattr(price, name)) for name in PRICE_FIGURES)
    others = (figure(getattr(price, name)) for name in (*PRICE_FACTORS, *CTR_FIGURES))
    return day, price.zone, *figures, price.posted_stage, *others


def balance_rows(day: date, pools: list[Balance]) -> Iterator[ReportRow]:
    for pool, credits, charges in pools:
        yield day, pool, *map(money, (credits, charges, credits + charges))
