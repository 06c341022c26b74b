"""What is billed after it accrues: performance in instalments, and tests in one sum."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from events.calendar import DeliveryYear, Month
from events.performance import PaiRecorded
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow
from projections.billing import IN_ONE_SUM, billing_months, instalments, sums_of
from projections.book import Book
from projections.items import ITEMS, Billing
from projections.totals import by_party_and_item, item_order

_LATER = IN_ONE_SUM | {Billing.IN_INSTALMENTS}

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
    totals = view.results(year.period, lambda results: results.billed_later(ways))
    rules, wants = view.book(year.period).rules, view.filters.wants
    return [
        Instalment(month, party, item, accrued_in, part)
        for accrued_in, by_line in sorted(totals.items())
        for (party, item), cents in by_party_and_item(by_line).items()
        if ITEMS[item].billed in ways and wants((party, item, None, None, None))
        for month, part in instalments(cents, accrued_in, rules, ITEMS[item].billed).items()
    ]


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

    if ways := {way for way in IN_ONE_SUM if is_due(way, [year.period.start])}:
        ways &= sums_of(book)
    if is_due(Billing.IN_INSTALMENTS, view.in_force.log.first_days(PaiRecorded, year.period)):
        ways.add(Billing.IN_INSTALMENTS)
    return ways


def billing(question: Question) -> Report:
    """A whole delivery year gives all that accrued in it; other periods, what their months bill."""
    with asking(question, warm=True) as view:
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
