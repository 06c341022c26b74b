"""The reports with rows for each day: positions, lines, prices and reconcile."""

from collections.abc import Iterator, Sequence

from ledger.queries.question import LedgerView, Question, asking
from ledger.reports.model import Column, InTurn, QuickRows, Report, ReportRow
from ledger.results.columns import BALANCE_COLUMNS, LINE_COLUMNS, position_columns, price_columns
from ledger.results.source import Rows


def _in_turn(view: LedgerView, years: Sequence[Rows]) -> Rows:
    def rows() -> Iterator[ReportRow]:
        for year in years:
            yield from year()

    if next(rows(), None) is None:
        view.explain_emptiness()
    quick = [year for year in years if isinstance(year, QuickRows)]
    return InTurn(quick) if len(quick) == len(years) else rows


def positions(question: Question) -> Report:
    with asking(question, warm=question.resource is None) as view:
        period = view.period
        in_force = view.in_force_for_resource()
        rows = _in_turn(view, view.each_year(lambda results: results.positions(), in_force))
        columns = position_columns(one_day=period.day_count == 1)
        return Report(view.title("Positions"), columns, rows, view.warnings())


def lines(question: Question) -> Report:
    with asking(question, warm=True) as view:
        rows = _in_turn(view, view.each_year(lambda results: results.lines()))

        def compact_rows() -> Iterator[ReportRow]:
            for day, party, item, resource, zone, lda, mw, rate, amount in rows():
                yield day, party, item, resource or zone or lda, mw, rate, amount

        title = view.title("Lines")
        compact = Report(title, [*LINE_COLUMNS[:3], Column("for"), *LINE_COLUMNS[6:]], compact_rows)
        return Report(title, LINE_COLUMNS, rows, view.warnings(), compact=compact)


def prices(question: Question) -> Report:
    with asking(question, warm=True) as view:
        rows = [row for year in view.each_year(lambda results: results.prices()) for row in year]
        columns = price_columns(one_day=view.period.day_count == 1)
        return Report(view.title("Zonal prices"), columns, lambda: rows, view.warnings())


def reconcile(question: Question) -> Report:
    with asking(question, warm=True) as view:
        rows = [row for year in view.each_year(lambda results: results.balances()) for row in year]
        warnings = [
            f"{book.year} is a participant year: it holds one company's lines, "
            "so its pools are not expected to balance"
            for book in map(view.book, view.windows())
            if not book.is_market
        ]
        warnings += view.warnings()
        return Report(view.title("Reconciliation"), BALANCE_COLUMNS, lambda: rows, warnings)
