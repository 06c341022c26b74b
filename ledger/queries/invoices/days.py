"""Hints that a difference is a whole number of days, or of instalments."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import accumulate

from events.calendar import Period
from events.wording import counted
from ledger.queries.billing import Instalment
from ledger.queries.invoices.wording import in_dollars
from projections.core.exact import nearest_whole
from projections.core.facts import grouped

_MOST_EXTRA_DAYS = 31
_MOST_INSTALMENTS = 24
# Rounding is forgiven only where it is so small a part of a day that a match is not chance.
_DAY_TO_ROUNDING = 10_000


def days_hint(invoiced: int, by_day: Mapping[date, int], rounding: int) -> str | None:
    """`rounding` is the most by which the lines' rounding can have moved their sum, in cents."""
    days = {day: cents for day, cents in sorted(by_day.items()) if cents}
    if len(days) > 1 and not invoiced:
        return f"all {len(days)} days are missing"
    slack = min(rounding, max(map(abs, days.values()), default=0) // _DAY_TO_ROUNDING)
    found = [each for each in _sums_of_days(invoiced, days) if abs(each[0] - invoiced) <= slack]
    if not found:
        return None
    cents, text = min(found, key=lambda each: abs(each[0] - invoiced))
    return text + _within(cents - invoiced)


def _within(cents: int) -> str:
    return f", to within {in_dollars(abs(cents))}" if cents else ""


def _sums_of_days(invoiced: int, days: dict[date, int]) -> Iterator[tuple[int, str]]:
    """Amounts that whole days would give, each with its wording. The simplest come first."""
    computed = sum(days.values())
    alike = grouped(days, days.__getitem__)
    for cents, dates in alike.items():
        count = _quotient(invoiced - computed, cents)
        if count and -len(dates) <= count <= _MOST_EXTRA_DAYS:
            text = f"{_days_off(count)}, at {in_dollars(abs(cents))} a day"
            if len(alike) > 1:
                text += f" (the amount of {_some(dates)})"
            yield computed + count * cents, text
    if len(alike) < 2:
        return
    dates, sums = list(days), [0, *accumulate(days.values())]
    for count in range(2, len(dates) + 1):
        last = len(dates) - count
        # So many runs can be drawn that a long one in mid-month would match only by chance.
        for first in range(last + 1) if 2 * count <= len(dates) else (0, last):
            cents = sums[first + count] - sums[first]
            for sign in 1, -1:
                if abs(computed + sign * cents - invoiced) * _DAY_TO_ROUNDING <= abs(cents):
                    run = Period(dates[first], dates[first + count - 1])
                    text = f"{_days_off(sign * count)}: the amount of {run}"
                    yield computed + sign * cents, text


def unchanged_hint(invoiced: int, by_day: Mapping[date, int]) -> str | None:
    """An invoice that misses a change within the month bills every day alike."""
    for cents, dates in grouped(sorted(by_day), by_day.__getitem__).items():
        if invoiced == cents * len(by_day):
            amount = f"{in_dollars(abs(cents))}, the amount of {_some(dates)}"
            return f"equals all {len(by_day)} days at {amount}"
    return None


def _days_off(count: int) -> str:
    return f"{counted(abs(count), 'day')} {'more' if count > 0 else 'less'} than computed"


def _some(dates: list[date]) -> str:
    if len(dates) == 1:
        return str(dates[0])
    if (span := Period(dates[0], dates[-1])).day_count == len(dates):
        return f"each day from {span}"
    return f"{dates[0]} and {counted(len(dates) - 1, 'other day')}"


def _quotient(amount: int, unit: int) -> int:
    count: int = nearest_whole(amount if unit > 0 else -amount, abs(unit))
    return count


def instalments_hint(invoiced: int, parts: Sequence[tuple[Instalment, int]]) -> str | None:
    """Each of the month's instalments comes with the whole amount that it is a part of."""
    computed = sum(part.cents for part, _ in parts)
    for part, whole in parts:
        theirs, source = invoiced - (computed - part.cents), f"accrued in {part.accrued_in}"
        if abs(part.cents) < _DAY_TO_ROUNDING // 100:
            continue
        ours, count = _quotient(whole, part.cents), _quotient(theirs, part.cents)
        accrued = f"the {in_dollars(abs(whole))} {source}"
        bills = f"the ledger bills it in {counted(ours, 'instalment')}"
        if theirs == whole != part.cents:
            return f"holds all of {accrued}; {bills}"
        # Instalments differ by their odd cents.
        is_multiple = abs(theirs - count * part.cents) <= count and 0 <= count <= _MOST_INSTALMENTS
        if is_multiple and count != 1:
            off = f"{counted(abs(count - 1), 'instalment')} {'more' if count else 'less'}"
            return f"{off} than computed, at {in_dollars(abs(part.cents))} ({source})"
        shares = _quotient(whole, theirs) if theirs else 0
        is_share = 1 < shares <= _MOST_INSTALMENTS and abs(theirs * shares - whole) < shares
        if is_share and shares != ours:
            return f"holds 1/{shares} of {accrued}; {bills}"
    return None
