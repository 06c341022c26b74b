"""The rows of `performance`, from the results database."""

from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from operator import itemgetter
from typing import Any

from events.calendar import DeliveryYear, Period
from ledger.reports.cells import money
from ledger.reports.model import ReportRow
from ledger.results import layout
from ledger.results.columns import INTERVAL_COLUMNS, PARTY
from ledger.results.file import ResultsFile, Unusable, decoded
from ledger.results.layout import (
    INTERVALS,
    PERFORMANCE,
    PERFORMANCE_BY,
    UNITS,
    WAIVED,
    Stored,
    Table,
)
from ledger.results.source import Filters, Rows


class StoredPerformance:
    def __init__(
        self, file: ResultsFile, window: Period, filters: Filters, aggregates: Mapping[str, str]
    ) -> None:
        """`aggregates` has that of each resource that is in one."""
        self._file, self._window, self._party = file, window, filters.party
        self._year = DeliveryYear.of(window.start).period
        self._spans = file.spans_in(INTERVALS, window)
        name = filters.resource
        self._resources = None if name is None else {name, aggregates.get(name, name)}

    @property
    def has_intervals(self) -> bool:
        return bool(self._spans)

    def _rows(self, table: Table) -> list[tuple[str, Stored]]:
        """The year's, each with its party. With a resource to look for, that is the first cell."""
        return [
            (party, row)
            for party, content in self._file.read(table, str(self._year.start), self._party).items()
            for row in decoded(content)
            if self._resources is None or row[0] in self._resources
        ]

    def sums(self, by: str) -> Rows:
        if self._spans != self._file.spans_in(INTERVALS, self._year):
            raise Unusable("it sums only all of a year's intervals")
        if by == "party" and self._resources:
            raise Unusable("its sums by resource are rounded")
        table, waived, rows = PERFORMANCE_BY[by], self._waived(by), list[ReportRow]()
        names = [column.name for column in table.shown[:-1]]
        read = layout.reader(table.kept)
        for party, row in self._rows(table):
            cells = dict(zip((column.name for column in table.kept), read(row), strict=True))
            # A deficiency may be waived on days that have no interval, and lie outside the window.
            cents = waived[party, row[0] if by == "resource" else None]
            cells |= {"party": party, "deficiency_waived": money(cents)}
            rows.append(tuple(cells[name] for name in names))
        rows.sort(key=lambda row: _unit(row[0], row[1], row[-1]) if by == "resource" else row[:1])
        return lambda: rows

    def _waived(self, by: str) -> Counter[tuple[str, str | None]]:
        cents = Counter[tuple[str, str | None]]()
        read = layout.reader(WAIVED.kept)
        for party, row in self._rows(WAIVED):
            resource, first, last, daily = read(row)
            if days := self._window.overlap(Period(first, last)):
                cents[party, resource if by == "resource" else None] += daily * days.day_count
        return cents

    def intervals(self) -> Rows:
        file, resources = self._file, self._resources
        parties = {party for party, _ in self._rows(UNITS)} if resources else {self._party}
        batches = [
            (file.rows(INTERVALS, span), [file.read(PERFORMANCE, span, party) for party in parties])
            for span in self._spans
        ]
        shared, own = INTERVALS.kept[1:], PERFORMANCE.kept[1:]
        read_shared, read_own = layout.reader(shared), layout.reader(own)
        in_order = itemgetter(*map([*shared, PARTY, *own].index, INTERVAL_COLUMNS))

        def rows() -> Iterator[ReportRow]:
            for intervals, found in batches:
                about = {row[0]: _in_utc(read_shared(row[1:])) for row in intervals}
                units = [
                    (row[0], _unit(row[1], party, row[-1]), row)
                    for parts in found
                    for party, content in parts.items()
                    for row in decoded(content)
                    if resources is None or row[1] in resources
                ]
                for interval, (_, party, _), row in sorted(units, key=itemgetter(0, 1)):
                    yield in_order((*about[interval], party, *read_own(row[1:])))

        return rows


def _in_utc(cells: Stored) -> Stored:
    return tuple(cell.astimezone(UTC) if isinstance(cell, datetime) else cell for cell in cells)


def _unit(resource: Any, party: Any, zone: Any) -> Stored:
    """For sorting. PRD has a zone and no resource."""
    return resource or "", party, zone or ""
