"""The emergencies of a synthetic market."""

from datetime import UTC, datetime, time, timedelta

from tests.properties.markets.draft import without_blanks
from tests.properties.markets.frr_and_prd import providers
from tests.properties.markets.supply import GENERATORS, KINDS
from tests.reference.facts import EASTERN, where


def add_storms(draft, posted):
    """Returns the days that have intervals."""
    days, start = set(), datetime.combine(draft.days[0], time(), EASTERN).astimezone(UTC)
    failed = draft.sample(list(KINDS), 2) + draft.sample(GENERATORS, 2)
    for day in sorted({draft.turning_days[0], draft.choice(draft.turning_days[1:])}):
        # Storms run over the ends of demand's hours, and into the next operating day.
        hour = draft.choice([5, 9, 12, 15, 19, 20, 21, 22])
        minute = draft.choice([0, 7, 55])
        start = max(start, datetime.combine(day, time(hour, minute), EASTERN).astimezone(UTC))
        # It takes 45 hours to reach a limit set by Net CONE. Few readings keep that quick.
        for count in range(draft.choice([1, 2, 3, 7, 60])):
            minutes = draft.choice([5, 60, 60]) if count < 3 else 60
            metered = KINDS if count < 3 else sorted({*failed, "EO"})
            _add_interval(draft, start, minutes, metered, failed, posted)
            days.add(start.astimezone(EASTERN).date())
            start += timedelta(minutes=minutes)
    for row in draft.sample(draft.of_type("pai_recorded"), 1):
        readings = [_reading(draft, resource, ()) for resource in draft.sample(list(KINDS), 2)]
        place = {name: row.get(name) for name in ("start", "area", "areas")}
        draft.add("pai_recorded", performance=readings, prd=_prd_readings(draft, 0.3), **place)
    return days


def _add_interval(draft, start, minutes, metered, failed, posted):
    draft.add(
        "pai_recorded",
        start=start.isoformat(),
        minutes=None if minutes == 5 else minutes,
        **(_place(draft) if metered is KINDS else {}),
        balancing_ratio=draft.maybe(draft.number(0.5, 1), 0.8 * posted),
        bonus_rate=draft.maybe(draft.number(10, 3000), 0.6 * posted),
        performance=[_reading(draft, each, failed) for each in metered if _is_read(draft, each)],
        prd=_prd_readings(draft, 0.9 if metered is KINDS else 0.5, failing=metered is not KINDS),
    )


def _place(draft):
    qtu = where(draft.of_type("resource_registered"), kind="qtu")[0]
    areas = draft.choice(
        [
            ["BAY", "WEST"],
            ["WEST", "EAST"],
            ["Z-REST", "BAY"],
            ["Z-EAST", "Z-WEST"],
            ["EAST", "Z-BAY", "Z-REST"],
        ]
    )
    area = draft.choice(["EAST", "BAY", "WEST"])
    return draft.choice([{}, {}, {}, {"area": area}, {"area": qtu["lda"]}, {"areas": areas}])


def _is_read(draft, resource):
    return draft.chance(0.4 if resource == "QT" else 0.95)


def _reading(draft, resource, failed):
    actual_mw = draft.number(-30 if resource == "IM" else 0, 110)
    is_demand = KINDS[resource] == "demand"
    reading = {
        "resource": resource,
        "actual_mw": draft.number(-2, 2) if resource in failed else actual_mw,
        "excused_mw": draft.maybe(draft.number(0, 20), 0.2),
        "scheduled_mw": draft.maybe(draft.number(30, 100), 0.2),
        "dispatched": draft.maybe(draft.chance(0.5), 0.2 * is_demand),
        "dispatched_mw": draft.maybe(draft.number(10, 90), 0.3 * is_demand),
    }
    return without_blanks(reading)


def _prd_readings(draft, probability, failing=False):
    readings = [
        provider
        | {
            "actual_mw": draft.number(-1, 2 if failing else 35),
            "unmeasured_mw": draft.maybe(draft.number(0, 15), 0.25),
        }
        for provider in providers(draft)
        if draft.chance(probability)
    ]
    return [without_blanks(reading) for reading in readings] or None
