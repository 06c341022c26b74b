"""Turns the intervals' concerns into findings: one for each, on the reports that rest on it."""

from collections.abc import Callable
from datetime import date
from functools import cached_property

from events.calendar import Period
from events.clock import eastern_text
from projections.core.findings import DOUBTFUL
from projections.performance.columns.assessor import Assessment
from projections.performance.columns.roster import Roster
from projections.performance.concerns import Concern
from projections.performance.intervals import Interval
from projections.performance.units import Units


class Warnings:
    def __init__(self, units: Units, roster: Roster, window: Period) -> None:
        self._units, self._book, self._roster, self._window = units, units.book, roster, window
        self._first: dict[tuple[Concern, int, date], Interval] = {}

    def note(self, day: date, interval: Interval, assessment: Assessment) -> None:
        for concern, rows in assessment.concerns.items():
            for row in rows:
                self._first.setdefault((concern, row, day), interval)

    def report(self, bears_on_window: Callable[[int, date], bool]) -> None:
        """`bears_on_window` says if a unit's charges on some other day change the window's."""
        window, rows = self._window, self._roster.rows
        told = {(concern, rows[row][0]) for concern, row, day in self._first if window.covers(day)}
        for (concern, row, day), interval in self._first.items():
            resource, party = rows[row]
            period, parties = Period(day, day), set[str]()
            if concern.kind == DOUBTFUL:
                # In a market, one reading moves the ratio and the pot of all who are assessed.
                own = {party, *self._buyers.get(self._units.of(resource, party).resource, ())}
                parties = self._everyone if self._book.is_market else own
                unit = int(self._roster.unit_of_row[row])
                if (concern, resource) not in told and bears_on_window(unit, day):
                    period = window
            text = concern.text.format(resource=resource)
            first = f"first at {eastern_text(interval.start)}"
            self._book.findings.add(concern.kind, text, period, first, parties)

    @cached_property
    def _buyers(self) -> dict[str, set[str]]:
        """Those who have bought a part of each unit's bonus."""
        buyers: dict[str, set[str]] = {}
        for sale in (entry.event for entry in self._units.positions.transfers):
            if sale.kind == "auction_specific" and sale.resource:
                unit = self._units.of(sale.resource, sale.seller)
                buyers.setdefault(unit.resource, set()).add(sale.buyer)
        return buyers

    @cached_property
    def _everyone(self) -> set[str]:
        return {unit.party for unit in self._roster.units}.union(*self._buyers.values())
