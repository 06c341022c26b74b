"""Settles a year's intervals in time order, and keeps the results that fall in a window."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from datetime import date
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from events.base import Entry
from events.calendar import Period
from projections.core.exact import add_cents, to_cents
from projections.core.spreading import spread, spread_noting
from projections.core.working import ONE, ZERO
from projections.lines import Line, line
from projections.performance.bonuses import Claims, bonus_credits, claims_on
from projections.performance.columns.assessed import Assessment, FrrPart
from projections.performance.columns.assessor import Assessor
from projections.performance.columns.charging import Charges, Charging, Standing
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector, sum_of
from projections.performance.columns.warnings import Warnings
from projections.performance.columns.wholes import Array
from projections.performance.greater_of import Contest, decide
from projections.performance.intervals import Interval, intervals_on
from projections.performance.rates import Rates
from projections.performance.units import Unit, Units
from projections.supply.deficiency import DeficiencyCharges

_READINGS_WORTH_SPREADING = 100_000


class Assessed(NamedTuple):
    interval: Interval
    cited: Sequence[Entry[Any]]  # kept only for tracing, as the readings are large
    assessment: Assessment
    charges: Charges


class DayCharges(NamedTuple):
    """By unit. The two differ only in their working."""

    own: Vector  # for the party that was asked about
    others: Vector


class SettledDay(NamedTuple):
    day: date
    intervals: list[Assessed]
    credits: list[Vector | None]  # for each interval
    waived: Array  # by unit
    claims: dict[int, Claims]  # by unit, where its seller is not the only claimant

    def claims_of(self, number: int, unit: Unit) -> Claims:
        return self.claims.get(number) or Claims({unit.party: ONE})


class Emergencies:
    """Also works out the non-performance charges in each `contested` run of days."""

    def __init__(
        self,
        units: Units,
        deficiency: DeficiencyCharges,
        window: Period,
        days: Sequence[date],
        contested: Sequence[Contest],
        party: str | None,
        *,
        every_charge: bool = False,
    ) -> None:
        self.units, self._book, self._window, self._party = units, units.book, window, party
        self._every_day, self.rates = days, Rates(units, deficiency)
        shown = [day for day in days if window.covers(day)]
        last = days[-1] if every_charge else max([*shown, *(run.period.end for run in contested)])
        self.days_assessed = [day for day in days if day <= last]
        self.roster = Roster(units, self.days_assessed)
        self._contested = self._numbered(contested)
        # With no interval to show, only the charges in those runs matter.
        self._wanted = np.full(len(self.roster.units), bool(shown) or every_charge)
        self._wanted[[number for number, _ in self._contested]] = True
        self.assessed: dict[date, list[Assessed]] = {}
        self._charges: dict[date, DayCharges] = {}
        self._settled: dict[date, SettledDay] = {}
        self._standings: Callable[[int], Standing | None] = lambda _: None
        # Each interval's day, minutes and FRR part, from the start of the year, if any is shown.
        self.physical: list[tuple[date, int, FrrPart]] = []
        self._assess(any_shown=bool(shown))
        self._decide(contested)

    def _numbered(self, contested: Sequence[Contest]) -> list[tuple[int, Contest]]:
        index = self.roster.index
        return [(index[run.unit], run) for run in contested if run.unit in index]

    def _assess(self, *, any_shown: bool) -> None:
        warnings = Warnings(self.units, self.roster, self._window)
        charging = Charging(self._book, self.roster, self.rates, self._wanted)
        for day in self.days_assessed:
            if not (intervals := intervals_on(self._book, day)):
                continue
            assessor = Assessor(self.units, self.roster, day)
            charging.start_day(day)
            kept, charged = [], []
            worthwhile = self._is_worth_spreading(len(intervals))
            shown = self._window.covers(day)
            assess = assessor.assess
            if not shown:
                assess = partial(assessor.assess_shortfalls, with_frr=any_shown)
            assessments = spread(assess, intervals, worthwhile=worthwhile)
            for assessment, (interval, fact) in zip(assessments, intervals, strict=True):
                warnings.note(day, interval, assessment)
                if assessment.frr:
                    self.physical.append((day, interval.minutes, assessment.frr))
                charges = charging.charge(interval, fact, assessment)
                charged.append(charges.charge)
                if shown:
                    cited = fact if self._book.traced else ()
                    kept.append(Assessed(interval, cited, assessment, charges))
            own = others = sum_of(charged, len(self.roster.units))
            if self._book.traced:
                # The working of every other party's storm would be larger than all the rest.
                entries = [entry for _, fact in intervals for entry in fact]
                others = own.cited(f"charges on {day}", entries)
            self._charges[day] = DayCharges(own, others)
            if kept:
                self.assessed[day] = kept
                self._standings = charging.standings(day)
        warnings.report(self._bears_on_window, self._reaches)

    def _is_worth_spreading(self, intervals: int) -> bool:
        readings = intervals * len(self.roster.rows)
        return readings >= _READINGS_WORTH_SPREADING and not self._book.traced

    def _decide(self, contested: Sequence[Contest]) -> None:
        for day, (own, others) in self._charges.items():
            for number, run in self._contested:
                if run.period.covers(day):
                    is_own = self._party in (None, run.unit.party)
                    run.charges[day] = (own if is_own else others)[number]
        decide(self._book, contested)

    def has_charges_for(self, contested: Sequence[Contest]) -> bool:
        later = self._every_day[len(self.days_assessed) :]
        if any(run.period.covers(day) for run in contested for day in later):
            return False
        return all(self._wanted[number] for number, _ in self._numbered(contested))

    def with_contests(self, units: Units, contested: Sequence[Contest]) -> "Emergencies":
        """The same charges, against other rivals and with other sales of the bonus."""
        other = copy(self)
        other.units, other._book, other._settled = units, units.book, {}
        other._contested = other._numbered(contested)
        other._decide(contested)
        for day, settled in self._settled.items():
            if other._waiving(day).keys() == self._waiving(day).keys():
                other._settled[day] = settled._replace(claims=claims_on(units, self.roster, day))
        return other

    def settles_alike(self, other: "Emergencies", day: date) -> bool:
        """True only if the day's lines are sure to be the same."""
        if day not in self.assessed or day not in other.assessed:
            return day not in self.assessed and day not in other.assessed
        ours, theirs = self._settled_on(day), other._settled_on(day)
        return ours.credits is theirs.credits and ours.claims == theirs.claims

    def _reaches(self, unit: int, day: date) -> list[Period]:
        runs = [run.period for number, run in self._contested if number == unit]
        return [*runs, *(Period(later, later) for later in self.days_assessed if later >= day)]

    def _bears_on_window(self, unit: int, day: date) -> bool:
        """Whether a unit's charges on a day reach the window, by greater-of or the stop-loss."""
        if any(number == unit and run.period.covers(day) for number, run in self._contested):
            return True
        return day < self._window.start and bool(self._at_stop_loss[unit])

    @cached_property
    def _at_stop_loss(self) -> Array:
        reached = np.zeros(len(self.roster.units), bool)
        for assessed in self.assessed.values():
            for each in assessed:
                reached |= each.charges.gross.exceeds(each.charges.charge)
        return reached

    def standing(self, unit: int) -> Standing | None:
        """A unit's stop-loss after the window's last interval."""
        return self._standings(unit)

    @property
    def days(self) -> dict[date, SettledDay]:
        return {day: self._settled_on(day) for day in self.assessed}

    def share_bonuses(self) -> None:
        """Each day's are otherwise shared when its lines are first asked for."""
        for day in self.assessed:
            self._settled_on(day)

    def _settled_on(self, day: date) -> SettledDay:
        if day not in self._settled:
            self._settled[day] = self._settle(day, self.assessed[day])
        return self._settled[day]

    def _waiving(self, day: date) -> dict[int, Contest]:
        return {number: run for number, run in self._contested if run.waives_charges_on(day)}

    def _settle(self, day: date, intervals: list[Assessed]) -> SettledDay:
        waived = np.zeros(len(self.roster.units), bool)
        waived[list(self._waiving(day))] = True

        def credits_in(assessed: Assessed) -> Vector | None:
            interval, cited, assessment, charges = assessed
            charged, bonus_mw = charges.charge.where(~waived), assessment.bonus_mw
            return bonus_credits(self._book, self.roster, day, interval, cited, bonus_mw, charged)

        findings, worthwhile = self._book.findings, self._is_worth_spreading(len(intervals))
        credits = list(spread_noting(findings, credits_in, intervals, worthwhile=worthwhile))
        return SettledDay(day, intervals, credits, waived, claims_on(self.units, self.roster, day))

    def lines(self, day: date) -> Iterator[Line]:
        """Where one party was asked for, the others' lines may be left out."""
        if day not in self.assessed:
            return
        settled = self._settled_on(day)
        units, waiving, party = self.roster.units, self._waiving(day), self._party
        charges = sum_of([each.charges.charge for each in settled.intervals], len(units))
        grossed = sum_of([each.charges.gross for each in settled.intervals], len(units))
        for number in np.flatnonzero(grossed.num).tolist():
            if party in (None, units[number].party):
                amount = -charges[number]
                if number in waiving:
                    amount = waiving[number].waived(amount) if self._book.traced else ZERO
                yield _line(units[number], "non_performance_charge", to_cents(amount))
        paid = [credits for credits in settled.credits if credits is not None]
        credits = sum_of(paid, len(units))
        # An owner may also have bought a share of a fellow owner's bonus.
        earned: dict[Unit, list[int]] = {}
        for number in np.flatnonzero(credits.num).tolist():
            if claims := settled.claims.get(number):
                if party in (None, *claims.shares):
                    parts = [claims.split(each, number) for each in paid if each.num[number]]
                    for claimant, cents in zip(
                        claims.shares, zip(*parts, strict=True), strict=True
                    ):
                        earned.setdefault(Unit(units[number].resource, claimant), []).extend(cents)
            elif party in (None, units[number].party):
                earned.setdefault(units[number], []).append(to_cents(credits[number]))
        for unit, amounts in earned.items():
            yield _line(unit, "bonus_credit", add_cents(amounts))


def _line(unit: Unit, item: str, cents: int) -> Line:
    at = Line(unit.party, resource=unit.resource or None, zone=unit.zone or None)
    return line(at, item, cents, None, None)
