"""How some of an interval's rows performed at one balancing ratio, netted by unit."""

from collections.abc import Callable
from functools import cached_property

from attrs import define

from projections.core.working import ZERO, Fraction
from projections.performance import demand
from projections.performance.assessment import (
    SOURCE,
    base_shortfall_mw,
    bonus_mw,
    expected_mw,
    shortfall_mw,
)
from projections.performance.columns.meters import Owned
from projections.performance.columns.netting import Netting
from projections.performance.columns.roster import Roster
from projections.performance.columns.terms import Terms, Tier
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array


@define(slots=False)
class Outcome:
    """By unit, but where a name says otherwise. Each figure waits until it is needed."""

    roster: Roster
    terms: Terms
    netting: Netting
    owned: Owned
    rows: Array
    ratio: Fraction
    subject: Callable[[int], object]

    @cached_property
    def actual_mw(self) -> Vector:
        return self._by_unit("actual MW", self.owned.actual_mw)

    @cached_property
    def excused_mw(self) -> Vector:
        return self._by_unit("excused MW", self.owned.excused_mw)

    @cached_property
    def expected_mw(self) -> Vector:
        return self._by_unit("expected MW", self.expected_by_row)

    @cached_property
    def expected_by_row(self) -> Vector:
        return self._expected_in(self.terms.expected)

    def _expected_in(self, tier: Tier) -> Vector:
        fixed_mw, called = tier.others, self.owned.has_dispatched_mw
        if called.any():
            capped_mw = demand.expected_when_dispatched(fixed_mw, self.owned.dispatched_mw)
            about = self.roster.rows.__getitem__
            capped_mw = capped_mw.named("committed MW dispatched", demand.SOURCE, about)
            fixed_mw = capped_mw.where(called, fixed_mw)
        mw = expected_mw(tier.generating, fixed_mw, self.ratio, self.terms.places)
        # The ratio has no place in the working of MW that do not follow it.
        return mw.where(self.terms.generating, fixed_mw) if mw.at else mw

    def cp_shortfall_by_row(self) -> Vector:
        expected, given_mw = self._expected_in(self.terms.cp), self.owned.actual_mw.at_least(ZERO)
        return shortfall_mw(expected, given_mw, self.owned.excused_mw).where(self.rows)

    def shortfalls(self) -> tuple[Vector, Vector | None]:
        """CP's and Base's, after demand is netted. None: nothing that is Base can be charged."""
        cp_mw, whole_mw = self._cp_shortfall, self._whole_shortfall
        if self.netting.is_needed:
            net_mw, changed = self.netting.netted("shortfall", whole_mw, self._bonus, self.subject)
            if whole_mw is cp_mw:
                return net_mw, None
            cp_mw = demand.cp_shortfall_left(cp_mw, whole_mw - net_mw).where(changed, cp_mw)
            whole_mw = net_mw
        if whole_mw is cp_mw:
            return cp_mw, None
        base_mw = base_shortfall_mw(whole_mw, cp_mw)
        return cp_mw, base_mw.named("Base shortfall MW", SOURCE, self.subject)

    def bonus_mw(self) -> Vector:
        """After demand is netted."""
        if not self.netting.is_needed:
            return self._bonus
        return self.netting.netted("bonus", self._bonus, self._whole_shortfall, self.subject)[0]

    @cached_property
    def _bonus(self) -> Vector:
        bonusable = self.actual_mw
        if self.owned.bonusable_mw is not self.owned.actual_mw:
            bonusable = self._by_unit("MW within schedule", self.owned.bonusable_mw)
        return bonus_mw(bonusable, self.expected_mw).named("bonus MW", SOURCE, self.subject)

    @cached_property
    def _cp_shortfall(self) -> Vector:
        short_mw = self._short_of("expected CP MW", self.terms.cp)
        return short_mw.named("shortfall MW", SOURCE, self.subject)

    @cached_property
    def _whole_shortfall(self) -> Vector:
        if self.terms.charged is self.terms.cp:
            return self._cp_shortfall
        return self._short_of("expected CP and Base MW", self.terms.charged)

    def _short_of(self, name: str, tier: Tier) -> Vector:
        expected, given = self.expected_mw, self.actual_mw
        if tier is not self.terms.expected:
            expected = self._by_unit(name, self._expected_in(tier))
        if self.terms.imports.any():
            given = given.at_least(ZERO)  # an export is no shortfall
        return shortfall_mw(expected, given, self.excused_mw)

    def _by_unit(self, name: str, mw: Vector) -> Vector:
        netted = mw.where(self.rows).summed_over(self.roster.unit_starts)
        return netted.named(name, SOURCE, self.subject)
