"""Holds invoice lines against the computed month."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, DeliveryYear, Month, Period
from events.kinds import number
from events.wording import counted, first_names
from ledger.disputes.register import disputes_by_line
from ledger.errors import LedgerError
from ledger.queries.causes.footnotes import footnotes, table_above
from ledger.queries.invoices import matching
from ledger.queries.invoices.billed import Bills, is_open
from ledger.queries.invoices.hints import hints_for
from ledger.queries.invoices.matching import Invoiced, Pair, invoice_lines, pairs_of
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import LedgerView, Question, asking, check_item, described
from ledger.reports.model import Column, Report, ReportRow
from ledger.selection import parsed
from projections.book import Book
from projections.core.facts import grouped
from projections.core.working import Fraction
from projections.items import ITEMS

_PARTIES_SHOWN = 5

COLUMNS = [*matching.COLUMNS, Column("dispute"), Column("hint")]


def compare(
    question: Question, within: Decimal | str = "0", *, ignore_unmatched: bool = False
) -> Report:
    tolerance: Decimal = parsed("--tolerance", within, number(0).parse)
    cents = Fraction(tolerance) * 100
    with asking(question, None, warm=True) as view:
        warnings = _adjustments_elsewhere(view)
        invoiced = _invoiced(view, warnings)
        # An unmatched line can be asked for by its name on the invoice.
        check_item(question.item, dict.fromkeys([*ITEMS, *(key.item for key in invoiced)]))
        bills = Bills(view, (key.month for key in invoiced))
        everything = pairs_of(bills, invoiced)
        warnings += _not_compared(bills, invoiced) + view.warnings()
        pairs = [pair for pair in everything if question.item in (None, pair.key.item)]
        beyond = [pair for pair in pairs if abs(pair.difference) > cents]
        hints = hints_for(beyond, everything, bills, invoiced)
        disputes = disputes_by_line(view.in_force)
        rows = [(*pair.row(cents), disputes.get(pair.key), hints.get(pair.key)) for pair in pairs]
        count = sum(pair.is_matched or not ignore_unmatched for pair in beyond)
        verdict = f"{count:,} of {len(rows):,} lines differ" if count else "no difference"
        verdict += f" by more than ${tolerance:,}" if tolerance else ""
        span = question.period or Period(bills.months[0].period.start, bills.months[-1].period.end)
        title = view.title("Invoices against the ledger", span)
        summary = [*_totals(pairs), ("Result", verdict)]
        report = Report(title, COLUMNS, lambda: rows, warnings, summary, failed=bool(count))
        report.drawn = lambda: _drawn(report, pairs, rows)
        return report


def _totals(pairs: Sequence[Pair]) -> Iterator[tuple[str, str]]:
    """The ledger has no figure for an unmatched line, so it is no part of the difference."""
    if matched := matching.differing(pairs):
        yield "Difference", matching.net_difference(matched)
    if unmatched := [pair.difference for pair in pairs if not pair.is_matched]:
        lines = counted(len(unmatched), "line")
        yield "Unmatched", f"{in_dollars(sum(unmatched))} in {lines}, left out of the totals"


def _drawn(report: Report, pairs: Sequence[Pair], rows: Sequence[ReportRow]) -> Iterator[str]:
    matched, unmatched, hints = [], [], []
    for pair, row in zip(pairs, rows, strict=True):
        *_, dispute, hint = row
        if pair.is_matched:
            matched.append(row)
        else:
            disputed = f" (dispute {dispute})" if dispute else ""
            unmatched.append(f"{pair.key}: {in_dollars(pair.difference)}{disputed}")
        if hint:
            hints.append(f"{pair.key}: {hint}")
    notes = footnotes("Invoice lines that are unmatched", unmatched) + footnotes("Hints", hints)
    return table_above(report, matched, notes)


def _not_compared(bills: Bills, invoiced: Invoiced) -> list[str]:
    unopened = [
        f"{DeliveryYear.of(month.period.start)} is not open, "
        f"so none of the days of {month} is computed"
        for month in bills.months
        if not is_open(bills.view, month)
    ]
    computed = {key[:2] for key in (*bills.as_accrued, *bills.later)}
    return unopened + _without_invoices(bills.view, computed - {key[:2] for key in invoiced})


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


def _invoiced(view: LedgerView, warnings: list[str]) -> Invoiced:
    question = view.question
    if not (invoiced := invoice_lines(view, question.period)):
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
    return invoiced
