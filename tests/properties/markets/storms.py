"""The emergencies of a synthetic market."""

from datetime import UTC, datetime, time, timedelta

from tests.properties.markets.draft import without_blanks
from tests.properties.markets.supply import KINDS
from tests.reference.performance.assessment import EASTERN


def add_storms(draft, posted):
    """Returns the days that have intervals."""
    days, start = set(), datetime.combine(draft.days[0], time(), EASTERN).astimezone(UTC)
    failed = draft.sample(list(KINDS), 3)
    for day in sorted({draft.turning_days[0], draft.choice(draft.turning_days[1:])}):
        # Often late in the evening, so that a storm runs into the next operating day.
        hour = draft.choice([1, 19, 22])
        start = max(start, datetime.combine(day, time(hour, 7), EASTERN).astimezone(UTC))
        # It takes 45 hours to reach a limit set by Net CONE. Few readings keep that quick.
        for count in range(draft.choice([1, 2, 3, 7, 60])):
            minutes = draft.choice([5, 60, 60]) if count < 3 else 60
            metered = KINDS if count < 3 else sorted({*failed, "EO"})
            _add_interval(draft, start, minutes, metered, failed, posted)
            days.add(start.astimezone(EASTERN).date())
            start += timedelta(minutes=minutes)
    for row in draft.sample(draft.of_type("pai_recorded"), 1):
        readings = [_reading(draft, resource, ()) for resource in draft.sample(list(KINDS), 2)]
        draft.add("pai_recorded", start=row["start"], area=row.get("area"), performance=readings)
    return days


def _add_interval(draft, start, minutes, metered, failed, posted):
    draft.add(
        "pai_recorded",
        start=start.isoformat(),
        minutes=None if minutes == 5 else minutes,
        area=draft.maybe(draft.choice(["EAST", "BAY", "WEST"]), 0.3 if metered is KINDS else 0),
        balancing_ratio=draft.maybe(draft.number(0.5, 1), 0.8 * posted),
        bonus_rate=draft.maybe(draft.number(10, 3000), 0.6 * posted),
        performance=[_reading(draft, each, failed) for each in metered if draft.chance(0.95)],
    )


def _reading(draft, resource, failed):
    actual_mw = draft.number(-30 if resource == "IM" else 0, 110)
    reading = {
        "resource": resource,
        "actual_mw": draft.number(-2, 2) if resource in failed else actual_mw,
        "excused_mw": draft.maybe(draft.number(0, 20), 0.2),
        "scheduled_mw": draft.maybe(draft.number(30, 100), 0.2),
        "dispatched": draft.maybe(draft.chance(0.5), 0.3 if resource == "DR" else 0),
    }
    return without_blanks(reading)
