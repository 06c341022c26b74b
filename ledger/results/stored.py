"""The rows of the reports, from the results database.

Each method reads and checks all that it needs before it returns, or raises Unusable.
"""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from events.calendar import Month, Period
from ledger.reports.model import ReportRow
from ledger.results import layout
from ledger.results.file import ResultsFile, Unusable, decoded
from ledger.results.layout import Stored, Table
from ledger.results.notes import Notes
from ledger.results.source import Filters, Rows, Totals
from ledger.results.stored_days import DailyRows, Order
from projections.book import Book
from projections.core.findings import Finding
from projections.items import POOLS, Billing
from projections.totals import LineKey, item_order


class StoredResults:
    def __init__(self, file: ResultsFile, book: Book, window: Period, filters: Filters) -> None:
        self._file, self.window, self._filters = file, window, filters
        self._notes = notes_of(file, book.period)
        self._noticed = self._notes.within(book, window, filters.party)

    def findings(self) -> list[Finding]:
        return self._noticed.findings

    def named(self) -> tuple[set[str], set[str]]:
        return self._noticed.served, self._noticed.rated

    def _as_part_of_the_year(self) -> None:
        """For a report that settles less than the lines need, and so might notice less."""
        if self._noticed.findings:
            raise Unusable("the warnings may be about what this report does not show")

    def totals(self) -> Totals:
        return stored_totals(self._file, self.window, self._filters.party)

    def billed_later(self, ways: Collection[Billing]) -> Totals:
        self._as_part_of_the_year()
        return self.totals()

    def lines(self) -> Rows:
        def order(party: str, row: Stored) -> Any:
            return party, item_order(row[2]), row[3] or "", row[4] or "", row[5] or ""

        wants = self._filters.wants
        return self._daily(layout.LINES, order, lambda party, row: wants(_line_key(party, row[2:])))

    def positions(self) -> Rows:
        self._as_part_of_the_year()
        if self._filters.resource is not None or self._filters.zone is not None:
            raise Unusable("it does not know a resource's owners or its zone")
        return self._daily(layout.POSITIONS, lambda party, row: (row[2], party))

    def prices(self) -> list[ReportRow]:
        self._as_part_of_the_year()
        rows = self._daily(layout.PRICES, lambda _, row: row[2])
        return [row for row in rows() if self._filters.zone in (None, row[1])]

    def balances(self) -> list[ReportRow]:
        return list(self._daily(layout.BALANCES, lambda _, row: POOLS.index(row[2]))())

    def _daily(
        self, table: Table, order: Order, wanted: Callable[[str, Stored], bool] = lambda *_: True
    ) -> Rows:
        months = [
            (days, self._file.read(table, str(month.period.start), self._filters.party))
            for month, days in self.window.by_month().items()
        ]
        return DailyRows(table, months, order, wanted)

    def performance(self, by: str) -> Rows | None:
        from ledger.results.stored_performance import StoredPerformance

        self._as_part_of_the_year()
        if self._filters.zone is not None or (by != "interval" and self._notes.sums_are_warned_of):
            raise Unusable("it knows neither the resources' zones nor the warnings of their sums")
        stored = StoredPerformance(self._file, self.window, self._filters, self._notes.aggregates)
        if not stored.has_intervals:
            return None
        return stored.intervals() if by == "interval" else stored.sums(by)


def _line_key(party: str, cells: Stored) -> LineKey:
    return party, cells[0], cells[1], cells[2], cells[3]


def notes_of(file: ResultsFile, year: Period) -> Notes:
    for (text,) in file.rows(layout.NOTES, str(year.start)):
        return Notes.parse(text)
    raise Unusable("it does not hold this year")


def stored_totals(file: ResultsFile, window: Period, party: str | None = None) -> Totals:
    totals: dict[Month, dict[LineKey, int]] = {}
    for month, days in window.by_month().items():
        is_whole, totals[month] = days == month.period, {}
        table = layout.TOTALS if is_whole else layout.LINES
        for whose, content in file.read(table, str(month.period.start), party).items():
            rows = decoded(content) if is_whole else summed(decoded(content), days)
            totals[month].update((_line_key(whose, row), row[-1]) for row in rows)
    return totals


def summed(lines: list[Stored], days: Period) -> list[Stored]:
    """One party's lines of one month, over some of its days, as rows of the totals."""
    totals, first, last = Counter[Stored](), days.start.day, days.end.day
    for row in lines:
        if (count := min(row[1], last) - max(row[0], first) + 1) > 0:
            totals[row[2:6]] += row[-1] * count
    return [(*key, cents) for key, cents in totals.items()]
