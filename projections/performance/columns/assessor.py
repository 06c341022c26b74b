"""Applies the formulas of `assessment.py` to every unit in an interval."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial

import numpy as np

from events.clock import eastern_text
from projections.core.working import ONE, Fraction, named
from projections.performance.assessment import SOURCE, balancing_ratio
from projections.performance.columns.assessed import Assessment, FrrPart
from projections.performance.columns.attendance import assessed_rows
from projections.performance.columns.frr import FrrSplits
from projections.performance.columns.meters import Metered, Meters, owned_by_row
from projections.performance.columns.netting import demand_netting
from projections.performance.columns.outcome import Outcome
from projections.performance.columns.prd import PrdAssessor, PrdOutcome
from projections.performance.columns.roster import Roster
from projections.performance.columns.terms import Terms
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.concerns import (
    ABOVE_ICAP,
    MOST_OF_ICAP,
    NO_RATIO,
    NOT_DEMAND,
    SCHEDULED_DOWN,
    Concern,
)
from projections.performance.demand import in_demand_hours
from projections.performance.duties import duty_of, outside_demand_hours
from projections.performance.intervals import Fact, Interval
from projections.performance.units import Units


def unit_subject(roster: Roster, interval: Interval) -> Callable[[int], object]:
    return lambda unit: (*roster.units[unit], eastern_text(interval.start))


class Assessor:
    def __init__(self, units: Units, roster: Roster, day: date) -> None:
        self._book, self._roster = units.book, roster
        self._places = self._book.rules.performance_places
        self._duties = [
            duty_of(units, resource, party, day)
            for resource, (_, party) in zip(roster.resources, roster.rows, strict=True)
        ]
        self._terms = cache(self._terms_when)
        self._meters = Meters(roster, traced=self._book.traced)
        self._netting = demand_netting(roster, self._places)
        self._frr = FrrSplits(roster, self._duties)
        self._prd = PrdAssessor(units, day)

    def _terms_when(self, *, in_hours: bool) -> Terms:
        duties = self._duties if in_hours else list(map(outside_demand_hours, self._duties))
        return Terms(self._roster, duties, self._places)

    def assess(self, recorded: tuple[Interval, Fact], *, with_bonus: bool = True) -> Assessment:
        """Has no side effects, so that intervals can be assessed side by side."""
        (interval, fact), roster = recorded, self._roster
        terms = self._terms(in_hours=in_demand_hours(interval.start))
        metered, subject = self._meters.read(fact), unit_subject(roster, interval)
        rows, concerns = assessed_rows(roster, terms, interval.area, metered)
        owned = owned_by_row(roster, terms, metered, rows)
        outcome_of = partial(Outcome, roster, terms, self._netting, owned, subject=subject)
        derived, (prd, prd_concerns) = None, self._prd.assess(interval, fact)
        if self._book.is_market:
            demand = outcome_of(rows & roster.demand, ONE)
            derived = self._derived_ratio(interval, fact, rows, demand, prd)
        ratio = derived if interval.posted_ratio is None else interval.posted_ratio
        if ratio is None:
            concerns[NO_RATIO] = rows & terms.generating & terms.committed
            rows = rows & ~roster.with_its_unit(concerns[NO_RATIO])
        outcome = outcome_of(rows, ONE if ratio is None else ratio)
        (cp_mw, base_mw), frr = outcome.shortfalls(), None
        bonus_mw = outcome.bonus_mw() if with_bonus else Vector.zeros(len(cp_mw.num))
        is_short = cp_mw.nonzero() if base_mw is None else cp_mw.nonzero() | base_mw.nonzero()
        concerns |= self._doubts(metered, outcome, is_short)
        if self._frr.is_needed:
            of_shortfall, of_bonus = self._frr.among(rows)
            cp_mw, frr_shortfall_mw = of_shortfall.parts("shortfall MW", cp_mw, subject)
            bonus_mw, frr_bonus_mw = of_bonus.parts("bonus MW", bonus_mw, subject)
            frr = FrrPart(frr_shortfall_mw, frr_bonus_mw)
        assessment = Assessment(
            ratio, derived, roster.any_in_unit(rows),
            outcome.expected_mw, outcome.actual_mw, outcome.excused_mw,
            cp_mw, base_mw, bonus_mw, frr, self._short_members(outcome, cp_mw),
            {concern: np.flatnonzero(mask).tolist() for concern, mask in concerns.items()},
            prd_concerns,
        )  # fmt: skip
        return assessment if prd is None else assessment.with_prd(prd)

    def assess_shortfalls(self, recorded: tuple[Interval, Fact], *, with_frr: bool) -> Assessment:
        """For an interval that is not shown: only what later ones need comes back from a core."""
        assessment, unused = self.assess(recorded, with_bonus=with_frr), Vector.zeros(0)
        return assessment._replace(
            expected_mw=unused, actual_mw=unused, excused_mw=unused, bonus_mw=unused,
            frr=assessment.frr if with_frr else None,
        )  # fmt: skip

    def _derived_ratio(
        self, interval: Interval, fact: Fact, rows: Array, demand: Outcome, prd: PrdOutcome | None
    ) -> Fraction:
        terms = demand.terms
        committed = terms.expected.generating.where(rows)
        committed_mw = committed.total("committed MW of generation and storage", fact)
        if not committed_mw:
            return ONE
        actual_mw = demand.owned.actual_mw.named("actual MW", "", self._roster.rows.__getitem__)
        generated = actual_mw.where(rows & terms.supplying).total("MW generated", fact)
        imported = reduced = None
        if (imports := rows & terms.imports).any():
            imported = actual_mw.where(imports).total("net imports", fact)
        if demand.rows.any():
            reduced = demand.bonus_mw().total("demand response bonus MW", fact)
        ratio = balancing_ratio(generated, imported, reduced, prd and prd.ratio_mw, committed_mw)
        return named("balancing ratio", ratio, SOURCE, eastern_text(interval.start))

    def _doubts(self, metered: Metered, outcome: Outcome, is_short: Array) -> dict[Concern, Array]:
        roster, terms, rows = self._roster, outcome.terms, outcome.rows
        too_high = metered.actual_mw.exceeds(terms.unit_icap_mw * MOST_OF_ICAP)
        doubts = {
            ABOVE_ICAP: rows & too_high & terms.unit_icap_mw.nonzero(),
            NOT_DEMAND: rows & metered.has_dispatched_mw & ~roster.demand,
        }
        unexcused = rows & metered.has_schedule & ~metered.has_excuse & is_short[roster.unit_of_row]
        if unexcused.any():
            scheduled_down = outcome.expected_by_row.exceeds(outcome.owned.scheduled_mw)
            doubts[SCHEDULED_DOWN] = unexcused & scheduled_down
        return doubts

    def _short_members(
        self, outcome: Outcome, cp_shortfall_mw: Vector
    ) -> dict[int, list[tuple[str, Fraction]]]:
        roster, found = self._roster, dict[int, list[tuple[str, Fraction]]]()
        members = roster.rated_apart & cp_shortfall_mw.nonzero()[roster.unit_of_row]
        if members.any():
            short_mw = outcome.cp_shortfall_by_row()
            short_mw = short_mw.named("member's shortfall MW", "M18 4.9", roster.rows.__getitem__)
            for row in np.flatnonzero(members & short_mw.nonzero()).tolist():
                member = roster.resources[row].lda, short_mw[row]
                found.setdefault(int(roster.unit_of_row[row]), []).append(member)
        return found
