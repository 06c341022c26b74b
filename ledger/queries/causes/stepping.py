"""A window's totals at one point of knowledge after another."""

import gc
from collections import Counter
from collections.abc import Collection
from copy import copy

from events.calendar import DeliveryYear
from projections.core.in_force import EventsInForce
from projections.months import month_totals
from projections.reach import Change, reach_of
from projections.revision.settlement import Revision
from projections.settlement import Settlement
from projections.totals import LineKey

Totals = dict[LineKey, int]


class Stepper:
    """Each step settles again only what its events can touch."""

    def __init__(self, settlement: Settlement, party: str | None) -> None:
        self._window, self._party = settlement.window, party
        self._year = DeliveryYear.of(self._window.start)
        self._start(settlement)

    def _start(self, settlement: Settlement) -> None:
        is_open = self._year in settlement.book.in_force.years()
        self._settlement = settlement if is_open else None
        self.totals: Totals = month_totals(settlement).by_line() if is_open else {}

    def step(self, in_force: EventsInForce, changes: Collection[Change]) -> None:
        """`changes` are all that set `in_force` apart from the last step's events."""
        earlier, reach = self._settlement, reach_of(in_force, self._year, changes)
        if earlier is None or reach.resources is None:
            earlier = self._settlement = None
            gc.collect(0)  # it is full of cycles
            self._start(Settlement(in_force, self._window, party=self._party))
            return
        self._settlement = Revision(earlier, in_force, changes, reach)
        totals = Counter(self.totals)
        totals.update(self._settlement.changes_from(earlier))
        self.totals = totals

    def aside(self, in_force: EventsInForce, changes: Collection[Change]) -> Totals:
        """The totals after a step that is not kept."""
        other = copy(self)
        other.step(in_force, changes)
        return other.totals
