"""Operating days, months, seasons and delivery years."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

ONE_DAY = timedelta(days=1)
FIRST_YEAR, LAST_YEAR = 1990, 2199
WINTER_MONTHS = frozenset({11, 12, 1, 2, 3, 4})


class Period(NamedTuple):
    """A run of operating days, both ends included."""

    start: date
    end: date

    @property
    def day_count(self) -> int:
        return (self.end - self.start).days + 1

    def days(self) -> Iterator[date]:
        return map(date.fromordinal, range(self.start.toordinal(), self.end.toordinal() + 1))

    def covers(self, day: date) -> bool:
        return self.start <= day <= self.end

    def overlap(self, other: Period) -> Period | None:
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Period(start, end) if start <= end else None

    def months(self) -> Iterator[Month]:
        month, last = Month.of(self.start), Month.of(self.end)
        while month <= last:
            yield month
            month = month.plus(1)

    def by_month(self) -> dict[Month, Period]:
        """Its days in each month that it touches."""
        return {month: part for month in self.months() if (part := self.overlap(month.period))}

    def __str__(self) -> str:
        return str(self.start) if self.start == self.end else f"{self.start} to {self.end}"


ALL_TIME = Period(date.min, date.max)


class Month(NamedTuple):
    """A calendar month, written 2029-06."""

    year: int
    month: int

    @classmethod
    def of(cls, day: date) -> Month:
        return cls(day.year, day.month)

    @classmethod
    def parse(cls, text: str) -> Month:
        match = re.fullmatch(r"([0-9]{4})-(0?[1-9]|1[0-2])", text.strip())
        if not match or not FIRST_YEAR <= int(match[1]) <= LAST_YEAR:
            raise ValueError("is not a month; write it like 2029-06")
        return cls(int(match[1]), int(match[2]))

    @property
    def period(self) -> Period:
        return Period(date(*self, 1), date(*self.plus(1), 1) - ONE_DAY)

    def plus(self, months: int) -> Month:
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Month(year, month + 1)

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02}"


class DeliveryYear(NamedTuple):
    """June 1 to May 31, written 2029/2030."""

    start_year: int

    @classmethod
    def of(cls, day: date) -> DeliveryYear:
        return cls(day.year - (day.month < 6))

    @classmethod
    def parse(cls, text: str) -> DeliveryYear:
        match = re.fullmatch(r"([0-9]{2}|[0-9]{4}) ?/ ?([0-9]{2}|[0-9]{4})", text.strip())
        if match:
            first = int(match[1]) + (2000 if len(match[1]) == 2 else 0)
            if FIRST_YEAR <= first <= LAST_YEAR and str(first + 1).endswith(match[2]):
                return cls(first)
        raise ValueError("is not a delivery year; write two years in a row, like 2029/2030")

    @property
    def period(self) -> Period:
        return Period(date(self.start_year, 6, 1), date(self.start_year + 1, 5, 31))

    @property
    def winter(self) -> Period:
        return Period(date(self.start_year, 11, 1), date(self.start_year + 1, 4, 30))

    def season_days(self, season: str) -> int:
        year, winter = self.period.day_count, self.winter.day_count
        return {"annual": year, "winter": winter, "summer": year - winter}[season]

    def __str__(self) -> str:
        return f"{self.start_year}/{self.start_year + 1}"


def season_of(day: date) -> str:
    return "winter" if day.month in WINTER_MONTHS else "summer"


def in_season(season: str, day: date) -> bool:
    return season == "annual" or season == season_of(day)
