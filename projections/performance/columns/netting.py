"""Applies the netting of `demand.py` to each party's demand resources, or to its PRD."""

from collections.abc import Callable, Iterable

import numpy as np

from projections.core.facts import grouped
from projections.core.working import ONE
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.demand import SOURCE, net_mw, share_of_net


class Netting:
    """Works on the units that have a fellow to be netted with, and no others."""

    def __init__(
        self, fellows: Iterable[list[int]], count: int, places: int, what: str, source: str
    ) -> None:
        self._places, self._what, self._source = places, what, source
        groups = [units for units in fellows if len(units) > 1]
        self._units = np.array([unit for units in groups for unit in units], np.intp)
        self._group = np.repeat(np.arange(len(groups)), [len(units) for units in groups])
        self._starts = np.flatnonzero(np.diff(self._group, prepend=-1))
        self._place_of_unit = np.zeros(count, np.intp)
        self._place_of_unit[self._units] = np.arange(len(self._units))
        self.is_needed = bool(groups)

    def netted(
        self, side: str, mw: Vector, opposite_mw: Vector, subject: Callable[[int], object]
    ) -> tuple[Vector, Array]:
        """Every unit's shortfall or bonus after the opposite offsets it, and those it changed."""
        if not self.is_needed:
            return mw, np.zeros(len(mw.num), bool)
        own = mw.take(self._units)
        party_mw, party_opposite = (
            self._by_party(own),
            self._by_party(opposite_mw.take(self._units)),
        )
        changed = np.zeros(len(mw.num), bool)
        changed[self._units] = own.nonzero() & party_opposite.nonzero()
        if not changed.any():
            return mw, changed

        def about(place: int) -> object:
            return subject(int(self._units[place]))

        net = net_mw(party_mw, party_opposite)
        net = net.named(f"party's net {self._what} {side} MW", self._source, about)
        shares = share_of_net(net, own, party_mw.where(own.nonzero(), ONE), self._places)
        shares = shares.named(f"share of the net {side} MW", self._source, about)
        return shares.take(self._place_of_unit).where(changed, mw), changed

    def _by_party(self, mw: Vector) -> Vector:
        return mw.summed_over(self._starts).take(self._group)


def demand_netting(roster: Roster, places: int) -> Netting:
    """Ours: an aggregate's members take no part."""
    alone = roster.unit_of_row[roster.demand & ~roster.in_aggregate].tolist()
    by_party = grouped(alone, lambda unit: roster.units[unit].party)
    return Netting(by_party.values(), len(roster.unit_starts), places, "demand", SOURCE)
