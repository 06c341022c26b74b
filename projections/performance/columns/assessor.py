"""Applies the formulas of `assessment.py` to every unit in an interval."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import numpy as np

from events.calendar import Period
from events.clock import eastern_text
from projections.book import Book
from projections.core.findings import MISSING, NOTE
from projections.core.working import ONE, ZERO, Fraction, named
from projections.performance.assessment import (
    SOURCE,
    balancing_ratio,
    base_shortfall_mw,
    bonus_mw,
    expected_mw,
    shortfall_mw,
)
from projections.performance.columns.meters import Metered, Meters
from projections.performance.columns.roster import Roster, Terms
from projections.performance.columns.vectors import Array, Vector
from projections.performance.intervals import Fact, Interval


class Assessment(NamedTuple):
    """By unit."""

    ratio: Fraction | None
    derived_ratio: Fraction | None
    listed: Array  # assessed in this interval
    expected_mw: Vector
    actual_mw: Vector
    excused_mw: Vector
    cp_shortfall_mw: Vector
    base_shortfall_mw: Vector | None  # None: nothing that is Base can be charged
    bonus_mw: Vector
    absent: list[int]  # the rows that are committed but have no reading
    lacks_ratio: bool
    read_twice: list[int]  # the units with a reading for an aggregate and for its members


class _Tier(NamedTuple):
    """MW by row, parted into those that follow the balancing ratio and those that are fixed."""

    generating: Vector
    others: Vector


def unit_subject(roster: Roster, interval: Interval) -> Callable[[int], object]:
    return lambda unit: (*roster.units[unit], eastern_text(interval.start))


class Assessor:
    def __init__(self, book: Book, roster: Roster, day: date) -> None:
        self._book, self._roster, self._today = book, roster, Period(day, day)
        self._terms: Terms = roster.terms(day)
        self._meters = Meters(roster, traced=book.traced)
        self._places = book.rules.performance_places
        tiers = self._terms.cp_mw, self._terms.charged_mw, self._terms.expected_mw
        self._tiers = {
            id(mw): _Tier(
                mw.where(roster.generating).reduced(),
                mw.where(~roster.generating).rounded(self._places),
            )
            for mw in set(tiers)
        }

    def assess(self, recorded: tuple[Interval, Fact]) -> Assessment:
        """Has no side effects, so that intervals can be assessed side by side."""
        (interval, fact), roster, terms = recorded, self._roster, self._terms
        metered = self._meters.read(fact)
        rows, absent, read_twice = self._assessed_rows(interval, metered)
        floored = metered.actual_mw.where(roster.imports, metered.actual_mw.at_least(ZERO))
        actual_mw = self._own(floored)
        bonusable_mw = actual_mw
        if metered.has_schedule.any():
            capped_mw = actual_mw.at_most(self._own(metered.scheduled_mw))
            bonusable_mw = capped_mw.where(metered.has_schedule, actual_mw)
        derived = None
        if self._book.is_market:
            metered_mw = actual_mw.named("actual MW", "", roster.rows.__getitem__)
            derived = self._derived_ratio(interval, fact, rows, metered_mw, bonusable_mw)
        ratio = derived if interval.posted_ratio is None else interval.posted_ratio
        lacks_ratio = False
        if ratio is None:
            needing = roster.any_in_unit(rows & roster.generating & terms.committed)
            rows, lacks_ratio = rows & ~needing[roster.unit_of_row], bool(needing.any())
        subject = unit_subject(roster, interval)

        def netted(name: str, mw: Vector) -> Vector:
            return self._netted(mw, rows).named(name, SOURCE, subject)

        def expected(name: str, mw: Vector) -> Vector:
            needed = ONE if ratio is None else ratio
            return netted(name, expected_mw(*self._tiers[id(mw)], needed, self._places))

        actual = netted("actual MW", actual_mw)
        excused = netted("excused MW", self._own(metered.excused_mw))
        all_mw = expected("expected MW", terms.expected_mw)
        cp_mw = (
            all_mw if terms.cp_mw is terms.expected_mw else expected("expected CP MW", terms.cp_mw)
        )
        # An export is no shortfall: an import is expected to give nothing.
        given = actual.at_least(ZERO) if roster.imports.any() else actual
        cp_shortfall = shortfall_mw(cp_mw, given, excused).named("shortfall MW", SOURCE, subject)
        base_shortfall = None
        if terms.charged_mw is not terms.cp_mw:
            charged_mw = expected("expected CP and Base MW", terms.charged_mw)
            beyond_cp = base_shortfall_mw(shortfall_mw(charged_mw, given, excused), cp_shortfall)
            base_shortfall = beyond_cp.named("Base shortfall MW", SOURCE, subject)
        bonusable = (
            actual if bonusable_mw is actual_mw else netted("MW within schedule", bonusable_mw)
        )
        bonus = bonus_mw(bonusable, all_mw).named("bonus MW", SOURCE, subject)
        listed = roster.any_in_unit(rows)
        return Assessment(
            ratio, derived, listed, all_mw, actual, excused, cp_shortfall, base_shortfall, bonus,
            absent, lacks_ratio, read_twice,
        )  # fmt: skip

    def assess_shortfalls(self, recorded: tuple[Interval, Fact]) -> Assessment:
        """For an interval that is not shown: only what its charges need comes back from a core."""
        unused = Vector.zeros(0)
        return self.assess(recorded)._replace(
            expected_mw=unused, actual_mw=unused, excused_mw=unused, bonus_mw=unused
        )

    def report_gaps(self, interval: Interval, assessment: Assessment) -> None:
        gaps = [
            ("reading gap", f"{name} is committed, but is left out where it has no reading")
            for name, _ in map(self._roster.rows.__getitem__, assessment.absent)
        ]
        for name, _ in map(self._roster.units.__getitem__, assessment.read_twice):
            text = f"the aggregate {name} has a reading of its own, which is added to its members'"
            gaps.append((NOTE, f"{text}; give one or the other"))
        if assessment.lacks_ratio:
            text = "no balancing ratio is posted, so generation and storage are left out"
            gaps.append((MISSING, f"{text}; give balancing_ratio in a pai_recorded"))
        first = f"first at {eastern_text(interval.start)}"
        for kind, text in gaps:
            self._book.findings.add(kind, text, self._today, first)

    def _own(self, mw: Vector) -> Vector:
        return (mw * self._terms.share).rounded(self._places)

    def _netted(self, mw: Vector, rows: Array) -> Vector:
        return mw.where(rows).summed_over(self._roster.unit_starts)

    def _assessed_rows(
        self, interval: Interval, metered: Metered
    ) -> tuple[Array, list[int], list[int]]:
        """The rows assessed, those that would be if they had a reading, and units read twice."""
        roster, present = self._roster, metered.present
        due = roster.inside(interval.area) & self._terms.assessable
        called, expected = metered.dispatched | ~roster.demand, due & self._terms.committed
        twice: list[int] = []
        if roster.is_aggregate.any():
            # An aggregate that holds the award is metered by its members, once all have reported.
            members, own = due & ~roster.is_aggregate, due & roster.is_aggregate
            both = roster.any_in_unit(own & present) & roster.any_in_unit(members & present)
            twice = np.flatnonzero(both).tolist()
            unread = roster.any_in_unit(members & ~present)
            complete = roster.any_in_unit(members & called) & ~unread
            idle = roster.any_in_unit(members) & ~roster.any_in_unit(members & called)
            called &= ~(roster.is_aggregate & ~present & idle[roster.unit_of_row])
            present = present | (roster.is_aggregate & (complete | idle)[roster.unit_of_row])
            # With its commitment left out, the other members' output would pass for a bonus.
            waiting = roster.any_in_unit(own & expected & ~present)[roster.unit_of_row]
            expected = expected | (waiting & members)
            called &= ~waiting
        return due & present & called, np.flatnonzero(expected & ~present).tolist(), twice

    def _derived_ratio(
        self, interval: Interval, fact: Fact, rows: Array, actual_mw: Vector, bonusable_mw: Vector
    ) -> Fraction:
        roster, when = self._roster, eastern_text(interval.start)
        tier = self._tiers[id(self._terms.expected_mw)]
        committed = tier.generating.where(rows)
        committed_mw = committed.total("committed MW of generation and storage", fact)
        if not committed_mw:
            return ONE
        generated = actual_mw.where(rows & roster.supplying).total("MW generated", fact)
        imported = reduced = None
        if (imports := rows & roster.imports).any():
            imported = actual_mw.where(imports).total("net imports", fact)
        if (demand := rows & roster.demand).any():
            bonus = bonus_mw(self._netted(bonusable_mw, demand), self._netted(tier.others, demand))
            bonus = bonus.named("demand bonus MW", SOURCE, roster.units.__getitem__)
            reduced = bonus.total("demand response bonus MW", fact)
        ratio = balancing_ratio(generated, imported, reduced, committed_mw)
        return named("balancing ratio", ratio, SOURCE, when)
