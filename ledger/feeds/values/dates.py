"""Dates, times, months and delivery years as people and spreadsheets write them."""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal

from events.calendar import FIRST_YEAR, LAST_YEAR, DeliveryYear, Month
from events.clock import EASTERN
from events.problems import quoted
from ledger.feeds.formats.cells import from_serial
from ledger.feeds.values.zones import on_the_clock

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_MONTHS = {name[:n]: i for i, name in enumerate(_MONTH_NAMES, 1) for n in (3, 4, len(name))}
_HOURS_FROM_UTC = {"z": 0, "utc": 0, "gmt": 0, "edt": -4, "est": -5, "cdt": -5, "cst": -6}
_SERIALS = range(31_000, 75_000)  # about 1990 to 2100, in either date system

_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = tuple(
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?{form}(?P<rest>[t ,:].*|)", re.ASCII)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?|[a-z]+)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)(?P<year>\d{4})",
        r"(?P<first>\d\d?)(?P<mark>/)(?P<second>\d\d?)/(?P<year>\d\d)",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ]?(?P<month>[a-z]+)\.?,?[-/ ]?{_YEAR}",
        rf"(?P<month>[a-z]+)\.?[-/ ](?P<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ]){_YEAR}",
    )
)
_TIME = re.compile(
    r"(?:t|,? |:)(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<part>\.\d+)?)?)?"
    r" ?(?P<half>[ap]m)? ?(?:(?P<zone>z|utc|gmt|[ec][ds]t|ept|et)|"
    r"(?:utc|gmt)?(?P<sign>[+-])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?)?",
    re.ASCII,
)
_MONTH_FORMS = tuple(
    re.compile(form, re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[a-z]+)",
        r"(?P<year>\d{4})(?P<month>\d\d)",
        r"(?P<month>\d\d?)[-/.](?P<year>\d{4})",
        rf"(?P<month>[a-z]+)\.?,?[-/ ]?{_YEAR}",
    )
)
_DELIVERY_YEAR = re.compile(r"(?:dy ?)?(\d{4}|\d\d) ?[-/_\u2013] ?(\d{4}|\d\d)(?: ?dy)?", re.ASCII)


class Dates:
    """Reads one file's dates. What it does not recognise is left for the strict reader."""

    def __init__(
        self, day_first: bool | None, epoch: date | None, note: Callable[[str], None]
    ) -> None:
        self._day_first, self._epoch, self._note = day_first, epoch, note
        self.evidence: str | None = None  # a date that fits only the order in use
        self.doubt: str | None = None  # a date that the other order would change

    def afresh(self) -> "Dates":
        return Dates(self._day_first, None, self._note)

    def for_trials(self) -> "Dates":
        return Dates(self._day_first, self._epoch, lambda _: None)

    def day(self, value: object) -> object:
        found = self._read(value)
        if not isinstance(found, datetime):
            return found
        local = found.astimezone(EASTERN) if found.tzinfo else found
        if local.time() != time() or re.search(r"[t ]24\b", str(value), re.IGNORECASE):
            raise ValueError("has a time of day; give only the operating day, like 2029-06-01")
        return local.date()

    def moment(self, value: object, *, zone: tzinfo) -> object:
        """A time that names no zone is in that of its column."""
        found = self._read(value)
        # A spreadsheet does not tell midnight from a date; nor does its five-digit serial.
        if type(found) is date and (
            zone is not EASTERN or not isinstance(value, str) or len(value) == 5
        ):
            found = datetime.combine(found, time())
        if isinstance(found, datetime) and zone is not EASTERN and not found.tzinfo:
            return on_the_clock(found, zone)
        return found

    def month(self, value: object) -> object:
        text = _spaced(str(value))
        for form in _MONTH_FORMS:
            if (match := form.fullmatch(text)) and _month(match["month"]):
                return str(Month(_year(match["year"]), _month(match["month"])))
        found = self._read(value)
        if not isinstance(found, date):
            return found
        # Excel makes 2029-06 the first of June, but Jun-29 the 29th in the current year.
        if found.day != 1:
            raise ValueError("is a date, not a month; format it as text and write it like 2029-06")
        return str(Month.of(found))

    def delivery_year(self, value: object) -> object:
        if match := _DELIVERY_YEAR.fullmatch(_spaced(str(value))):
            return f"{match[1]}/{match[2]}"
        found = self._read(value)
        if not isinstance(found, date):
            return found
        if (found.month, found.day) != (6, 1):
            raise ValueError(
                "is a date, not a delivery year; format it as text and write it like 2029/2030"
            )
        return str(DeliveryYear.of(found))

    def _read(self, value: object) -> object:
        if isinstance(value, date) or len(text := _spaced(str(value))) > 100:
            return value
        if self._epoch and re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text) and int(text[:5]) in _SERIALS:
            self._note(f"numbers in date columns were read as Excel's days since {self._epoch}")
            return from_serial(Decimal(text), self._epoch)
        for form in _DATES:
            if match := form.fullmatch(text):
                day = self._date(match.groupdict(), str(value))
                if not match["rest"]:
                    return day
                clock = _TIME.fullmatch(match["rest"])
                return _at(day, clock) if clock else value
        return value

    def _date(self, parts: dict[str, str], text: str) -> date:
        if "first" in parts:
            month, day = self._in_order(int(parts["first"]), int(parts["second"]), text)
            if parts["mark"] == "." and self._day_first is None and month != day <= 12:
                raise ValueError("is ambiguous; pass --day-first or --month-first")
        else:
            month, day = _month(parts["month"]), int(parts["day"])
        try:
            return date(_year(parts["year"]), month, day)
        except ValueError as error:
            raise ValueError(f"is not a real date: {error}") from None

    def _in_order(self, first: int, second: int, text: str) -> tuple[int, int]:
        month, day = (second, first) if self._day_first else (first, second)
        used, other = ("day", "month") if self._day_first else ("month", "day")
        if day <= 12 < month <= 31 and self.evidence:
            raise ValueError(
                f"has the {other} first, but {quoted(self.evidence)} has the {used} first: "
                "the file mixes date orders; write them all like 2029-06-01"
            )
        if day <= 12 < month <= 31:
            raise ValueError(
                f"has the {other} first, and dates are read {used} first; pass --{other}-first "
                "if all are so, as a file may not mix date orders"
            )
        if month <= 12 < day:
            self.evidence = self.evidence or text
        elif month != day:
            self.doubt = self.doubt or text
        return month, day


def _spaced(text: str) -> str:
    return " ".join(text.lower().split())


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) > 2:
        return year
    return year + (1900 if year >= FIRST_YEAR % 100 else 2000)


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS.get(text, 0)


def _at(day: date, clock: re.Match[str]) -> datetime:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    microsecond = int((clock["part"] or ".")[1:7].ljust(6, "0"))
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ValueError(f"is not between the years {FIRST_YEAR} and {LAST_YEAR}")
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("is not a real time: with AM or PM the hour is 1 to 12")
        hour = hour % 12 + (12 if clock["half"] == "pm" else 0)
    if (hour, minute, second, microsecond) == (24, 0, 0, 0):
        day, hour = day + timedelta(days=1), 0
    try:
        return datetime.combine(day, time(hour, minute, second, microsecond), _zone(clock))
    except ValueError as error:
        raise ValueError(f"is not a real time: {error}") from None


def _zone(clock: re.Match[str]) -> tzinfo | None:
    if clock["sign"]:
        offset = timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
        return timezone(-offset if clock["sign"] == "-" else offset)
    hours = _HOURS_FROM_UTC.get(clock["zone"])
    return None if hours is None else timezone(timedelta(hours=hours))
