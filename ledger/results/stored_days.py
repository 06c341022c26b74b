"""Stored runs of days, as a report's row for each day."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from operator import call, itemgetter
from typing import Any, TypeVar

from events.calendar import Period
from ledger.reports.cells import money_text
from ledger.reports.model import CsvOf, QuickRows, ReportRow
from ledger.results import layout
from ledger.results.columns import PARTY
from ledger.results.file import decoded
from ledger.results.layout import Stored, Table

T = TypeVar("T")
Order = Callable[[str, Stored], Any]  # of a party's row among a day's


class DailyRows(QuickRows):
    """A month at a time is decoded, as a year would not fit in memory."""

    def __init__(
        self,
        table: Table,
        months: list[tuple[Period, dict[str, bytes]]],
        order: Order,
        wanted: Callable[[str, Stored], bool],
    ) -> None:
        self._months, self._order, self._wanted = months, order, wanted
        kept = table.kept[2:]
        self._units = [column.unit for column in table.shown[1:]]
        self._read = layout.reader(kept)
        self._in_order = itemgetter(*map([PARTY, *kept].index, table.shown[1:]))

    def __call__(self) -> Iterator[ReportRow]:
        for day, rows in self._by_day(self._cells):
            yield from map((day,).__add__, rows)

    def csv(self, csv_of: CsvOf) -> Iterator[str]:
        """Figures are stored as CSV has them, and a run is written out once for all its days."""
        ways: dict[str, Callable[[Any], str]] = {
            "text": cache(lambda cell: csv_of([cell])),
            "money": money_text,
        }
        writers = [ways.get(unit, lambda text: text or "") for unit in self._units]

        def line(party: str, row: Stored) -> str:
            return ",".join(map(call, writers, self._in_order((party, *row))))

        for day, lines in self._by_day(line):
            if lines:
                yield f"{day}," + f"\n{day},".join(lines) + "\n"

    def _cells(self, party: str, row: Stored) -> Stored:
        cells: Stored = self._in_order((party, *self._read(row)))
        return cells

    def _by_day(self, shown: Callable[[str, Stored], T]) -> Iterator[tuple[date, list[T]]]:
        for days, parts in self._months:
            first, last = days.start.day, days.end.day
            runs = [
                (party, row)
                for party, content in parts.items()
                for row in decoded(content)
                if row[0] <= last and first <= row[1] and self._wanted(party, row)
            ]
            by_day: list[list[T]] = [[] for _ in range(last + 1)]
            for party, row in sorted(runs, key=lambda run: self._order(*run)):
                cells = shown(party, row[2:])
                for own in by_day[row[0] : row[1] + 1]:
                    own.append(cells)
            yield from ((day, by_day[day.day]) for day in days.days())
