"""Settled intervals as rows: one for each interval, resource and party, or summed."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from events.calendar import Period
from projections.core.exact import to_cents
from projections.core.working import ZERO, Fraction, total
from projections.frr.physical import NetShortfall, added_mw, most_committed_mw
from projections.performance.columns.assessed import Assessment
from projections.performance.columns.charging import Standing
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector, sum_of
from projections.performance.columns.wholes import Array
from projections.performance.emergencies import Emergencies, SettledDay
from projections.performance.units import Unit, Units

Wanted = Callable[[Unit], bool]
Listing = Callable[[Vector], list[Any]]  # a whole column at once, which is what makes it quick


class IntervalRow(NamedTuple):
    start: datetime
    unit: Unit
    area: str
    minutes: int
    ratio: Fraction | None
    derived_ratio: Fraction | None
    expected_mw: Fraction
    actual_mw: Fraction
    excused_mw: Fraction
    shortfall_mw: Fraction
    bonus_mw: Fraction
    # In cents. None: a figure that it needs is missing.
    charge: int | None
    credit: int | None
    over_stop_loss: int
    waived: int
    frr_shortfall_mw: Fraction = ZERO
    frr_bonus_mw: Fraction = ZERO


class UnitTotal(NamedTuple):
    shortfall_mwh: Fraction = ZERO
    bonus_mwh: Fraction = ZERO
    over_stop_loss: int = 0
    waived: int = 0
    stop_loss: Standing | None = Standing(ZERO, ZERO)
    unpriced: bool = False  # some charge lacks a figure that it needs
    unpaid: bool = False  # some bonus does
    frr_shortfall_mwh: Fraction = ZERO
    frr_bonus_mwh: Fraction = ZERO


def _shortfall(assessment: Assessment) -> Vector:
    cp_mw, base_mw = assessment.cp_shortfall_mw, assessment.base_shortfall_mw
    return cp_mw if base_mw is None else cp_mw + base_mw


def shown_units(emergencies: Emergencies, settled: SettledDay, wanted: Wanted) -> Array:
    """The numbers of the wanted units, and of those whose bonus a wanted party has bought."""
    numbers = [
        number
        for number, unit in enumerate(emergencies.roster.units)
        if wanted(unit)
        or any(
            wanted(unit._replace(party=party)) for party in settled.claims_of(number, unit).shares
        )
    ]
    return np.array(numbers, np.intp)


def interval_rows(
    emergencies: Emergencies, wanted: Wanted, listing: Listing | None = None
) -> Iterator[IntervalRow]:
    """With `listing`, each unit's MW are in the form that it gives them."""
    for settled in emergencies.days.values():
        shown = shown_units(emergencies, settled, wanted)
        for index, (interval, _, assessment, _) in enumerate(settled.intervals):
            about = str(interval.area), interval.minutes, assessment.ratio, assessment.derived_ratio
            rows = interval_figures(emergencies, settled, index, shown, listing or _fractions)
            for unit in sorted(filter(wanted, rows)):
                yield IntervalRow(interval.start, unit, *about, *rows[unit])


def _fractions(vector: Vector) -> list[Fraction]:
    return list(map(vector.rows(), range(len(vector.num))))


def interval_figures(
    emergencies: Emergencies, settled: SettledDay, index: int, shown: Array, listing: Listing
) -> dict[Unit, tuple[Any, ...]]:
    """For one of a day's intervals, each unit's fields of IntervalRow from `expected_mw` on."""
    (_, _, assessment, charges), credits = settled.intervals[index], settled.credits[index]
    roster, numbers = emergencies.roster, shown[assessment.listed[shown]]
    nothing = Vector.zeros(len(roster.units))
    mws = assessment.expected_mw, assessment.actual_mw, assessment.excused_mw
    charge = charges.charge.cents()[numbers]
    waived = charge * settled.waived[numbers]
    unpaid = assessment.bonus_mw.nonzero()[numbers] & (credits is None)
    columns = [
        *(listing(v.take(numbers)) for v in (*mws, _shortfall(assessment), assessment.bonus_mw)),
        _known(waived - charge, charges.unpriced[numbers]),
        _known((credits or nothing).num[numbers], unpaid),
        (charges.gross.cents()[numbers] - charge).tolist(),
        waived.tolist(),
        *(listing(vector.take(numbers)) for vector in assessment.frr or (nothing, nothing)),
    ]
    units = map(roster.units.__getitem__, numbers.tolist())
    rows = dict(zip(units, zip(*columns, strict=True), strict=True))
    if shared := _shared_bonuses(roster, settled, index, numbers):
        zero, *bonuses = listing(Vector.of([ZERO, *(mw for mw, _ in shared.values())]))
        for (unit, (_, cents)), mw in zip(shared.items(), bonuses, strict=True):
            row = rows.get(unit) or (zero, zero, zero, zero, zero, 0, 0, 0, 0, zero, zero)
            rows[unit] = (*row[:4], mw, row[5], cents, *row[7:])
    return rows


def _known(cents: Array, unknown: Array) -> list[int | None]:
    amounts: list[int | None] = cents.tolist()
    for place in np.flatnonzero(unknown).tolist():
        amounts[place] = None
    return amounts


