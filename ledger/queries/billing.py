"""The monthly instalments in which performance charges and bonuses are billed."""

from collections.abc import Collection
from typing import NamedTuple

from events.calendar import DeliveryYear, Month
from events.performance import PaiRecorded
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow
from projections.billing import billing_months, instalments
from projections.book import Book
from projections.totals import MonthTotals, by_party_and_item, item_order

COLUMNS = [*map(Column, ("month", "party", "item", "accrued_in")), Column("amount", "money", True)]


class Instalment(NamedTuple):
    month: Month
    party: str
    item: str
    accrued_in: Month
    cents: int


def instalments_of(view: LedgerView, year: DeliveryYear) -> list[Instalment]:
    """Of everything that accrued in a year. The last may be billed in the next."""
    settlement, totals = view.settle(year.period), MonthTotals()
    if emergencies := settlement.emergencies:
        for day in emergencies.days:
            totals.add_lines(day, emergencies.lines(day))
    rules, wants = settlement.book.rules, view.question.wants
    return [
        Instalment(month, party, item, accrued_in, part)
        for accrued_in, by_line in totals.by_month.items()
        for (party, item), cents in by_party_and_item(by_line).items()
        if wants((party, item, None, None, None))
        for month, part in instalments(cents, accrued_in, rules).items()
    ]


def billed_in(view: LedgerView, months: Collection[Month]) -> list[Instalment]:
    log, billed = view.in_force.log, list[Instalment]()
    for year in view.years:
        # Only a year with an interval that one of these months can bill needs settling.
        accrued = {Month.of(day) for day in log.first_days(PaiRecorded, year.period)}
        rules = Book(view.in_force, year).rules
        if any(month in months for each in accrued for month in billing_months(each, rules)):
            billed += [each for each in instalments_of(view, year) if each.month in months]
    return billed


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
        return Report(view.title("Performance billing"), COLUMNS, lambda: rows, view.warnings())
