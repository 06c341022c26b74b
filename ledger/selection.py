"""Reads which days and events a question is about, and at what point of knowledge."""

from collections.abc import Callable
from datetime import date, datetime, time
from typing import Any, TypeVar

from events.calendar import DeliveryYear, Month, Period
from events.clock import parse_moment, stamp
from events.codec import event_class
from events.kinds import parse_day
from events.problems import InvalidRecord, quoted
from ledger.errors import UsageError
from projections.core.in_force import Horizon

T = TypeVar("T")


def parsed(option: str, value: Any, parse: Callable[[Any], T]) -> T:
    try:
        return parse(value)
    except ValueError as error:
        raise UsageError(f"{option} {quoted(value)} {error}") from None


def period_from(
    day: date | str | None = None,
    start: date | str | None = None,
    end: date | str | None = None,
    month: str | None = None,
    year: str | None = None,
) -> Period | None:
    """None if no days were named."""
    if sum(value is not None for value in (day, start or end, month, year)) > 1:
        raise UsageError("give only one of --day, --from with --to, --month and --year")
    if day is not None:
        return Period(*[parsed("--day", day, parse_day)] * 2)
    if month is not None:
        return parsed("--month", str(month), Month.parse).period
    if year is not None:
        return parsed("--year", str(year), DeliveryYear.parse).period
    if start is None and end is None:
        return None
    if start is None or end is None:
        raise UsageError("--from and --to go together; give both")
    period = Period(parsed("--from", start, parse_day), parsed("--to", end, parse_day))
    if period.end < period.start:
        raise UsageError(f"--to {period.end} is before --from {period.start}; swap them")
    return period


def horizon_from(
    as_of: datetime | date | str | None, seq: int | None, option: str = "--as-of"
) -> Horizon:
    if seq is not None and seq < 0:
        raise UsageError(f"a log position cannot be negative, as {seq} is")
    if as_of is None:
        return Horizon(None, seq)
    moment = parsed(option, as_of, lambda value: parse_moment(value, date_means=time.max))
    return Horizon(stamp(moment), seq)


def event_type_from(name: str | None) -> str | None:
    try:
        return None if name is None else event_class(name).TYPE
    except InvalidRecord as error:
        raise UsageError(f"--type {error.problems[0].message}") from None
