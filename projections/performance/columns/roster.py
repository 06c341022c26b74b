"""The rows of a year's assessments, and each row's terms on one day."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from events.definitions import RTO
from projections.core.working import ONE, ZERO, Fraction, named, total
from projections.parameters import BASE_CHARGE_MONTHS
from projections.performance.columns.vectors import Array, Vector
from projections.performance.units import Unit, Units

GENERATING = ("generation", "storage")
REDUCING = ("demand", "efficiency")


class Terms(NamedTuple):
    """By row. The three MW are before the balancing ratio, and each includes the one before."""

    share: Vector  # of the resource's reading
    cp_mw: Vector
    charged_mw: Vector  # with the Base MW, in the months when they are charged
    expected_mw: Vector
    assessable: Array
    committed: Array


class Roster:
    """A row for each resource and owner. A unit's rows are neighbours."""

    def __init__(self, units: Units, days: Sequence[date]) -> None:
        self._units, self._positions, self._book = units, units.positions, units.book
        holders = set()
        for name in {*self._book.registrations, *self._positions.resources}:
            if party := self._book.resource(name).party:
                holders.add((name, party))
            timeline = self._positions.of(name)
            holders.update((name, party) for day in days for party in timeline.on(day).positions)
        ordered = sorted((units.of(name, party), name) for name, party in holders)
        self.rows = [(name, unit.party) for unit, name in ordered]
        firsts: dict[Unit, int] = {}
        for row, (unit, _) in enumerate(ordered):
            firsts.setdefault(unit, row)
        self.units = list(firsts)
        self.index = {unit: number for number, unit in enumerate(self.units)}
        # The units by party and then resource: the order in which ties for a cent are settled.
        self.by_party = np.argsort(np.array([unit.party for unit in self.units]), kind="stable")
        self.unit_starts = np.array(list(firsts.values()), np.intp)
        self.unit_of_row = np.array([self.index[unit] for unit, _ in ordered], np.intp)
        self._later_rows = np.delete(np.arange(len(self.rows)), self.unit_starts)
        self._resources = [self._book.resource(name) for name, _ in self.rows]
        self._kinds = np.array([resource.kind for resource in self._resources], str)
        self.generating = self.of_kind(*GENERATING)
        self.supplying = self.of_kind(*GENERATING, "energy_only")
        self.demand, self.imports = self.of_kind("demand"), self.of_kind("import")
        self.is_aggregate = np.array([name in units.aggregates for name, _ in self.rows], bool)
        self._areas: dict[str, Array] = {}

    def of_kind(self, *kinds: str) -> Array:
        return np.isin(self._kinds, kinds)

    def any_in_unit(self, mask: Array) -> Array:
        found: Array = mask[self.unit_starts]
        later = self._later_rows[mask[self._later_rows]]
        found[self.unit_of_row[later]] = True
        return found

    def inside(self, area: str) -> Array:
        """Imports count only RTO-wide, and a QTU only where the area is exactly its LDA."""
        if area not in self._areas:
            ldas = {lda for lda in self._book.ldas if area in self._book.chain(lda)}
            special = {"import": area == RTO, "unregistered": False}
            self._areas[area] = np.array(
                [
                    each.lda == area
                    if each.kind == "qtu"
                    else special.get(each.kind, area == RTO or each.lda in ldas)
                    for each in self._resources
                ],
                bool,
            )
        return self._areas[area]

    def terms(self, day: date) -> Terms:
        rows = [self._row(number, day) for number in range(len(self.rows))]
        share, cp, charged, expected, assessable, committed = map(list, zip(*rows, strict=True))
        cp_mw = Vector.of(cp)
        # Sharing one vector lets the assessment skip the tiers that add nothing.
        charged_mw = cp_mw if charged == cp else Vector.of(charged)
        expected_mw = charged_mw if expected == charged else Vector.of(expected)
        masks = np.array(assessable, bool), np.array(committed, bool)
        return Terms(Vector.of(share), cp_mw, charged_mw, expected_mw, *masks)

    def _row(self, row: int, day: date) -> tuple[Any, ...]:
        (name, party), resource = self.rows[row], self._resources[row]
        state = self._positions.of(name).on(day)
        position = state.positions.get(party)
        owners = [each.icap_mw for each in state.positions.values() if each.icap_mw]
        if state.factor is None or not owners:
            share = ONE if party == resource.party else ZERO
        elif position is None or not position.icap_mw:
            share = ZERO
        else:
            share = ONE if len(owners) == 1 else position.icap_mw / total(owners)
            share = named("share of ICAP", share, "M18 8.4A", (name, party))
        if position is None or not position.committed_mw:
            return share, ZERO, ZERO, ZERO, bool(share), False
        cp_mw, base_mw, _ = self._units.commitments.of(name, position, day)
        charged_mw, expected_mw = cp_mw, position.committed_mw
        if base_mw and day.month in BASE_CHARGE_MONTHS:
            charged_mw = cp_mw + base_mw
        elif base_mw and resource.kind in REDUCING:
            expected_mw = expected_mw - base_mw
            if resource.kind == "efficiency" and not expected_mw:
                return share, ZERO, ZERO, ZERO, False, False
        tiers: Sequence[Fraction] = cp_mw, charged_mw, expected_mw
        if resource.kind in REDUCING:
            tiers = [mw / (state.factor or ONE) for mw in tiers]
        elif resource.kind not in (*GENERATING, "qtu"):
            tiers = [ZERO] * 3
        return share, *tiers, True, True
