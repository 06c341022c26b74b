"""Applies `prd/performance.py` to an interval: a row for each provider, summed by unit."""

from datetime import date
from typing import NamedTuple

import numpy as np

from events.clock import eastern_text
from projections.core.facts import grouped
from projections.core.working import ONE, ZERO, Fraction, total
from projections.performance.assessment import bonus_mw, shortfall_mw
from projections.performance.columns.netting import Netting
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.concerns import NO_PRD_READING, NOT_A_PROVIDER, Concern
from projections.performance.intervals import Fact, Interval
from projections.performance.units import Units
from projections.prd.commitments import Provider
from projections.prd.performance import SOURCE, Measured, expected_mw, measured_in


class PrdOutcome(NamedTuple):
    """By PRD unit, after each party's zones are netted."""

    listed: Array
    expected_mw: Vector
    actual_mw: Vector
    shortfall_mw: Vector
    bonus_mw: Vector
    # Of the parties that are assessed physically. These are not in the two above.
    frr_shortfall_mw: Vector
    frr_bonus_mw: Vector
    ratio_mw: Fraction | None  # every net bonus. None: no PRD is assessed


class PrdAssessor:
    def __init__(self, units: Units, day: date) -> None:
        self._book, self._providers = units.book, units.prd.providers
        self._places = self._book.rules.performance_places
        self._committed = {p: holding.committed_mw for p, holding in units.prd.on(day)}
        providers, rows = self._providers, range(len(self._providers))
        self._in_money = Vector.of(
            [units.frr.financial(each.party, day) if each.frr else ONE for each in providers]
        )
        by_unit = grouped(rows, lambda row: providers[row][:2])
        self._starts = np.array([own[0] for own in by_unit.values()], np.intp)
        netted = grouped(rows, lambda row: (providers[row].party, providers[row].frr))
        self._netting = Netting(netted.values(), len(rows), self._places, "PRD", SOURCE)

    def assess(
        self, interval: Interval, fact: Fact
    ) -> tuple[PrdOutcome | None, list[tuple[Concern, Provider]]]:
        """No outcome in a year with no PRD."""
        assessed, concerns = self._attendance(interval, fact)
        return self._outcome(interval, fact, assessed) if self._providers else None, concerns

    def _attendance(
        self, interval: Interval, fact: Fact
    ) -> tuple[dict[Provider, Measured], list[tuple[Concern, Provider]]]:
        """The readings that count, and the providers that there is something to say about."""
        book, readings = self._book, measured_in(self._book, fact)
        concerns = [(NOT_A_PROVIDER, each) for each in readings if each not in self._committed]
        assessed = {}
        for provider, committed_mw in self._committed.items():
            if interval.area.covers(book, book.zones[provider.zone].lda, provider.zone):
                if provider in readings:
                    assessed[provider] = readings[provider]
                elif committed_mw:
                    concerns.append((NO_PRD_READING, provider))
        return assessed, concerns

    def _outcome(
        self, interval: Interval, fact: Fact, assessed: dict[Provider, Measured]
    ) -> PrdOutcome:
        providers, start = self._providers, eastern_text(interval.start)

        def subject(row: int) -> object:
            return *providers[row].subject, start

        def column(name: str, mws: list[Fraction]) -> Vector:
            return Vector.of(mws).rounded(self._places).named(name, SOURCE, subject)

        present = np.array([each in assessed for each in providers], bool)
        readings = [assessed.get(each, Measured()) for each in providers]
        owed = list(map(expected_mw, self._committed.values(), readings))
        expected = column("expected PRD MW", owed).where(present)
        actual = column("actual PRD MW", [each.actual_mw for each in readings]).at_least(ZERO)
        short = shortfall_mw(expected, actual, Vector.zeros(len(providers)))
        short = short.named("PRD shortfall MW", SOURCE, subject)
        bonus = bonus_mw(actual, expected).named("PRD bonus MW", SOURCE, subject)
        net_short, _ = self._netting.netted("shortfall", short, bonus, subject)
        net_bonus, _ = self._netting.netted("bonus", bonus, short, subject)
        paid, physical = self._in_money, ~self._in_money.nonzero()
        by_row = (
            *(expected, actual),
            *((net_short * paid).where(~physical), (net_bonus * paid).where(~physical)),
            *(net_short.where(physical), net_bonus.where(physical)),
        )
        return PrdOutcome._make(
            [
                np.logical_or.reduceat(present, self._starts),
                *(mw.rounded(self._places).summed_over(self._starts) for mw in by_row),
                net_bonus.total("net PRD bonus MW", fact) if assessed else None,
            ]
        )


class SharedStopLoss:
    """A party has one stop-loss for its PRD. Ours: its zones draw on it in order of name."""

    def __init__(self, roster: Roster) -> None:
        numbers = [number for number, unit in enumerate(roster.units) if unit.is_prd]
        by_party = grouped(numbers, lambda number: roster.units[number].party)
        self._groups = [group for group in by_party.values() if len(group) > 1]

    def left(self, party_left: Vector, charges: Vector) -> Vector:
        """For each zone, after those before it in the same interval."""
        if not self._groups:
            return party_left
        charge_of = charges.rounded(2).rows()
        earlier = {
            number: total(map(charge_of, group[:place]))
            for group in self._groups
            for place, number in enumerate(group)
            if place
        }
        return party_left - Vector.zeros(len(charges.num)).patched(earlier)

    def used(self, charges: Vector) -> Vector:
        """Each zone counts what all the party's zones were charged."""
        charge_of, pooled = charges.rows(), dict[int, Fraction]()
        for group in self._groups:
            pooled |= dict.fromkeys(group, total(map(charge_of, group)))
        return charges.patched(pooled)
