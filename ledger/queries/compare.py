"""Holds invoice lines against the computed month."""

import re
from collections import defaultdict
from decimal import Decimal

from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, DeliveryYear, Month, Period
from events.kinds import number
from events.wording import first_names
from ledger.errors import LedgerError
from ledger.queries.billing import billed_in
from ledger.queries.question import LedgerView, Question, asking, check_item, described, totals_of
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from ledger.selection import parsed
from projections.book import Book
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.core.working import Fraction
from projections.items import ITEMS, Billing
from projections.totals import by_party_and_item, item_order

Amounts = dict[tuple[str, Month, str], int]  # by party, month and item

_PARTIES_SHOWN = 5

COLUMNS = [
    *map(Column, ("party", "month", "item")),
    *money_columns("computed", "invoiced", "difference"),
    Column("status"),
]


def compare(
    question: Question, within: Decimal | str = "0", *, ignore_unmatched: bool = False
) -> Report:
    tolerance: Decimal = parsed("--tolerance", within, number(0).parse)
    with asking(question, None) as view:
        warnings = _adjustments_elsewhere(view)
        invoiced = _invoiced(view, warnings)
        # An unmatched line can be asked for by its name on the invoice.
        check_item(question.item, dict.fromkeys([*ITEMS, *(key[2] for key in invoiced)]))
        bills = {key[:2] for key in invoiced}
        months = sorted({month for _, month in bills})
        everyone = _computed(view, months, warnings)
        warnings += _without_invoices(view, {key[:2] for key in everyone} - bills)
        computed = {key: cents for key, cents in everyone.items() if key[:2] in bills}
        rows: list[ReportRow] = []
        differing = 0
        for key in sorted({*computed, *invoiced}, key=lambda key: (*key[:2], item_order(key[2]))):
            party, month, item = key
            ours, theirs = computed.get(key), invoiced.get(key)
            difference = money((theirs or 0) - (ours or 0))
            status = _status(item, ours, theirs, abs(difference) <= tolerance)
            if question.item in (None, item):
                rows.append(
                    (party, str(month), item, money(ours), money(theirs), difference, status)
                )
                differing += abs(difference) > tolerance and not (
                    ignore_unmatched and item not in ITEMS
                )
        span = question.period or Period(months[0].period.start, months[-1].period.end)
        verdict = f"{differing:,} of {len(rows):,} lines differ" if differing else "no difference"
        return Report(
            view.title("Invoices against the ledger", span),
            COLUMNS,
            lambda: rows,
            warnings + view.warnings(),
            [("Result", verdict + (f" by more than ${tolerance:,}" if tolerance else ""))],
            failed=bool(differing),
        )


def _status(item: str, ours: int | None, theirs: int | None, close_enough: bool) -> str:
    if item not in ITEMS:
        return "unmatched"
    if close_enough:
        return "ok"
    return "not computed" if ours is None else "not invoiced" if theirs is None else "differs"


def _adjustments_elsewhere(view: LedgerView) -> list[str]:
    """Lines on the period's invoices that this comparison does not check."""
    party, period = view.question.party, view.question.period or ALL_TIME
    lines = (entry.event for entry in view.in_force.entries(InvoiceReceived, ALL_TIME))
    months = {
        (line.month, line.for_month)
        for line in lines
        if party in (None, line.party)
        and line.for_month
        and period.overlap(line.month.period)
        and not period.overlap(line.period)
    }
    return [
        f"the invoice for {month} has adjustments for {concerned}, which count toward that month; "
        f"check them with --month {concerned}"
        for month, concerned in sorted(months)
    ]


def _without_invoices(view: LedgerView, unbilled: set[tuple[str, Month]]) -> list[str]:
    """In a company's own year, every party should have one. In a market's, few will."""
    own = [year for year in view.years if not Book(view.in_force, year).is_market]
    wanted = sorted(
        (party, month)
        for party, month in unbilled
        if view.question.party in (None, party) and DeliveryYear.of(month.period.start) in own
    )
    warnings = []
    for month, keys in sorted(grouped(wanted, lambda key: key[1]).items()):
        names = first_names([party for party, _ in keys], _PARTIES_SHOWN)
        warnings.append(f"not compared, for want of an invoice for {month}: {names}")
    return warnings


def _invoiced(view: LedgerView, warnings: list[str]) -> Amounts:
    """An adjustment counts toward the month that it concerns."""
    question = view.question
    invoiced: Amounts = defaultdict(int)
    for entry in view.in_force.entries(InvoiceReceived, question.period or ALL_TIME):
        line = entry.event
        if question.party in (None, line.party):
            key = line.party, line.for_month or line.month, _item(line.item)
            invoiced[key] += to_cents(Fraction(line.amount))
    if not invoiced:
        view.explain_emptiness()
        if question.period:
            view.windows()
        whose = f" for {question.party}" if question.party else ""
        when = f" in {described(question.period)}" if question.period else ""
        if warnings:
            raise LedgerError(f"there are only adjustments{whose}{when}: {'; '.join(warnings)}")
        raise LedgerError(
            f"no invoice{whose}{when} is in the ledger; append invoice_received lines"
        )
    return dict(invoiced)


def _item(name: str) -> str:
    """'Non-Performance Charge' is non_performance_charge. Other names stay as they are."""
    plain = re.sub(r"[\s_-]+", "_", name.casefold())
    return plain if plain in ITEMS else name


def _computed(view: LedgerView, months: list[Month], warnings: list[str]) -> Amounts:
    computed: Amounts = defaultdict(int)
    for month in months:
        if (year := DeliveryYear.of(month.period.start)) not in view.years:
            warnings.append(f"{year} is not open, so none of the days of {month} is computed")
            continue
        for (party, item), cents in by_party_and_item(
            totals_of([view.settle(month.period)])
        ).items():
            if ITEMS[item].billed is Billing.AS_ACCRUED:
                computed[party, month, item] = cents
    for each in billed_in(view, months):
        computed[each.party, each.month, each.item] += each.cents
    return computed
