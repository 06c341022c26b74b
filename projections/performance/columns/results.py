"""Settled intervals as rows: one for each interval, resource and party, or summed."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import NamedTuple

import numpy as np

from events.calendar import Period
from projections.core.exact import to_cents
from projections.core.working import ZERO, Fraction
from projections.frr.physical import NetShortfall, added_mw, most_committed_mw
from projections.performance.columns.assessed import Assessment
from projections.performance.columns.charging import Standing
from projections.performance.columns.vectors import Vector, sum_of
from projections.performance.emergencies import Assessed, Emergencies, SettledDay
from projections.performance.units import Unit, Units

Wanted = Callable[[Unit], bool]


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


def _shown(emergencies: Emergencies, settled: SettledDay, wanted: Wanted) -> list[int]:
    return [
        number
        for number, unit in enumerate(emergencies.roster.units)
        if wanted(unit)
        or any(
            wanted(unit._replace(party=party)) for party in settled.claims_of(number, unit).shares
        )
    ]


def interval_rows(emergencies: Emergencies, wanted: Wanted) -> Iterator[IntervalRow]:
    for settled in emergencies.days.values():
        shown = np.array(_shown(emergencies, settled, wanted), np.intp)
        for assessed, credits in zip(settled.intervals, settled.credits, strict=True):
            numbers = shown[assessed.assessment.listed[shown]].tolist()
            rows = _rows(emergencies.roster.units, settled, assessed, credits, numbers)
            yield from sorted((row for row in rows if wanted(row.unit)), key=lambda row: row.unit)


def _rows(
    units: list[Unit],
    settled: SettledDay,
    assessed: Assessed,
    credits: Vector | None,
    numbers: list[int],
) -> Iterator[IntervalRow]:
    interval, _, assessment, charges = assessed
    vectors = (assessment.expected_mw, assessment.actual_mw, assessment.excused_mw)
    readers = [vector.rows() for vector in (*vectors, _shortfall(assessment))]
    bonus_of, gross, capped = (
        assessment.bonus_mw.rows(),
        charges.gross.cents(),
        charges.charge.cents(),
    )
    frr_readers = [vector.rows() for vector in assessment.frr or ()]
    about = str(interval.area), interval.minutes, assessment.ratio, assessment.derived_ratio
    rows: dict[Unit, IntervalRow] = {}
    bought: list[tuple[Unit, Fraction, int | None]] = []
    for number in numbers:
        unit, bonus_mw, charge = units[number], bonus_of(number), int(capped[number])
        waived = charge if settled.waived[number] else 0
        billed = None if charges.unpriced[number] else waived - charge
        expected, actual, excused, shortfall = (read(number) for read in readers)
        own_mw = ZERO
        credit: int | None = 0
        if bonus_mw and (claims := settled.claims.get(number)):
            parts = (
                [None] * len(claims.shares) if credits is None else claims.split(credits, number)
            )
            for (party, part), cents in zip(claims.shares.items(), parts, strict=True):
                bought.append((Unit(unit.resource, party), bonus_mw * part, cents))
        elif bonus_mw:
            own_mw, credit = bonus_mw, None if credits is None else int(credits.num[number])
        rows[unit] = IntervalRow(
            interval.start, unit, *about, expected, actual, excused, shortfall,
            own_mw, billed, credit, int(gross[number]) - charge, waived,
            *(read(number) for read in frr_readers),
        )  # fmt: skip
    for unit, bonus_mw, cents in bought:
        row = rows.get(unit) or IntervalRow(
            interval.start, unit, *about, ZERO, ZERO, ZERO, ZERO, ZERO, 0, 0, 0, 0
        )
        credit = None if cents is None else (row.credit or 0) + cents
        rows[unit] = row._replace(bonus_mw=row.bonus_mw + bonus_mw, credit=credit)
    yield from rows.values()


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
