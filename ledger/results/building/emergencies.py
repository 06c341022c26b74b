"""Puts a year's emergencies into the results database."""

from collections import defaultdict
from itertools import count

import numpy as np

from ledger.progress import track
from ledger.reports.cells import cell_text, figure_text
from ledger.results import layout
from ledger.results.assessed import deficiencies_waived, figure_texts, performance_rows, units_of
from ledger.results.building.writing import ResultsWriter
from ledger.results.columns import PARTY
from ledger.results.layout import NOBODY, Stored
from ledger.results.source import Filters
from projections.performance.columns.results import interval_figures
from projections.performance.emergencies import Emergencies
from projections.settlement import Settlement

_INTERVALS_IN_A_SPAN = 12  # a whole day's rows would not fit in memory
_MOST_INTERVALS_IN_A_YEAR = 10**8


def fill_emergencies(file: ResultsWriter, settlement: Settlement, *, intervals: bool) -> None:
    """`settlement` is of a whole year. Without `intervals`, only their totals are written."""
    year = settlement.window
    for by, table in layout.PERFORMANCE_BY.items():
        at, rows = table.shown.index(PARTY), defaultdict(list)
        for row in (performance_rows([settlement], Filters(), by) or list)():
            rows[str(row[at])].append(layout.stored(table.kept, (*row[:at], *row[at + 1 :])))
        file.replace(table, str(year.start), rows)
    units: dict[str, list[Stored]] = defaultdict(list)
    for unit in sorted(units_of(settlement)):
        units[unit.party].append((unit.resource,))
    file.replace(layout.UNITS, str(year.start), units)
    waived: dict[str, list[Stored]] = defaultdict(list)
    for unit, days, cents in deficiencies_waived(settlement):
        waived[unit.party].append((unit.resource, *map(str, days), cents))
    file.replace(layout.WAIVED, str(year.start), waived)
    if intervals:
        written = set()
        if settlement.emergencies:
            written = _fill_intervals(file, settlement.emergencies, year.start.year)
        for table in layout.INTERVALS, layout.PERFORMANCE:
            for span in set(file.spans_in(table, year)) - written:
                file.replace(table, span, {})


def _fill_intervals(file: ResultsWriter, emergencies: Emergencies, year: int) -> set[str]:
    """Returns the spans that it wrote."""
    batches = {
        f"{day}/{first:05}": (settled, range(first, len(settled.intervals))[:_INTERVALS_IN_A_SPAN])
        for day, settled in emergencies.days.items()
        for first in range(0, len(settled.intervals), _INTERVALS_IN_A_SPAN)
    }
    everyone = np.arange(len(emergencies.roster.units))
    ids = count(year * _MOST_INTERVALS_IN_A_YEAR)
    for span, (settled, numbers) in track(batches.items(), "Storing intervals", len(batches)):
        shared: list[Stored] = []
        rows: dict[str, list[Stored]] = defaultdict(list)
        for number, id in zip(numbers, ids, strict=False):
            interval, _, assessment, _ = settled.intervals[number]
            ratios = map(figure_text, (assessment.ratio, assessment.derived_ratio))
            start = cell_text(interval.start, "time")
            shared.append((id, start, *ratios, str(interval.area), interval.minutes))
            figures = interval_figures(emergencies, settled, number, everyone, figure_texts)
            for (resource, party, zone), cells in figures.items():
                rows[party].append((id, resource or None, *cells, zone or None))
        file.replace(layout.INTERVALS, span, {NOBODY: shared})
        file.replace(layout.PERFORMANCE, span, rows)
    return set(batches)