def _shared_bonuses(
    roster: Roster, settled: SettledDay, index: int, numbers: Array
) -> dict[Unit, tuple[Fraction, int | None]]:
    """The bonus MW and cents of those who have sold a part of a bonus, or bought one."""
    assessment, credits = settled.intervals[index].assessment, settled.credits[index]
    earners = set(numbers[assessment.bonus_mw.nonzero()[numbers]].tolist())
    parts: dict[Unit, list[tuple[Fraction, int]]] = {}
    for number in earners.intersection(settled.claims):
        claims, bonus_mw = settled.claims[number], assessment.bonus_mw[number]
        amounts = [0] * len(claims.shares) if credits is None else claims.split(credits, number)
        for (party, part), cents in zip(claims.shares.items(), amounts, strict=True):
            claimant = Unit(roster.units[number].resource, party)
            parts.setdefault(claimant, []).append((bonus_mw * part, cents))
    for unit, own in parts.items():  # a buyer may be a fellow owner, with a bonus of its own
        if (number := roster.index.get(unit, -1)) in earners and number not in settled.claims:
            own.append((assessment.bonus_mw[number], int(credits.num[number]) if credits else 0))
    return {
        unit: (total(mw for mw, _ in own), sum(cents for _, cents in own) if credits else None)
        for unit, own in parts.items()
    }


def unit_totals(emergencies: Emergencies, wanted: Wanted) -> dict[Unit, UnitTotal]:
    """MW and what was not charged. The money that was is in the lines."""
    units, totals = emergencies.roster.units, dict[Unit, UnitTotal]()
    assessed_units = set()
    for settled in emergencies.days.values():
        hourly = [(each, Fraction(each.interval.minutes, 60)) for each in settled.intervals]
        listed = np.any([each.assessment.listed for each in settled.intervals], axis=0)
        unpriced = np.any([each.charges.unpriced for each in settled.intervals], axis=0)
        unpaid = np.zeros(len(units), bool)
        for each, credits in zip(settled.intervals, settled.credits, strict=True):
            if credits is None:
                unpaid |= each.assessment.bonus_mw.nonzero()
        shortfall = sum_of(
            [_shortfall(each.assessment) * hours for each, hours in hourly], len(units)
        )
        bonus = sum_of([each.assessment.bonus_mw * hours for each, hours in hourly], len(units))
        frr = [(each.assessment.frr, hours) for each, hours in hourly if each.assessment.frr]
        frr_shortfall = sum_of([mws.shortfall_mw * hours for mws, hours in frr], len(units))
        frr_bonus = sum_of([mws.bonus_mw * hours for mws, hours in frr], len(units))
        gross = sum_of([each.charges.gross for each in settled.intervals], len(units))
        capped = sum_of([each.charges.charge for each in settled.intervals], len(units))
        for number in np.flatnonzero(listed).tolist():
            unit, charge = units[number], to_cents(capped[number])
            assessed_units.add(number)
            old = totals.get(unit, UnitTotal())
            totals[unit] = old._replace(
                unpriced=old.unpriced or bool(unpriced[number]),
                shortfall_mwh=old.shortfall_mwh + shortfall[number],
                over_stop_loss=old.over_stop_loss + to_cents(gross[number]) - charge,
                waived=old.waived + (charge if settled.waived[number] else 0),
                frr_shortfall_mwh=old.frr_shortfall_mwh + frr_shortfall[number],
                frr_bonus_mwh=old.frr_bonus_mwh + frr_bonus[number],
            )
            for party, part in settled.claims_of(number, unit).shares.items():
                if bonus_mwh := bonus[number] * part:
                    old = totals.get(claimant := unit._replace(party=party), UnitTotal())
                    totals[claimant] = old._replace(
                        bonus_mwh=old.bonus_mwh + bonus_mwh,
                        unpaid=old.unpaid or bool(unpaid[number]),
                    )
    # A party's PRD has one stop-loss, which is shown with the first of its zones.
    shown = [number for number in sorted(assessed_units, reverse=True) if wanted(units[number])]
    for number in {units[number][:2]: number for number in shown}.values():
        unit = units[number]
        totals[unit] = totals[unit]._replace(stop_loss=emergencies.standing(number))
    return {unit: totals[unit] for unit in sorted(totals) if wanted(unit)}


def frr_added_mw(emergencies: Emergencies, units: Units, window: Period) -> dict[str, Fraction]:
    """By party, for those with an FRR shortfall or bonus that is assessed physically."""
    roster, shortfalls = emergencies.roster, dict[str, list[NetShortfall]]()
    for day, minutes, frr in emergencies.physical:
        net, by_party = frr.shortfall_mw - frr.bonus_mw, dict[str, Fraction]()
        net_of = net.rows()
        for number in np.flatnonzero(net.num).tolist():
            party = roster.units[number].party
            by_party[party] = by_party.get(party, ZERO) + net_of(number)
        for party, mw in by_party.items():
            shortfalls.setdefault(party, []).append(NetShortfall(day, minutes, mw))
    return {
        party: added_mw(own, most_committed_mw(units.positions, units.frr, party), window)
        for party, own in shortfalls.items()
    }
