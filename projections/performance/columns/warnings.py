"""Turns the intervals' concerns into findings: one for each, on the reports that rest on it."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np

from events.calendar import Period
from events.clock import eastern_text
from events.performance import PaiRecorded
from projections.core.findings import DOUBTFUL
from projections.performance.columns.assessed import Assessment
from projections.performance.columns.roster import Roster
from projections.performance.columns.wholes import Array
from projections.performance.concerns import IN_TWO_AREAS, Concern
from projections.performance.intervals import Interval
from projections.performance.units import Units


def _end(interval: Interval) -> datetime:
    return interval.start + timedelta(minutes=interval.minutes)


class Warnings:
    def __init__(self, units: Units, roster: Roster, window: Period) -> None:
        self._units, self._book, self._roster, self._window = units, units.book, roster, window
        self._first: dict[tuple[Concern, int, date], Interval] = {}
        self._running: list[tuple[Interval, Array]] = []  # each with the units that it assessed

    def note(self, day: date, interval: Interval, assessment: Assessment) -> None:
        for concern, provider in assessment.prd_concerns:
            first = f"first at {eastern_text(interval.start)}"
            text = concern.text.format(resource=provider)
            self._book.findings.add(concern.kind, text, Period(day, day), first)
        twice = self._assessed_twice(interval, assessment.listed)
        for concern, rows in (*assessment.concerns.items(), (IN_TWO_AREAS, twice)):
            for row in rows:
                self._first.setdefault((concern, row, day), interval)

    def _assessed_twice(self, interval: Interval, listed: Array) -> list[int]:
        """`append` refuses intervals that share a resource, but a later definition can move one."""
        roster, rows = self._roster, list[int]()
        self._running = [each for each in self._running if _end(each[0]) > interval.start]
        for earlier, also_listed in self._running:
            in_both = roster.inside(earlier.area) & roster.inside(interval.area)
            rows += np.flatnonzero(in_both & (listed & also_listed)[roster.unit_of_row]).tolist()
        self._running.append((interval, listed))
        return rows

    def report(
        self,
        bears_on_window: Callable[[int, date], bool],
        reaches: Callable[[int, date], list[Period]],
    ) -> None:
        """`bears_on_window` says if a unit's charges on some other day change the window's, and
        `reaches` gives the days of any window of which that could be so."""
        window, rows = self._window, self._roster.rows
        since: dict[tuple[Concern, str], str] = {}
        # The window's own days come first, so that a doubt is dated by them if it can be.
        for concern, row, day in sorted(self._first, key=lambda key: not window.covers(key[2])):
            (resource, party), period = rows[row], Period(day, day)
            first = f"first at {eastern_text(self._first[concern, row, day].start)}"
            if concern.kind != DOUBTFUL:
                text = concern.text.format(resource=resource)
                self._book.findings.add(concern.kind, text, period, first)
                continue
            unit = int(self._roster.unit_of_row[row])
            if not window.covers(day):
                if not bears_on_window(unit, day):
                    continue
                period = window
            name = f"{resource} ({since.setdefault((concern, resource), first)})"
            parties, unsure = self._concerned(resource, party), reaches(unit, day)
            self._book.findings.add(DOUBTFUL, concern.text, period, "", parties, [name], unsure)

    def _concerned(self, resource: str, party: str) -> frozenset[str]:
        """In a market, one reading moves the ratio and the pot of all who are assessed."""
        if self._book.is_market:
            return self._everyone
        return frozenset([party, *self._buyers.get(self._units.of(resource, party).resource, ())])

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
    def _everyone(self) -> frozenset[str]:
        """Over all the year's emergencies, so that it is the same for every window."""
        days = list(self._book.in_force.log.first_days(PaiRecorded, self._book.period))
        assessed = Roster(self._units, days).units
        return frozenset(unit.party for unit in assessed).union(*self._buyers.values())
