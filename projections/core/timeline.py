"""Splits a year into runs of days on which the same dated events hold."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any, Generic, TypeVar

from events.base import Entry
from events.calendar import ONE_DAY, DeliveryYear, Period

T = TypeVar("T")


def changes_of(entries: Iterable[Entry[Any]], year: Period) -> Iterator[date]:
    """The days within a year on which dated events start to hold, or no longer do."""
    for entry in entries:
        if entry.event.start > year.start:
            yield entry.event.start
        if entry.event.end < year.end:
            yield entry.event.end + ONE_DAY


def season_changes(year: DeliveryYear) -> tuple[date, ...]:
    return year.winter.start, year.winter.end + ONE_DAY


def split(period: Period, breaks: Iterable[date]) -> list[Period]:
    """The runs of a period, where each break starts a new one."""
    starts = sorted({period.start, *(day for day in breaks if period.covers(day))})
    return list(map(Period, starts, [day - ONE_DAY for day in starts[1:]] + [period.end]))


def without(period: Period, days: Sequence[Period]) -> list[Period]:
    """What is left of a period."""
    runs = split(period, [day for each in days for day in (each.start, each.end + ONE_DAY)])
    return [run for run in runs if not any(map(run.overlap, days))]


class Timeline(Generic[T]):
    """A value for each run, worked out when first asked for from the entries that cover it."""

    def __init__(
        self,
        year: Period,
        entries: Sequence[Entry[Any]],
        evaluate: Callable[[Period, list[Entry[Any]]], T],
        breaks: Iterable[date] = (),
    ) -> None:
        self.starts = sorted({year.start, *breaks, *changes_of(entries, year)})
        self._end = year.end
        self._evaluate = evaluate
        self._values: dict[int, tuple[Period, T]] = {}
        self._covering: list[list[Entry[Any]]] = [[] for _ in self.starts]
        for entry in entries:
            first = bisect_left(self.starts, entry.event.start)
            for covering in self._covering[first : bisect_right(self.starts, entry.event.end)]:
                covering.append(entry)

    def on(self, day: date) -> T:
        return self._run(bisect_right(self.starts, day) - 1)[1]

    def runs(self, window: Period) -> Iterator[tuple[Period, T]]:
        """Each run that overlaps the window, cut to it."""
        first = bisect_right(self.starts, window.start) - 1
        for index in range(first, bisect_right(self.starts, window.end)):
            period, value = self._run(index)
            yield Period(max(period.start, window.start), min(period.end, window.end)), value

    def _run(self, index: int) -> tuple[Period, T]:
        if index not in self._values:
            is_last = index + 1 == len(self.starts)
            end = self._end if is_last else self.starts[index + 1] - ONE_DAY
            period = Period(self.starts[index], end)
            self._values[index] = period, self._evaluate(period, self._covering[index])
        return self._values[index]
