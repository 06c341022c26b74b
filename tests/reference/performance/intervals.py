"""Emergency intervals: when and where they are, and what was read in them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction

from tests.reference.facts import EASTERN, facts, merged, moment
from tests.reference.load.prd import by_provider
from tests.reference.money import number


@dataclass
class Interval:
    start: datetime
    areas: list  # LDAs or zones
    fact: dict
    readings: dict
    prd_readings: dict

    @property
    def day(self):
        return self.start.astimezone(EASTERN).date()

    @property
    def hour(self):
        return self.start.astimezone(EASTERN).hour

    @property
    def hours(self):
        return number(self.fact, "minutes", Fraction(5)) / 60


def intervals_of(year):
    """In time order."""
    groups = defaultdict(list)
    for row in year.by_type.get("pai_recorded", []):
        areas = sorted(row.get("areas", [row.get("area", "RTO")]))
        groups[moment(row["start"]).astimezone(UTC), *areas].append(row)
    for (start, *areas), rows in sorted(groups.items()):
        readings = facts([each for row in rows for each in row.get("performance", [])], "resource")
        prd_readings = by_provider([each for row in rows for each in row.get("prd", [])])
        interval = Interval(start, areas, merged(rows), readings, prd_readings)
        if interval.day in year.days:
            yield interval


def is_inside(year, interval, resource):
    return _holds(year, interval, year.lda_of(resource), year.resources[resource].get("zone"))


def zone_is_inside(year, interval, zone):
    return _holds(year, interval, year.zones[zone]["lda"], zone)


def _holds(year, interval, lda, zone):
    """Only `areas` can name a zone."""
    if "areas" in interval.fact and zone in interval.areas:
        return True
    return any(year.is_inside(lda, area) for area in interval.areas)


def in_demand_hours(year, interval):
    if year.first >= 2027:
        return True
    if 5 <= interval.day.month <= 10:
        return 10 <= interval.hour < 22
    return 6 <= interval.hour < 21
