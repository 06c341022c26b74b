"""Timestamps: read in Eastern prevailing time unless they say otherwise, held in UTC."""

import re
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from events.calendar import FIRST_YEAR, LAST_YEAR

EASTERN = ZoneInfo("America/New_York")

_DAYS_JUST_OUTSIDE = (date(FIRST_YEAR - 1, 12, 31), date(LAST_YEAR + 1, 1, 1))
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_TIMESTAMP = re.compile(
    _DATE.pattern + r"[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? ?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?"
)


def to_utc(moment: datetime) -> datetime:
    """Refuses a time with no offset that a clock change repeats or skips."""
    # A time at either end of those years may lie just outside them in UTC, in which it is stored.
    is_stored_form = moment.utcoffset() == timedelta(0) and moment.date() in _DAYS_JUST_OUTSIDE
    if not FIRST_YEAR <= moment.year <= LAST_YEAR and not is_stored_form:
        raise ValueError(f"is not between the years {FIRST_YEAR} and {LAST_YEAR}")
    if moment.tzinfo is not None:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=EASTERN, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first < second:
        raise ValueError(
            "is ambiguous: it occurs twice in Eastern time as the clocks go back; "
            "add its offset (-04:00 for the first, -05:00 for the second)"
        )
    if first > second:
        raise ValueError(
            "does not exist in Eastern time, as the clocks go forward; correct it or add an offset"
        )
    return first


def parse_moment(value: object, *, date_means: time | None = None) -> datetime:
    """A UTC time. A bare date is taken only if `date_means` gives its Eastern time of day."""
    if isinstance(value, str):
        text = value.strip().upper()
        try:
            if _DATE.fullmatch(text):
                value = date.fromisoformat(text)
            elif _TIMESTAMP.fullmatch(text):
                value = datetime.fromisoformat(text)
        except ValueError as error:
            raise ValueError(f"is not a real time: {error}") from None
    if isinstance(value, datetime):
        return to_utc(value)
    if isinstance(value, date) and date_means is not None:
        return to_utc(datetime.combine(value, date_means))
    raise ValueError("is not a timestamp; write it like 2029-07-18T16:05:00-04:00")


def operating_day(moment: datetime) -> date:
    return moment.astimezone(EASTERN).date()


def utc_text(moment: datetime, timespec: str = "auto") -> str:
    return moment.astimezone(UTC).isoformat(timespec=timespec).removesuffix("+00:00") + "Z"


def stamp(moment: datetime) -> str:
    """The log's form of a time: fixed width, so that text order is time order."""
    return utc_text(moment, "microseconds")


def eastern_text(moment: datetime) -> str:
    return moment.astimezone(EASTERN).isoformat(timespec="seconds")
