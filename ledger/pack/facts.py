"""What a pack keeps of one year's replay. It is plain data, so it can pass between processes."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from events.calendar import ONE_DAY, DeliveryYear, Month, Period
from ledger.disputes.register import disputes_by_line
from ledger.queries.invoices.billed import BillKey
from ledger.queries.invoices.matching import Pair
from ledger.queries.question import LedgerView, Question
from ledger.results.assessed import unit_figures
from ledger.results.columns import TOTAL_COLUMNS
from ledger.results.settled import held, position_figures
from projections.audit import Audit
from projections.core.exact import Fraction
from projections.core.findings import Finding
from projections.core.working import ZERO
from projections.load.day import ZonePrice
from projections.performance.columns.results import frr_added_mw
from projections.performance.units import Unit
from projections.settlement import Settlement
from projections.totals import Balance, LineKey

SUMMED_FIGURES = ("owned_mw", "committed_mw", "deficiency_mw")


class PositionRun(NamedTuple):
    period: Period
    resource: str
    party: str
    figures: dict[str, Fraction | None]


class YearFacts(NamedTuple):
    question: Question
    window: Period
    is_market: bool
    digest: str
    # These five are narrowed by the question's filters.
    amounts: dict[Month, dict[LineKey, int]]  # cents; every month of the window
    positions: list[PositionRun]
    prices: list[tuple[date, ZonePrice]]
    units: dict[Unit, dict[str, Any]]  # by the names of TOTAL_COLUMNS
    frr_added_mw: dict[str, Fraction]  # by party
    # These two are always the whole ledger's, like the digest.
    balances: dict[date, list[Balance]]
    findings: list[Finding]
    invoices: list[Pair]  # narrowed by party
    disputes: dict[BillKey, str]

    @property
    def year(self) -> DeliveryYear:
        return DeliveryYear.of(self.window.start)


def facts_of(
    view: LedgerView,
    settlement: Settlement,
    audit: Audit,
    findings: list[Finding],
    invoices: list[Pair],
) -> YearFacts:
    question, wants, by_month = view.question, view.filters.wants, audit.totals.by_month
    amounts = {
        month: {key: cents for key, cents in by_month.get(month, {}).items() if wants(key)}
        for month in settlement.window.months()
    }
    prices = [
        (today.day, price)
        for today in audit.days
        for price in today.prices
        if question.zone in (None, price.zone)
    ]
    return YearFacts(
        question,
        settlement.window,
        settlement.book.is_market,
        audit.totals.digest(),
        amounts,
        _position_runs(view, settlement),
        prices,
        _units(view, settlement),
        _frr_added(view.question, settlement),
        audit.balances,
        findings,
        invoices,
        disputes_by_line(view.in_force),
    )


def _position_runs(view: LedgerView, settlement: Settlement) -> list[PositionRun]:
    """A run ends only where one of its own figures changes."""
    runs: list[PositionRun] = []
    for period, resource, position in held(settlement, view.filters):
        run = PositionRun(period, resource, position.party, position_figures(position))
        if runs and runs[-1][1:] == run[1:] and runs[-1].period.end + ONE_DAY == period.start:
            run = run._replace(period=Period(runs.pop().period.start, period.end))
        runs.append(run)
    return runs


def _units(view: LedgerView, settlement: Settlement) -> dict[Unit, dict[str, Any]]:
    emergencies = settlement.emergencies
    if not emergencies or not emergencies.days:
        return {}
    names = [column.name for column in TOTAL_COLUMNS]
    figures = unit_figures(view.filters, settlement, emergencies)
    return {unit: dict(zip(names, values, strict=True)) for unit, values in figures}


def _frr_added(question: Question, settlement: Settlement) -> dict[str, Fraction]:
    """The MW are netted over a whole party, so a resource or a zone has no part of them."""
    emergencies = settlement.emergencies
    if not emergencies or question.resource or question.zone:
        return {}
    added = frr_added_mw(emergencies, settlement.units, settlement.window)
    return {party: mw for party, mw in added.items() if mw and question.party in (None, party)}


def summed_runs(runs: Iterable[PositionRun], window: Period) -> list[tuple[Period, list[Fraction]]]:
    """SUMMED_FIGURES over all the positions, for each run of days on which none changes."""
    changes: dict[date, list[Fraction]] = defaultdict(lambda: [ZERO] * len(SUMMED_FIGURES))
    for run in runs:
        for place, name in enumerate(SUMMED_FIGURES):
            if mw := run.figures[name]:
                changes[run.period.start][place] += mw
                changes[run.period.end + ONE_DAY][place] -= mw
    days = {window.start, window.end + ONE_DAY, *(day for day, by in changes.items() if any(by))}
    totals, summed = [ZERO] * len(SUMMED_FIGURES), []
    for start, after in pairwise(sorted(days)):
        totals = [mw + change for mw, change in zip(totals, changes[start], strict=True)]
        summed.append((Period(start, after - ONE_DAY), totals))
    return summed
