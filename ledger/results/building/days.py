"""Puts what a settlement works out into the results database, in place of what it held."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from events.calendar import Month, Period
from ledger.reports.cells import figure_text
from ledger.results import layout
from ledger.results.building.writing import ResultsWriter
from ledger.results.file import decoded
from ledger.results.layout import NOBODY, Stored, Table
from ledger.results.settled import (
    balance_rows,
    balanced_days,
    held,
    position_figures,
    price_row,
)
from ledger.results.source import Filters
from ledger.results.stored import summed
from projections.lines import Line
from projections.load.day import Day
from projections.settlement import Settlement

Run = tuple[Period, str, Stored]  # its days, its party and its other cells
Days = tuple[int, int]  # the first and the last, within a month


class _MonthRows:
    """One table's rows for one month. Those alike on days that touch are made one."""

    def __init__(self) -> None:
        self._days: dict[str, dict[Stored, list[Days]]] = defaultdict(dict)

    def add(self, party: str, first: int, last: int, cells: Stored) -> None:
        self._days[party].setdefault(cells, []).append((first, last))

    def by_party(self) -> dict[str, list[Stored]]:
        return {
            party: [days + cells for cells, runs in own.items() for days in _joined(runs)]
            for party, own in self._days.items()
        }


def _joined(runs: list[Days]) -> list[Days]:
    if len(runs) == 1:
        return runs
    joined: list[Days] = []
    for first, last in sorted(runs):
        if joined and joined[-1][1] + 1 == first:
            first = joined.pop()[0]
        joined.append((first, last))
    return joined


def fill_days(file: ResultsWriter, settlement: Settlement, *, with_positions: bool) -> None:
    """A month at a time, as a year's rows would not fit in memory."""
    standing = {layout.LINES.name: list(_line_runs(settlement))}
    tables = [layout.LINES, layout.PRICES, layout.BALANCES]
    if with_positions:
        standing[layout.POSITIONS.name] = list(_position_runs(settlement))
        tables.append(layout.POSITIONS)
    for month, days in groupby(balanced_days(settlement), lambda each: Month.of(each[0].day)):
        fresh = month.period.overlap(settlement.window) or month.period
        rows = {table.name: _kept(file, table, month, fresh) for table in tables}
        for name, runs in standing.items():
            for period, party, cells in runs:
                if period.start <= fresh.end and fresh.start <= period.end:
                    first, last = max(period.start, fresh.start), min(period.end, fresh.end)
                    rows[name].add(party, first.day, last.day, cells)
        for today, pools in days:
            _add_lines(rows[layout.LINES.name], today)
            prices = [price_row(today.day, price) for price in today.prices]
            _add_rows(rows[layout.PRICES.name], layout.PRICES, today.day, prices)
            balances = balance_rows(today.day, pools)
            _add_rows(rows[layout.BALANCES.name], layout.BALANCES, today.day, balances)
        for table in tables:
            _write(file, table, month, rows.pop(table.name).by_party())


def _kept(file: ResultsWriter, table: Table, month: Month, fresh: Period) -> _MonthRows:
    """What the file holds for the month's other days."""
    rows, start, end = _MonthRows(), fresh.start.day, fresh.end.day
    if fresh != month.period:
        for party, content in file.read(table, str(month.period.start)).items():
            for row in decoded(content):
                if row[0] < start:
                    rows.add(party, row[0], min(row[1], start - 1), row[2:])
                if row[1] > end:
                    rows.add(party, max(row[0], end + 1), row[1], row[2:])
    return rows


def _write(file: ResultsWriter, table: Table, month: Month, rows: dict[str, list[Stored]]) -> None:
    span = str(month.period.start)
    file.replace(table, span, rows)
    if table is layout.LINES:
        totals = {party: summed(own, month.period) for party, own in rows.items()}
        file.replace(layout.TOTALS, span, totals)


def _line_cells(line: Line) -> Stored:
    return *line[1:5], figure_text(line.mw), figure_text(line.rate), line.cents


def _line_runs(settlement: Settlement) -> Iterator[Run]:
    return ((days, line.party, _line_cells(line)) for days, line in settlement.runs if line.cents)


def _position_runs(settlement: Settlement) -> Iterator[Run]:
    for days, name, position in held(settlement, Filters()):
        yield days, position.party, (name, *map(figure_text, position_figures(position).values()))


def _add_lines(rows: _MonthRows, today: Day) -> None:
    day = today.day.day
    for line in today.others:
        if line.cents:
            rows.add(line.party, day, day, _line_cells(line))
    # Straight from the columns, as `today.lines` would take twice as long.
    for item, accounts, mws, amounts, rates in today.billed:
        texts = {zone: figure_text(rate) for zone, rate in rates.items()}
        for (party, zone), mw, cents in zip(accounts, mws, amounts, strict=True):
            if cents:
                cells = item, None, zone, None, figure_text(mw), texts[zone], cents
                rows.add(party, day, day, cells)


def _add_rows(rows: _MonthRows, table: Table, day: date, shown: Iterable[Sequence[Any]]) -> None:
    for row in shown:
        rows.add(NOBODY, day.day, day.day, layout.stored(table.kept[2:], row[1:]))
