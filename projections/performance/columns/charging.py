"""Applies `stop_loss.py` to the intervals in time order, keeping what each unit has used."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from events.base import Entry
from events.calendar import Month, season_of
from projections.book import Book
from projections.core.working import ZERO, Fraction
from projections.performance.assessment import SOURCE
from projections.performance.columns.assessed import Assessment
from projections.performance.columns.assessor import unit_subject
from projections.performance.columns.prd import SharedStopLoss
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.intervals import Fact, Interval
from projections.performance.rates import Limits, Rates
from projections.performance.stop_loss import (
    charge_before_stop_loss,
    charge_within,
    drawn_from_annual,
    scaled_charge,
)
from projections.performance.units import Unit


class Uncapped(NamedTuple):
    """One product's charge by unit, before rounding and the scale, and the stop-loss it met."""

    amount: Vector
    stop_loss_left: Vector


class Charges(NamedTuple):
    """By unit, in dollars, as magnitudes."""

    gross: Vector  # before the stop-loss
    charge: Vector
    unpriced: Array  # short, but with no rate or limit to charge by
    by_product: tuple[Uncapped, ...]  # CP's, then Base's if it is charged


class Standing(NamedTuple):
    used: Fraction
    left: Fraction


class _Lookup:
    """Figures by unit. They cost a year of positions each, so each waits until it is needed."""

    def __init__(self, units: Sequence[Unit], find: Callable[[Unit], Any], width: int = 1) -> None:
        self._units, self._find = units, find
        self._asked = np.zeros(len(units), bool)
        self.unknown = np.zeros(len(units), bool)
        self._vectors = [Vector.zeros(len(units))] * width

    def of(self, needed: Array) -> list[Vector]:
        if fresh := np.flatnonzero(needed & ~self._asked).tolist():
            self._asked |= needed
            found = {unit: self._find(self._units[unit]) for unit in fresh}
            self.unknown[[unit for unit in fresh if found[unit] is None]] = True
            rows = {
                u: f if isinstance(f, tuple) else (f,) for u, f in found.items() if f is not None
            }
            self._vectors = [
                vector.updated({unit: row[column] for unit, row in rows.items()})
                for column, vector in enumerate(self._vectors)
            ]
        return self._vectors


class Charging:
    def __init__(self, book: Book, roster: Roster, rates: Rates, wanted: Array) -> None:
        self._book, self._roster, self._rates, self._wanted = book, roster, rates, wanted
        self._nothing = Vector.zeros(len(roster.units))
        self._used = dict.fromkeys(("summer", "winter", "monthly", "base"), self._nothing)
        self._earlier: list[Entry[Any]] = []
        self._month: Month | None = None
        self._shared = SharedStopLoss(roster)
        self._base_limits = _Lookup(roster.units, rates.base_limit)

    def start_day(self, day: date) -> None:
        units, rates = self._roster.units, self._rates
        self._day, self._season = day, season_of(day)
        self._cp_rates = _Lookup(units, lambda unit: rates.cp_rate(unit, day))
        self._base_rates = _Lookup(units, lambda unit: rates.base_rate(unit, day))
        if Month.of(day) != self._month:
            self._month, self._used["monthly"] = Month.of(day), self._nothing
            self._cp_limits = _Lookup(units, lambda u: rates.cp_limits(u, day), len(Limits._fields))

    def charge(self, interval: Interval, fact: Fact, assessment: Assessment) -> Charges:
        subject = unit_subject(self._roster, interval)
        scale = self._book.rules.performance_charge_scale

        def capped(
            shortfall_mw: Vector, rate: Vector, left: Vector, known: Array, *buckets: str
        ) -> Charges:
            exact = charge_before_stop_loss(shortfall_mw, rate, interval.minutes).where(known)
            # Whole cents are quicker, and only a scale needs more.
            gross = exact.rounded(2) if scale == 1 else exact
            gross = gross.named("charge before the stop-loss", SOURCE, subject)
            left = (
                self._shared.left(left, gross)
                .at_least(ZERO)
                .named("stop-loss left", SOURCE, subject)
            )
            charge = charge_within(gross, left)
            self._use(charge, *buckets)
            if scale != 1:
                gross, charge = (gross * scale).rounded(2), scaled_charge(gross, left, scale)
            return Charges(gross, charge, shortfall_mw.nonzero() & ~known, (Uncapped(exact, left),))

        shortfall_mw = assessment.cp_shortfall_mw
        short = shortfall_mw.nonzero() & self._wanted
        rate, lacks_rate = self._cp_rate(short, assessment)
        left = self._cp_left(*self._cp_limits.of(short))
        known = self._wanted & ~(lacks_rate | self._cp_limits.unknown)
        result = capped(shortfall_mw, rate, left, known, self._season, "monthly")
        if (base_mw := assessment.base_shortfall_mw) is not None:
            short = base_mw.nonzero() & self._wanted
            (rate,), (limit,) = self._base_rates.of(short), self._base_limits.of(short)
            known = self._wanted & ~self._base_rates.unknown
            base = capped(base_mw, rate, limit - self._so_far("base"), known, "base")
            result = Charges(
                result.gross + base.gross,
                result.charge + base.charge,
                result.unpriced | base.unpriced,
                result.by_product + base.by_product,
            )
        if self._book.traced:
            self._earlier = [*self._earlier, *fact]
        return result._replace(charge=result.charge.named("interval charge", SOURCE, subject))

    def _cp_rate(self, short: Array, assessment: Assessment) -> tuple[Vector, Array]:
        """Each short unit's rate, and the units that lack one."""
        mixed = {
            unit: self._rates.aggregate_rate(self._roster.units[unit], members, self._day)
            for unit, members in assessment.short_members.items()
            if short[unit]
        }
        others = short.copy()
        others[list(mixed)] = False
        (rate,), lacking = self._cp_rates.of(others), self._cp_rates.unknown.copy()
        lacking[[unit for unit in mixed if mixed[unit] is None]] = True
        return rate.patched({unit: each or ZERO for unit, each in mixed.items()}), lacking

    def _cp_left(self, annual: Vector, summer: Vector, winter: Vector, monthly: Vector) -> Vector:
        own, other, other_season = summer, winter, "winter"
        if self._season == "winter":
            own, other, other_season = winter, summer, "summer"
        left = annual + own - self._so_far(self._season)
        if self._used[other_season] is not self._nothing:
            left -= drawn_from_annual(self._so_far(other_season), other)
        if self._book.rules.monthly_stop_loss is not None:
            left = left.at_most(monthly - self._so_far("monthly"))
        return left

    def _so_far(self, bucket: str) -> Vector:
        used = self._used[bucket]
        if not self._book.traced or used is self._nothing:
            return used
        return used.cited(f"{bucket} charges in earlier intervals", self._earlier)

    def _use(self, charge: Vector, *buckets: str) -> None:
        used = self._shared.used(Vector(charge.num, charge.den))
        for bucket in buckets:
            self._used[bucket] += used

    def standings(self, day: date) -> Callable[[int], Standing | None]:
        """Gives a unit's yearly limits, CP and Base together, and their use up to now."""
        used = self._used["summer"] + self._used["winter"] + self._used["base"]

        def standing(number: int) -> Standing | None:
            unit = self._roster.units[number]
            if (limits := self._rates.cp_limits(unit, day)) is None:
                return None
            limit = limits.annual + limits.summer + limits.winter
            if self._rates.has_base(unit):
                limit += self._rates.base_limit(unit)
            return Standing(used[number], limit - used[number])

        return standing
