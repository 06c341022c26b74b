"""What is billed after it accrues: performance in instalments, and tests in one sum."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from events.calendar import DeliveryYear, Month
from events.performance import PaiRecorded
from ledger.queries.question import LedgerView, Question, asking, tracked
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow
from projections.billing import billing_months, instalments
from projections.book import Book
from projections.items import ITEMS, Billing
from projections.pools import pools_of
from projections.totals import MonthTotals, by_party_and_item, item_order, settled_totals

_IN_ONE_SUM = frozenset({Billing.IN_JUNE, Billing.IN_AUGUST})
_LATER = _IN_ONE_SUM | {Billing.IN_INSTALMENTS}

COLUMNS = [*map(Column, ("month", "party", "item", "accrued_in")), Column("amount", "money", True)]


class Instalment(NamedTuple):
    month: Month
    party: str
    item: str
    accrued_in: Month
    cents: int


def instalments_of(
    view: LedgerView, year: DeliveryYear, ways: Collection[Billing] = _LATER
) -> list[Instalment]:
    """Of what accrued in a year, and is billed in these ways. Some is billed in the next."""
    settlement, totals = view.settle(year.period), MonthTotals()
    if any(way in ways for way in _sums_of(settlement.book)):
        totals = settled_totals(
            settlement.runs, tracked(settlement, settlement.days(emergencies=False))
        )
    if Billing.IN_INSTALMENTS in ways and (emergencies := settlement.emergencies):
        for day in emergencies.days:
            totals.add_lines(day, emergencies.lines(day))
    rules, wants = settlement.book.rules, view.question.wants
    return [
        Instalment(month, party, item, accrued_in, part)
        for accrued_in, by_line in totals.by_month.items()
        for (party, item), cents in by_party_and_item(by_line).items()
        if ITEMS[item].billed in ways and wants((party, item, None, None, None))
        for month, part in instalments(cents, accrued_in, rules, ITEMS[item].billed).items()
    ]


def _sums_of(book: Book) -> set[Billing]:
    """The months after a year in which it has something to bill in one sum."""
    pools = pools_of(book)
    return {item.billed for item in ITEMS.values() if item.pool in pools} & _IN_ONE_SUM


def billed_in(view: LedgerView, months: Collection[Month]) -> list[Instalment]:
    """All that these months bill of earlier ones. A year is settled only for what they bill."""
    billed = []
    for year in view.years:
        if ways := _ways_due(view, year, months):
            billed += [each for each in instalments_of(view, year, ways) if each.month in months]
    return billed


def _ways_due(view: LedgerView, year: DeliveryYear, months: Collection[Month]) -> set[Billing]:
    book = Book(view.in_force, year)

    def is_due(way: Billing, days: Iterable[date]) -> bool:
        accrued = {Month.of(day) for day in days}
        return any(m in months for each in accrued for m in billing_months(each, book.rules, way))

    if ways := {way for way in _IN_ONE_SUM if is_due(way, [year.period.start])}:
        ways &= _sums_of(book)
    if is_due(Billing.IN_INSTALMENTS, view.in_force.log.first_days(PaiRecorded, year.period)):
        ways.add(Billing.IN_INSTALMENTS)
    return ways


def billing(question: Question) -> Report:
    """A whole delivery year gives all that accrued in it; other periods, what their months bill."""
    with asking(question) as view:
        period = view.period
        if (year := DeliveryYear.of(period.start)) in view.years and year.period == period:
            found = instalments_of(view, year)
        elif not (found := billed_in(view, set(period.months()))):
            view.windows()
        if not found:
            view.explain_emptiness()
        found.sort(
            key=lambda each: (each.month, each.party, item_order(each.item), each.accrued_in)
        )
        rows: list[ReportRow] = [
            (str(each.month), each.party, each.item, str(each.accrued_in), money(each.cents))
            for each in found
        ]
        return Report(view.title("Billing"), COLUMNS, lambda: rows, view.warnings())
