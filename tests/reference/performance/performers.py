"""Who is assessed in an interval, with their commitments and their parts of the readings."""

from dataclasses import dataclass
from fractions import Fraction

from tests.reference.money import ZERO, number, rounded
from tests.reference.performance.intervals import in_demand_hours, is_inside
from tests.reference.supply.positions import Position

TIERS = ("cp", "base", "uncharged")  # in the order that output covers them
TIER_OF = {"cp": "cp", "base": "base", "base_dr": "base"}


@dataclass
class Performer:
    """One party's part of one resource."""

    resource: str
    party: str
    kind: str  # what it is assessed as
    factor: Fraction
    committed_mw: dict  # by tier; FRR MW are among the CP ones
    frr_mw: Fraction
    rpm_mw: Fraction  # of every product, whether or not it is due in this interval
    rpm_cp_mw: Fraction
    actual_mw: Fraction
    excused_mw: Fraction
    unscheduled_mw: Fraction  # the output above its schedule, which earns no bonus
    dispatched_mw: Fraction | None


def performers_in(year, positions, interval):
    readings = _with_aggregates(year, positions, interval)
    for resource in year.resources:
        held = _held(positions, resource)
        kind = _assessed_as(year, resource, held)
        reading = readings.get(resource)
        if reading is None and kind == "qtu":
            reading = _qtu_reading(year, interval, resource, held)
        if reading is not None and _is_assessed(year, interval, resource, kind, reading):
            yield from _owners(year, interval, resource, kind, reading, held)


def _held(positions, resource):
    return {party: each for (name, party), each in positions.items() if name == resource}


def _with_aggregates(year, positions, interval):
    """An aggregate that holds the commitment itself needs a reading: its own or every member's."""
    readings = dict(interval.readings)
    for unit in year.resources:
        members = [each for each in year.members(unit) if each != unit]
        if not members or not any(each.is_committed for each in _held(positions, unit).values()):
            continue
        if unit in readings and is_inside(year, interval, unit):
            continue
        all_inside = all(is_inside(year, interval, each) for each in [unit, *members])
        if all_inside and all(each in readings for each in members):
            readings[unit] = {"actual_mw": 0}
        else:
            readings = {name: each for name, each in readings.items() if name not in members}
    return readings


def _assessed_as(year, resource, held):
    kind = year.kind_of(resource)
    is_committed = any(each.is_committed for each in held.values())
    return "generation" if kind in ("import", "energy_only") and is_committed else kind


def _qtu_reading(year, interval, resource, held):
    in_service = year.resources[resource].get("in_service", "") < interval.day.isoformat()
    return {"actual_mw": sum(each.cleared_mw for each in held.values()) if in_service else 0}


def _is_assessed(year, interval, resource, kind, reading):
    if year.resources[resource].get("must_run"):
        return False
    if kind == "qtu":
        return interval.areas == [year.lda_of(resource)]
    if kind == "import":
        return "RTO" in interval.areas
    if kind == "demand" and not reading.get("dispatched", True):
        return False
    return is_inside(year, interval, resource)


def _owners(year, interval, resource, kind, reading, held):
    parts = _parts(year, resource, held)
    actual_mw = number(reading, "actual_mw")
    if kind != "import":
        actual_mw = max(ZERO, actual_mw)
    figures = {
        "actual": actual_mw,
        "excused": number(reading, "excused_mw"),
        "scheduled": number(reading, "scheduled_mw", actual_mw),
        "dispatched": number(reading, "dispatched_mw"),
    }
    for party in parts.keys() | {party for party, each in held.items() if each.is_committed}:
        position, part = held.get(party, Position()), parts.get(party, ZERO)
        committed_mw = _committed_mw(year, interval, kind, position)
        if committed_mw is None:
            continue
        own_mw = {name: rounded(mw * part, year.places) for name, mw in figures.items()}
        yield Performer(
            resource,
            party,
            kind,
            position.factor,
            committed_mw,
            position.frr_mw * position.factor,
            position.committed_mw,
            _rpm_mw_by_tier(position)["cp"],
            own_mw["actual"],
            own_mw["excused"],
            max(ZERO, own_mw["actual"] - own_mw["scheduled"]),
            own_mw["dispatched"] if kind == "demand" and "dispatched_mw" in reading else None,
        )


def _parts(year, resource, held):
    """Party -> its part of a reading. The rest belongs to owners outside the ledger."""
    icap_mw = {party: each.icap_mw for party, each in held.items() if each.rated}
    icap_mw = {party: mw for party, mw in icap_mw.items() if mw > 0}
    whole_mw = max([sum(icap_mw.values()), *(each.unit_icap_mw for each in held.values())])
    if not whole_mw:
        return {year.resources[resource]["party"]: Fraction(1)}
    return {party: mw / whole_mw for party, mw in icap_mw.items()}


def _committed_mw(year, interval, kind, position):
    """By tier, as far as it is due in this interval; None if it is not assessed."""
    committed_mw = _rpm_mw_by_tier(position)
    committed_mw["cp"] += position.frr_mw * position.factor
    if not 6 <= interval.day.month <= 9:
        base_mw, committed_mw["base"] = committed_mw["base"], ZERO
        if kind == "efficiency" and base_mw and not any(committed_mw.values()):
            return None
        if kind not in ("demand", "efficiency"):
            committed_mw["uncharged"] += base_mw
    if kind == "demand" and not in_demand_hours(year, interval):
        committed_mw["cp"] = ZERO
    return committed_mw


def _rpm_mw_by_tier(position):
    by_tier = dict.fromkeys(TIERS, ZERO)
    for (product, _), mw in position.commitments.items():
        by_tier[TIER_OF.get(product, "uncharged")] += mw
    return by_tier
