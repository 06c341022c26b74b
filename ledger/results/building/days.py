"""Puts a settlement's days into the results database, in place of what it held for them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any

from events.calendar import Month, Period
from ledger.reports.cells import figure_text
from ledger.results import layout
from ledger.results.building.months import MonthRows, StoredRun
from ledger.results.building.writing import ResultsWriter
from ledger.results.layout import NOBODY, Stored
from ledger.results.settled import balance_rows, held, position_figures, price_row
from ledger.results.source import Filters, tracked
from ledger.results.stored import summed
from projections.lines import Line, Run
from projections.load.day import Day
from projections.reach import LOAD_ITEMS
from projections.settlement import Settlement
from projections.totals import Balance, with_balances

Balanced = Iterable[tuple[Day, list[Balance]]]


def fill_days(file: ResultsWriter, settlement: Settlement, *, with_positions: bool) -> None:
    """A month at a time, as a year's rows would not fit in memory."""
    runs = [(days, x.party, _line_cells(x)) for days, x in settlement.runs if x.cents]
    positions = list(_position_runs(settlement)) if with_positions else None
    for fresh, days in _months(settlement, settlement.days()):
        lines = MonthRows(file, layout.LINES, fresh)
        lines.add_runs(runs)
        _fill_month(file, fresh, lines, days)
        if positions is not None:
            rows = MonthRows(file, layout.POSITIONS, fresh)
            rows.add_runs(positions)
            rows.write()


def fill_load(file: ResultsWriter, settlement: Settlement) -> None:
    """Where only load has changed, the other lines that the file holds serve again as they are."""
    months = {
        fresh: MonthRows(file, layout.LINES, fresh, stays=lambda row: row[2] not in LOAD_ITEMS)
        for fresh in settlement.window.by_month().values()
    }
    settlement.runs = [run for lines in months.values() for run in _runs_of(lines)]
    for fresh, days in _months(settlement, settlement.days(emergencies=False)):
        _fill_month(file, fresh, months.pop(fresh), days)


def _runs_of(lines: MonthRows) -> Iterator[Run]:
    for days, party, (item, resource, zone, lda, _, _, cents) in lines.staying():
        yield days, Line(party, item, resource, zone, lda, cents)


def _months(settlement: Settlement, days: Iterable[Day]) -> Iterator[tuple[Period, Balanced]]:
    window, parts = settlement.window, settlement.window.by_month()
    balanced = with_balances(settlement.runs, window, tracked(settlement, days), settlement.pools)
    for month, own in groupby(balanced, lambda each: Month.of(each[0].day)):
        yield parts[month], own


def _fill_month(file: ResultsWriter, fresh: Period, lines: MonthRows, days: Balanced) -> None:
    prices, balances = (MonthRows(file, t, fresh) for t in (layout.PRICES, layout.BALANCES))
    for today, pools in days:
        _add_lines(lines, today)
        _add_rows(prices, today.day, (price_row(today.day, price) for price in today.prices))
        _add_rows(balances, today.day, balance_rows(today.day, pools))
    prices.write()
    balances.write()
    month = Month.of(fresh.start).period
    totals = {party: summed(own, month) for party, own in lines.write().items()}
    file.replace(layout.TOTALS, str(month.start), totals)


def _line_cells(line: Line) -> Stored:
    return *line[1:5], figure_text(line.mw), figure_text(line.rate), line.cents


def _position_runs(settlement: Settlement) -> Iterator[StoredRun]:
    for days, name, position in held(settlement, Filters()):
        yield days, position.party, (name, *map(figure_text, position_figures(position).values()))


def _add_lines(rows: MonthRows, today: Day) -> None:
    day = today.day.day
    for line in today.others:
        if line.cents:
            rows.add(line.party, day, day, _line_cells(line))
    # Straight from the columns, as `today.lines` would take twice as long.
    for billed in today.billed:
        item, rates = billed.item, {zone: figure_text(x) for zone, x in billed.rates.items()}
        for (party, zone), mw, cents in zip(billed.accounts, billed.mws, billed.cents, strict=True):
            if cents:
                cells = item, None, zone, None, figure_text(mw), rates[zone], cents
                rows.add(party, day, day, cells)


def _add_rows(rows: MonthRows, day: date, shown: Iterable[Sequence[Any]]) -> None:
    for row in shown:
        rows.add(NOBODY, day.day, day.day, layout.stored(rows.table.kept[2:], row[1:]))
