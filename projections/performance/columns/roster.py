"""The rows of a year's assessments."""

from collections.abc import Iterable, Sequence
from datetime import date
from operator import attrgetter

import numpy as np

from projections.parameters import era_of
from projections.performance.areas import Area
from projections.performance.columns.wholes import Array
from projections.performance.concerns import LAST_MUST_RUN_YEAR
from projections.performance.units import Unit, Units


class Roster:
    """A row for each resource and owner. A unit's rows are neighbours.

    PRD's units come after the resources', and have no rows.
    """

    def __init__(self, units: Units, days: Sequence[date]) -> None:
        positions, self._book = units.positions, units.book
        holders = set()
        for name in {*self._book.registrations, *positions.resources}:
            if party := self._book.resource(name).party:
                holders.add((name, party))
            timeline = positions.of(name)
            holders.update((name, party) for day in days for party in timeline.on(day).positions)
        ordered = sorted((units.of(name, party), name) for name, party in holders)
        self.rows = [(name, unit.party) for unit, name in ordered]
        firsts: dict[Unit, int] = {}
        for row, (unit, _) in enumerate(ordered):
            firsts.setdefault(unit, row)
        prd = dict.fromkeys(Unit("", each.party, each.zone) for each in units.prd.providers)
        self.units = [*firsts, *prd]
        self.index = {unit: number for number, unit in enumerate(self.units)}
        # The units by party and then resource: the order in which ties for a cent are settled.
        by_party = sorted(self.units, key=attrgetter("party", "resource", "zone"))
        self.by_party = np.array([self.index[unit] for unit in by_party], np.intp)
        self.unit_starts = np.array(list(firsts.values()), np.intp)
        self.unit_of_row = np.array([self.index[unit] for unit, _ in ordered], np.intp)
        self._later_rows = np.delete(np.arange(len(self.rows)), self.unit_starts)
        self.resources = [self._book.resource(name) for name, _ in self.rows]
        self.demand = self._mask(each.kind == "demand" for each in self.resources)
        self.must_run = self._mask(each.must_run for each in self.resources)
        self.must_run_has_ended = self._book.year > LAST_MUST_RUN_YEAR
        self.is_aggregate = self._mask(name in units.aggregates for name, _ in self.rows)
        self.in_aggregate = self._mask(unit.resource in units.aggregates for unit, _ in ordered)
        # The members of aggregates that span LDAs, in the years when each LDA has its own rate.
        spanning = set() if era_of(self._book.year).rate_on_rto else units.spanning_ldas()
        self.rated_apart = self._mask(unit.resource in spanning for unit, _ in ordered)
        self._areas: dict[Area, Array] = {}

    def _mask(self, by_row: Iterable[object]) -> Array:
        return np.fromiter(map(bool, by_row), bool, len(self.rows))

    def any_in_unit(self, mask: Array) -> Array:
        found: Array = mask[self.unit_starts]
        later = self._later_rows[mask[self._later_rows]]
        found[self.unit_of_row[later]] = True
        return found

    def with_its_unit(self, mask: Array) -> Array:
        """These rows, and every other row of their units."""
        spread: Array = self.any_in_unit(mask)[self.unit_of_row]
        return spread

    def inside(self, area: Area) -> Array:
        if area not in self._areas:
            self._areas[area] = self._mask(area.holds(self._book, each) for each in self.resources)
        return self._areas[area]
