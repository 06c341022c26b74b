"""Who fell short and who earned a bonus in one emergency interval, in MW."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

from tests.reference.facts import facts, merged
from tests.reference.money import ZERO, number, rounded

EASTERN = ZoneInfo("America/New_York")
TIERS = ("cp", "base", "uncharged")  # in the order that output covers them
GENERATORS = ("generation", "storage")


@dataclass
class Interval:
    start: datetime
    area: str
    day: date
    fact: dict
    readings: dict


@dataclass
class Performer:
    """One party's part of one resource, or of an aggregate."""

    resource: str
    party: str
    kind: str
    factor: Fraction
    committed_mw: dict  # by tier
    actual_mw: Fraction
    excused_mw: Fraction
    unscheduled_mw: Fraction  # the output above its schedule, which earns no bonus
    expected_mw: dict | None = None  # by tier

    @property
    def shortfall_mw(self):
        """By tier."""
        covering_mw, shortfall_mw = max(ZERO, self.actual_mw) + self.excused_mw, {}
        for tier in TIERS:
            shortfall_mw[tier] = max(ZERO, self.expected_mw[tier] - covering_mw)
            covering_mw = max(ZERO, covering_mw - self.expected_mw[tier])
        return shortfall_mw | {"uncharged": ZERO}

    @property
    def bonus_mw(self):
        return max(ZERO, self.actual_mw - self.unscheduled_mw - sum(self.expected_mw.values()))


def tier_of(product):
    return {"cp": "cp", "base": "base", "base_dr": "base"}.get(product, "uncharged")


def intervals_of(year):
    """In time order."""
    groups = defaultdict(list)
    for row in year.by_type.get("pai_recorded", []):
        start = datetime.fromisoformat(row["start"]).astimezone(UTC)
        groups[start, row.get("area", "RTO")].append(row)
    for (start, area), rows in sorted(groups.items()):
        day = start.astimezone(EASTERN).date()
        readings = facts([each for row in rows for each in row.get("performance", [])], "resource")
        if day in year.days:
            yield Interval(start, area, day, merged(rows), readings)


def assess(year, positions, interval):
    """The balancing ratio (None if it is needed and not posted) and the performers."""
    places = int(year.rules["performance_places"])
    performers = [
        performer
        for resource, reading in interval.readings.items()
        if _is_assessed(year, interval, resource, reading)
        for performer in _owners(year, positions, interval, resource, places)
    ]
    others = [each for each in performers if each.kind not in GENERATORS]
    for performer in others:
        _expect(performer, None, places)
    ratio = number(interval.fact, "balancing_ratio", None)
    if ratio is None and year.is_market:
        ratio = _balancing_ratio(performers)
    left_out = set()
    for each in performers:
        _expect(each, ratio or ZERO, places)
        if ratio is None and each.kind in GENERATORS and any(each.committed_mw.values()):
            left_out.add((year.unit_of(each.resource), each.party))
    return ratio, [
        each for each in _netted(year, performers) if (each.resource, each.party) not in left_out
    ]


def _is_assessed(year, interval, resource, reading):
    kind, lda = year.kind_of(resource), year.lda_of(resource)
    if kind == "qtu":
        return lda == interval.area
    if kind == "import":
        return interval.area == "RTO"
    if kind == "demand" and not reading.get("dispatched", True):
        return False
    return year.is_inside(lda, interval.area)


def _owners(year, positions, interval, resource, places):
    kind, reading = year.kind_of(resource), interval.readings[resource]
    held = {party: each for (name, party), each in positions.items() if name == resource}
    icap_mw = {party: each.icap_mw for party, each in held.items() if each.rated}
    icap_mw = {party: mw for party, mw in icap_mw.items() if mw > 0}
    icap_mw = icap_mw or {year.resources[resource]["party"]: Fraction(1)}
    actual_mw = number(reading, "actual_mw")
    if kind != "import":
        actual_mw = max(ZERO, actual_mw)
    for party in icap_mw.keys() | {party for party, each in held.items() if each.committed_mw}:
        part = icap_mw.get(party, ZERO) / sum(icap_mw.values())
        committed_mw = dict.fromkeys(TIERS, ZERO)
        for (product, _), mw in held[party].commitments.items() if party in held else ():
            committed_mw[tier_of(product)] += mw
        if not 6 <= interval.day.month <= 9:
            base_mw, committed_mw["base"] = committed_mw["base"], ZERO
            if kind == "efficiency" and base_mw and not any(committed_mw.values()):
                continue
            if kind not in ("demand", "efficiency"):
                committed_mw["uncharged"] += base_mw
        own_mw = rounded(actual_mw * part, places)
        scheduled_mw = rounded(number(reading, "scheduled_mw", actual_mw) * part, places)
        yield Performer(
            resource,
            party,
            kind,
            held[party].factor if party in held else Fraction(1),
            committed_mw,
            own_mw,
            rounded(number(reading, "excused_mw") * part, places),
            max(ZERO, own_mw - scheduled_mw),
        )


def _balancing_ratio(performers):
    def of(*kinds):
        return [each for each in performers if each.kind in kinds]

    supplied_mw = (
        sum(each.actual_mw for each in of(*GENERATORS, "energy_only"))
        + max(0, sum(each.actual_mw for each in of("import")))
        + sum(each.bonus_mw for each in of("demand"))
    )
    committed_mw = sum(sum(each.committed_mw.values()) for each in of(*GENERATORS))
    return min(1, supplied_mw / committed_mw) if committed_mw else Fraction(1)


def _expect(performer, ratio, places):
    per_mw = {
        "generation": ratio,
        "storage": ratio,
        "demand": 1 / performer.factor,
        "efficiency": 1 / performer.factor,
        "qtu": 1,
    }.get(performer.kind, 0)
    performer.expected_mw, committed_mw = {}, ZERO
    for tier in TIERS:
        committed_mw += performer.committed_mw[tier]
        earlier_mw = sum(performer.expected_mw.values())
        performer.expected_mw[tier] = rounded(committed_mw * per_mw, places) - earlier_mw


def _netted(year, performers):
    """An aggregate's members are summed into one performer."""
    units = defaultdict(list)
    for performer in performers:
        units[year.unit_of(performer.resource), performer.party].append(performer)
    return [
        replace(
            members[0],
            resource=unit,
            actual_mw=sum(each.actual_mw for each in members),
            excused_mw=sum(each.excused_mw for each in members),
            unscheduled_mw=sum(each.unscheduled_mw for each in members),
            expected_mw={tier: sum(each.expected_mw[tier] for each in members) for tier in TIERS},
        )
        for (unit, _), members in units.items()
    ]
