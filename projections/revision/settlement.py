"""A settlement that starts from an earlier one. Its figures are a fresh one's; its findings not."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from events.calendar import Period
from events.supply import Replacement
from projections.core.findings import joined
from projections.core.in_force import EventsInForce
from projections.lines import Run
from projections.reach import Change, Reach
from projections.settlement import Settlement
from projections.supply.positions import Positions
from projections.totals import LineKey, settled_totals

if TYPE_CHECKING:
    from projections.performance.emergencies import Emergencies


class Revision(Settlement):
    """For changes whose `reach` names its resources. It keeps no hold on the earlier settlement."""

    def __init__(
        self,
        earlier: Settlement,
        in_force: EventsInForce,
        changes: Collection[Change],
        reach: Reach,
    ) -> None:
        super().__init__(in_force, earlier.window, party=earlier._party)
        types = {change.type for change in changes}
        self.book = earlier.book.after(in_force, types)
        self._reach, self._periods = reach, [change.period for change in changes]
        self.rated = set()  # which spares the search for doubtful input
        self._net_mw = earlier._net_mw
        self._test_prices = {
            day: prices for day, prices in earlier._test_prices.items() if not self._covers(day)
        }
        self._earlier_emergencies = earlier.emergencies
        if reach.is_load_alone:
            self._keep_supply(earlier)
        else:
            self._keep_other_resources(earlier, reach.resources or frozenset())
            if Replacement not in types:
                self.bids, self._bid_runs = earlier.bids, earlier._bid_runs

    def _prepare(self) -> None:
        """Too little is left to be worth another core."""

    def _covers(self, day: date) -> bool:
        return any(period.covers(day) for period in self._periods)

    def _keep_supply(self, earlier: Settlement) -> None:
        kept = vars(earlier) | vars(self)
        if self._test_prices.keys() != earlier._test_prices.keys():
            for name in "runs", "_owed", "_pots":
                kept.pop(name, None)
        vars(self).update(kept)
        self.load = earlier.load.with_obligations_of(self.book)

    def _keep_other_resources(self, earlier: Settlement, changed: frozenset[str]) -> None:
        self.positions = Positions(earlier.positions.awards, self.book)
        self.positions.keep(earlier.positions, but=changed)
        kept = earlier._runs_by_resource
        self._runs_by_resource = {
            name: kept[name] if name in kept and name not in changed else self.resource_runs(name)
            for name in self.positions.resources
        }
        if (emergencies := earlier.emergencies) and self._reach.emergencies:
            from projections.revision.emergencies import charges_are_the_same

            if not charges_are_the_same(emergencies, self.units, self._deficiency, changed):
                self._earlier_emergencies = None

    @cached_property
    def emergencies(self) -> Emergencies | None:
        earlier, self._earlier_emergencies = self._earlier_emergencies, None
        if earlier and earlier.has_charges_for(self._contested):
            return earlier.with_contests(self.units, self._contested)
        # The next revision may well contest some other unit.
        return self._assessed(every_charge=earlier is not None)

    def changes_from(self, earlier: Settlement) -> Counter[LineKey]:
        """The cents by which each line's total over the window has moved."""
        moved: Counter[LineKey] = Counter()
        for sign, own, other in (1, self, earlier), (-1, earlier, self):
            for period, line in _only_in(own.runs, other.runs):
                moved[line[:5]] += sign * line.cents * period.day_count
        for part in joined(Period(day, day) for day in self._days_changed(earlier)):
            moved.update(settled_totals((), self.days(part)).by_line())
            moved.subtract(settled_totals((), earlier.days(part)).by_line())
        return moved

    def _days_changed(self, earlier: Settlement) -> Iterator[date]:
        """A day's own lines rest on the events that cover it, its runs and its emergencies."""
        for day in self.window.days():
            if (
                self._covers(day)
                or self._owed[day] != earlier._owed[day]
                or self._pots.earnings[day] != earlier._pots.earnings[day]
                or (day in self._emergency_days and self._emergencies_differ(earlier, day))
            ):
                yield day

    def _emergencies_differ(self, earlier: Settlement, day: date) -> bool:
        ours, theirs = self.emergencies, earlier.emergencies
        if ours is theirs or not (ours and theirs):
            return False
        return not ours.settles_alike(theirs, day)


def _only_in(runs: list[Run], others: list[Run]) -> list[Run]:
    """Leaves out the very runs that both lists hold."""
    shared = set(map(id, others))
    return [run for run in runs if id(run) not in shared]
