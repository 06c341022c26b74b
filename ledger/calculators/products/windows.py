"""The hours in which each product is measured or must respond, in Eastern prevailing time."""

from calendar import MONDAY, SATURDAY, SUNDAY
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import NamedTuple

from events.calendar import ONE_DAY, DeliveryYear
from events.clock import EASTERN

_JUNETEENTH_FROM = 2021
_ALL_HOURS_FROM = DeliveryYear(2027)  # M18 4.3.1


def _monday(year: int, month: int, nth: int) -> date:
    first = date(year, month, 1)
    return first + timedelta(days=(MONDAY - first.weekday()) % 7 + 7 * (nth - 1))


@cache
def federal_holidays(year: int) -> frozenset[date]:
    """Those of January, February and June to August, on the weekdays that they are observed."""
    fixed = [date(year, 1, 1), date(year, 7, 4)]
    if year >= _JUNETEENTH_FROM:
        fixed.append(date(year, 6, 19))
    shift = {SATURDAY: -1, SUNDAY: 1}
    observed = (day + timedelta(days=shift.get(day.weekday(), 0)) for day in fixed)
    return frozenset({*observed, _monday(year, 1, 3), _monday(year, 2, 3)})


@cache
def nerc_holidays(year: int) -> frozenset[date]:
    """Those of June to September. NERC moves a holiday off a Sunday, but not off a Saturday."""
    fourth = date(year, 7, 4)
    return frozenset(
        {fourth + ONE_DAY if fourth.weekday() == SUNDAY else fourth, _monday(year, 9, 1)}
    )


class Days(NamedTuple):
    name: str
    holidays: Callable[[int], frozenset[date]] | None = None  # None: weekends count too


_EVERY_DAY = Days("every day")
_NERC_WORKDAYS = Days("NERC workdays", nerc_holidays)
_FEDERAL_WORKDAYS = Days("federal workdays", federal_holidays)


class Months(NamedTuple):
    name: str
    numbers: tuple[int, ...]
    leap_day: bool = True


_JUNE_TO_AUGUST = Months("Jun-Aug", (6, 7, 8))
_JUNE_TO_SEPTEMBER = Months("Jun-Sep", (6, 7, 8, 9))
_SUMMER = Months("Jun-Oct, May", (6, 7, 8, 9, 10, 5))
_WINTER = Months("Nov-Apr", (11, 12, 1, 2, 3, 4))


class Window(NamedTuple):
    months: Months
    days: Days
    hours: tuple[tuple[int, int], ...]  # from one o'clock up to another

    @property
    def hours_text(self) -> str:
        return ", ".join(f"{start:02}-{end:02}" for start, end in self.hours)

    def why_outside(self, moment: datetime) -> str | None:
        local = moment.astimezone(EASTERN)
        is_leap_day = (local.month, local.day) == (2, 29)
        if local.month not in self.months.numbers or (is_leap_day and not self.months.leap_day):
            return "out of season"
        if self.days.holidays and local.weekday() >= SATURDAY:
            return "weekend"
        if self.days.holidays and local.date() in self.days.holidays(local.year):
            return "holiday"
        if not any(start <= local.hour < end for start, end in self.hours):
            return "outside the hours"
        return None

    def hours_in(self, year: DeliveryYear) -> frozenset[datetime]:
        return _hours_in(self, year)


@cache
def _hours_in(window: Window, year: DeliveryYear) -> frozenset[datetime]:
    return frozenset(hour for hour in _hours_of(year) if not window.why_outside(hour))


def _hours_of(year: DeliveryYear) -> Iterator[datetime]:
    # The clocks go back and forward once each, so the year has 24 hours for each day.
    start = datetime.combine(year.period.start, time(), EASTERN).astimezone(UTC)
    return (start + timedelta(hours=hour) for hour in range(24 * year.period.day_count))


# "Hours ending 15 to 18" run from 14:00 to 18:00.
EE_SUMMER = Window(_JUNE_TO_AUGUST, _FEDERAL_WORKDAYS, ((14, 18),))
EE_WINTER = Window(Months("Jan-Feb 28", (1, 2), False), _FEDERAL_WORKDAYS, ((7, 9), (18, 20)))
PEAK_SUMMER = Window(_JUNE_TO_AUGUST, _EVERY_DAY, ((14, 20),))
PEAK_WINTER = Window(Months("Jan-Feb", (1, 2)), _EVERY_DAY, ((5, 9), (17, 21)))

_DR_SUMMER = Window(_SUMMER, _EVERY_DAY, ((10, 22),))
_DR_WINTER = Window(_WINTER, _EVERY_DAY, ((6, 21),))


class Terms(NamedTuple):
    windows: tuple[Window, ...]
    max_calls: int | None = None  # interruptions in a year
    max_call_hours: int | None = None


PRODUCTS = {
    "limited": Terms((Window(_JUNE_TO_SEPTEMBER, _NERC_WORKDAYS, ((12, 20),)),), 10, 6),
    "extended_summer": Terms((_DR_SUMMER,), max_call_hours=10),
    "annual": Terms((_DR_SUMMER, _DR_WINTER), max_call_hours=10),
    "base_dr": Terms((_DR_SUMMER._replace(months=_JUNE_TO_SEPTEMBER),), max_call_hours=10),
    "cp_dr": Terms((_DR_SUMMER, _DR_WINTER)),
    "summer_dr": Terms((_DR_SUMMER,)),
    "base_ee": Terms((EE_SUMMER,)),
    "cp_ee": Terms((EE_SUMMER, EE_WINTER)),
}


def terms_of(product: str, year: DeliveryYear) -> Terms:
    terms = PRODUCTS[product]
    if product in ("cp_dr", "summer_dr") and year >= _ALL_HOURS_FROM:
        return Terms(tuple(window._replace(hours=((0, 24),)) for window in terms.windows))
    return terms
