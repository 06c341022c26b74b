"""Reads what the made-up intervals cost off two settlements of the year: without and with them."""

from collections import Counter
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from ledger.queries.exposure.intervals import HOUR
from projections.core.exact import dollars, to_cents
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction
from projections.items import is_charge
from projections.lines import Line
from projections.performance.emergencies import Assessed
from projections.performance.units import Unit
from projections.settlement import Settlement


class Cost(NamedTuple):
    """Money is in cents. None: a figure that it needs is missing, or nothing can be charged."""

    committed_mw: Fraction
    per_hour: int | None = None
    charge: int | None = None
    stop_loss_left: int | None = None
    hours_to_stop_loss: Fraction | None = None
    year_change: int | None = None


def costs(
    before: Settlement, after: Settlement, day: date, starts: Collection[datetime]
) -> dict[Unit, Cost]:
    """For each committed unit that the intervals with these starts assess."""
    if not (intervals := _intervals(after, day)):
        return {}
    assert after.emergencies
    first = next(each for each in intervals if each.interval.start in starts)
    real = [each for each in intervals if each.interval.start not in starts]
    later = [each for each in real if each.interval.start > first.interval.start]
    scale, hours = after.book.rules.performance_charge_scale, Fraction(first.interval.minutes, HOUR)
    day_before, day_after = _day_charges(before, day), _day_charges(after, day)
    year_before, year_after = _year_charges(before), _year_charges(after)
    units, found = after.emergencies.roster.units, {}
    sharing = grouped(range(len(units)), lambda number: units[number][:2])  # one stop-loss
    for number, unit in enumerate(units):
        committed_mw, group = _committed_mw(after, unit, day), sharing[unit[:2]]
        own = sum((product.amount[number] for product in first.charges.by_product), ZERO)
        if not first.assessment.listed[number] or not (committed_mw or own):
            continue
        if first.charges.unpriced[number]:
            found[unit] = Cost(committed_mw)
            continue
        products = _chargeable(first, later, group)
        # A party's PRD zones share theirs, so it stands on one row.
        has_stop_loss = products and not any(units[other] in found for other in group)
        found[unit] = Cost(
            committed_mw,
            to_cents(scale * own / hours),
            day_after[unit] - day_before[unit],
            to_cents(sum((left for _, left in products), ZERO)) if has_stop_loss else None,
            max((left / amount * hours for amount, left in products), default=None),
            year_after[unit] - year_before[unit],
        )
    return found


def _committed_mw(settlement: Settlement, unit: Unit, day: date) -> Fraction:
    if not unit.is_prd:
        return sum((held.committed_mw for _, held in settlement.units.on(unit, day)), ZERO)
    own = (held for who, held in settlement.units.prd.on(day) if who[:2] == (unit.party, unit.zone))
    return sum((held.committed_mw for held in own), ZERO)


def _intervals(settlement: Settlement, day: date) -> list[Assessed]:
    settled = settlement.emergencies and settlement.emergencies.days.get(day)
    return settled.intervals if settled else []


def _chargeable(
    first: Assessed, later: list[Assessed], group: list[int]
) -> list[tuple[Fraction, Fraction]]:
    """For CP and for Base: the first interval's charge, and the stop-loss that real ones leave."""
    products = []
    for place, product in enumerate(first.charges.by_product):
        if amount := sum((product.amount[number] for number in group), ZERO):
            same = [each for real in later for each in real.charges.by_product[place : place + 1]]
            used = sum(to_cents(each.amount[number]) for each in same for number in group)
            left = max(product.stop_loss_left[number] for number in group) - dollars(used)
            products.append((amount, max(ZERO, left)))
    return products


def _day_charges(settlement: Settlement, day: date) -> Counter[Unit]:
    """As assessed, before the greater-of rule."""
    cents = Counter[Unit]()
    units = settlement.emergencies.roster.units if settlement.emergencies else []
    for each in _intervals(settlement, day):
        for unit, charge in zip(units, each.charges.charge.cents(), strict=True):
            cents[unit] -= int(charge)
    return cents


def _year_charges(settlement: Settlement) -> Counter[Unit]:
    """Every charge on a resource or on PRD, as it is billed."""
    cents = Counter[Unit]()
    for period, line in settlement.runs:
        if is_charge(line.item):
            unit = settlement.units.of(line.resource, line.party) if line.resource else _unit(line)
            cents[unit] += period.day_count * line.cents
    if emergencies := settlement.emergencies:
        for line in (line for day in emergencies.days for line in emergencies.lines(day)):
            if is_charge(line.item):
                cents[_unit(line)] += line.cents
    return cents


def _unit(line: Line) -> Unit:
    return Unit(line.resource or "", line.party, "" if line.resource else line.zone or "")
