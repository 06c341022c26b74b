"""How files write and number the hours of a day, above all when the clocks change."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import groupby

from ledger.feeds.formats.cells import Unreadable, is_blank, trimmed

HOUR = timedelta(hours=1)

_HOUR = re.compile(
    r"(?:(?:h[eb]|hour|hr|h)[ _.-]?)?(?P<hour>\d\d?)(?:00|[:.]00(?::00)?|\.0)? ?(?P<half>[ap]m)?",
    re.ASCII | re.IGNORECASE,
)
# Excel holds 24:00 as a whole day, which comes back as a length of time or as its first date.
_WHOLE_DAY = re.compile(
    r"1 day, (?P<hours>[01]):00:00|(?:1899-12-31|190[04]-01-0[12])(?: 00:00:00)?"
)
_SECOND_TWO = re.compile(r"(?:he ?)?0?2(?::00)? ?[*x]", re.IGNORECASE)  # November's, marked
_STAMP_LENGTH = 10


def hour_number(cell: object) -> int | None:
    """The hour that `7`, `07`, `HE07`, `0700` or `7:00` names. None for a whole timestamp."""
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    text = "" if is_blank(cell) else trimmed(str(cell))
    if match := _WHOLE_DAY.fullmatch(text):
        return 24 + int(match["hours"] or 0)
    if _SECOND_TWO.fullmatch(text):
        return 2
    if text in ("100", "200"):  # 0100 and 0200, saved as numbers
        return int(text[0])
    if match := _HOUR.fullmatch(text):
        hour, half = int(match["hour"]), (match["half"] or "").lower()
        if not half:
            return hour
        if 1 <= hour <= 12:
            return hour % 12 + (12 if half == "pm" else 0)
    if len(text) >= _STAMP_LENGTH and re.search(r"\d[-/.]\w+[-/.]\d", text):
        return None
    raise ValueError("is not a whole hour; write it like 7, HE07, 0700 or 7:00")


@lru_cache(maxsize=1024)
def hours_in(day: date, zone: tzinfo) -> int:
    first, last = (datetime.combine(day, at, zone).astimezone(UTC) for at in (time.min, time.max))
    return round((last - first) / HOUR)


class Numbering:
    """Places the hours ending of a 23- or 25-hour day, which count either hours or the clock."""

    def __init__(
        self, day: date, length: int, series: list[list[int]], note: Callable[[str], None]
    ) -> None:
        self._day, self._length, self._note = day, length, note
        self._counted = [self._is_counted(numbers) for numbers in series]

    def _is_counted(self, numbers: list[int]) -> bool | None:
        """Whether hours are counted from 1 without a gap or a repeat, if the numbers show it."""
        if self._length == 23:
            return False if 24 in numbers else True if {2, 3} <= set(numbers) else None
        if 25 in numbers:
            return (2, 25, 3) not in zip(numbers, numbers[1:], numbers[2:], strict=False)
        return False if numbers.count(2) > max(1, numbers.count(1), numbers.count(3)) else None

    def places(self, numbers: list[int], unfiltered: list[int]) -> list[int | str]:
        """For one resource's rows: which hour of the day each is, or why that is not known."""
        counted = self._is_counted(unfiltered)
        if counted is None:  # a resource with a few rows follows the others
            if {True, False} <= set(self._counted):
                return [f"is unclear, as {self._day} is numbered in two ways; use one"] * len(
                    numbers
                )
            counted = True in self._counted
        if counted and self._length == 23:
            self._note(f"the hours of {self._day} are numbered 1 to 23, and were taken in order")
        if counted:
            return [n if 1 <= n <= self._length else self._no_such_hour() for n in numbers]
        if self._length == 23:
            return [self._in_march(n, unfiltered) for n in numbers]
        return self._in_november(numbers, unfiltered)

    def _no_such_hour(self) -> str:
        return f"is no hour of {self._day}, which has {self._length} as the clocks change"

    def _in_march(self, number: int, every: list[int]) -> int | str:
        # The hour from 1:00 ends as the clock jumps from 2:00 to 3:00, and goes by either name.
        if number == 3 and 2 not in every and 24 in every:
            return 2
        if number == 3 or not 1 <= number <= 24:
            return f"{self._no_such_hour()}; number them 1, 2, 4 to 24, or 1 to 23"
        return number - (number > 3)

    def _in_november(self, numbers: list[int], every: list[int]) -> list[int | str]:
        twos = iter(self._repeated_hours(numbers, every))
        others: dict[int, int | str] = {1: 1, 25: 3, **{n: n + 1 for n in range(3, 25)}}
        return [next(twos) if n == 2 else others.get(n, self._no_such_hour()) for n in numbers]

    def _repeated_hours(self, numbers: list[int], every: list[int]) -> list[int | str]:
        count = numbers.count(2)
        if 25 in every:  # it stands between 2 and 3, for the hour that repeats
            return [2] * count
        is_backwards = len(set(numbers)) > 1 and numbers == sorted(numbers, reverse=True)
        first, second = (3, 2) if is_backwards else (2, 3)
        runs = [len(list(run)) for number, run in groupby(numbers) if number == 2]
        if self._is_counted(every) is False and (count == 2 or set(runs) == {2}):
            return [first, second] * (count // 2)
        return [
            f"is unclear on {self._day}, when the hour from 1:00 comes twice; give both hours in "
            "order for each resource and meter, number the day 1 to 25, or give times in UTC"
        ] * count
