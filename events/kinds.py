"""The kinds of value that a field can hold, each with its strict reader and its stored form.

A record's fields are annotated with the aliases at the foot of this module. The converter, the
feed readers, the templates and the JSON Schema all work from those annotations.
"""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial
from typing import Annotated, Any

from attrs import evolve, frozen

from events.calendar import FIRST_YEAR, DeliveryYear, Month
from events.clock import parse_moment, utc_text

MAX_WHOLE_DIGITS = 15
MAX_PLACES = 30
MAX_NAME_LENGTH = 200
MAX_NOTE_LENGTH = 10_000

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,9})?")
_PLAIN = re.compile(rf"[0-9]{{1,{MAX_WHOLE_DIGITS}}}(?:\.[0-9]{{1,{MAX_PLACES}}})?")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


@frozen(eq=False)
class Kind:
    """`parse` raises a ValueError whose text follows the value: "'x' is not a number"."""

    form: str  # text, choice, decimal, integer, boolean, date, timestamp, year, month, object, list
    parse: Callable[[Any], Any]
    dump: Callable[[Any], Any] | None = None  # None: stored as it is
    choices: tuple[str, ...] = ()
    member: type | None = None  # the record class of an object, or of a list's members
    minimum: int | None = None
    maximum: int | None = None
    unit: str = ""  # mw, price or money, where the kind is for one of them
    # Reads a stored value that `parse` refuses, as a release could write some past their limits.
    parse_stored: Callable[[Any], Any] | None = None


def decimal_text(number: Decimal) -> str:
    """The one spelling of a number: no exponent, no trailing zeros, no negative zero."""
    return without_spare_zeros(format(number, "f"))


def without_spare_zeros(text: str) -> str:
    if "." in text:
        text = text.rstrip("0").removesuffix(".")
    return "0" if text == "-0" else text


def parse_decimal(value: object) -> Decimal:
    if type(value) is str and _PLAIN.fullmatch(value):
        return Decimal(without_spare_zeros(value))
    if isinstance(value, float):
        raise ValueError("is a float, which is not exact; pass a string or a Decimal")
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise ValueError("is not a number")
    text = str(value).strip()
    if len(text) > 100:
        raise ValueError("has too many digits")
    if not _NUMBER.fullmatch(text):
        raise ValueError("is not a number; write it like 1234.5")
    number = Decimal(text)
    if not number:
        return Decimal(0)
    if number.adjusted() >= MAX_WHOLE_DIGITS:
        raise ValueError(f"is too large: the limit is {MAX_WHOLE_DIGITS} digits before the point")
    if number.adjusted() < -MAX_PLACES or _places(number) > MAX_PLACES:
        raise ValueError(f"is too fine: the limit is {MAX_PLACES} decimal places")
    return Decimal(decimal_text(number))


def _places(number: Decimal) -> int:
    return len(decimal_text(number).partition(".")[2])


def number(
    minimum: int | None = None,
    maximum: int | None = None,
    *,
    never: int | None = None,
    places: int | None = None,
    unit: str = "",
) -> Kind:
    """A decimal within bounds. `never` is a bound that may not itself be reached."""

    def parse(value: object) -> Decimal:
        parsed = parse_decimal(value)
        _check_bounds(parsed, minimum, maximum)
        if never is not None and parsed == never:
            raise ValueError(f"must be {'above' if never == minimum else 'below'} {never}")
        if places is not None and _places(parsed) > places:
            raise ValueError(f"has more than {places} decimal places; round it")
        return parsed

    return Kind("decimal", parse, decimal_text, minimum=minimum, maximum=maximum, unit=unit)


def or_percentage(kind: Kind) -> Callable[[object], Any]:
    """Also reads `85%` as 0.85."""

    def parse(value: object) -> Any:
        if isinstance(value, str) and (text := value.strip()).endswith("%"):
            value = f"{decimal_text(parse_decimal(text[:-1]))}e-2"
        return kind.parse(value)

    return parse


def _money_of_any_size(value: object) -> Decimal:
    if not isinstance(value, str) or not re.fullmatch(r"-?[0-9]{1,1000}(\.[0-9]{1,2})?", value):
        raise ValueError("is not an amount in dollars and cents")
    return Decimal(value)


def integer(minimum: int, maximum: int | None = None) -> Kind:
    def parse(value: object) -> int:
        parsed = parse_decimal(value)
        if _places(parsed):
            raise ValueError("is not a whole number")
        _check_bounds(parsed, minimum, maximum)
        return int(parsed)

    return Kind("integer", parse, minimum=minimum, maximum=maximum)


def _check_bounds(value: Decimal, minimum: int | None, maximum: int | None) -> None:
    if minimum is not None and value < minimum:
        raise ValueError(f"is {'negative' if value < 0 else 'too small'}; give {minimum} or more")
    if maximum is not None and value > maximum:
        raise ValueError(f"is too large; give {maximum} or less")


def choice(*choices: str) -> Kind:
    folded = {word.casefold(): word for word in choices}

    def parse(value: object) -> str:
        if isinstance(value, str) and (word := folded.get(value.strip().casefold())):
            return word
        raise ValueError(f"is not one of {', '.join(choices)}")

    return Kind("choice", parse, choices=choices)


def _text(limit: int, value: object) -> str:
    if type(value) is str and value.isprintable() and 0 < len(text := value.strip()) <= limit:
        return text
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise ValueError("is not text; put it in quotes")
    text = str(value).strip()
    if not text:
        raise ValueError("is empty")
    if len(text) > limit:
        raise ValueError(f"is too long: the limit is {limit:,} characters")
    if _UNSTORABLE.search(text):
        raise ValueError("holds a NUL or a broken character; check the file's encoding")
    return text


def _boolean(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and (word := value.strip().lower()) in ("true", "false"):
        return word == "true"
    raise ValueError("is not true or false")


def parse_day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value.strip()):
        try:
            value = date.fromisoformat(value.strip())
        except ValueError as error:
            raise ValueError(f"is not a real date: {error}") from None
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError("is not a date; write it like 2029-06-01")
    if value.year < FIRST_YEAR:
        raise ValueError(f"is before {FIRST_YEAR}; check the year")
    return value


def parse_minute(value: object) -> datetime:
    moment = parse_moment(value)
    if moment.second or moment.microsecond:
        raise ValueError("does not fall on a whole minute")
    return moment


AUCTIONS = ("BRA", "CPT", "IA1", "IA2", "IA3", "CIA")
PRODUCTS = ("cp", "base", "base_dr", "annual", "extended_summer", "limited")

NAME = Kind("text", partial(_text, MAX_NAME_LENGTH), parse_stored=partial(_text, MAX_NOTE_LENGTH))
SIGNED = number()
MONEY = number(places=2, unit="money")
FLAG = Kind("boolean", _boolean)

Name = Annotated[str, NAME]
Note = Annotated[str, Kind("text", partial(_text, MAX_NOTE_LENGTH))]
Flag = Annotated[bool, FLAG]
Mw = Annotated[Decimal, number(0, unit="mw")]
Price = Annotated[Decimal, number(0, unit="price")]
Signed = Annotated[Decimal, SIGNED]
Money = Annotated[Decimal, MONEY]
Total = Annotated[Decimal, evolve(MONEY, parse_stored=_money_of_any_size)]
Ratio = Annotated[Decimal, number(0, 1)]
Eford = Annotated[Decimal, number(0, 1, never=1)]
# The ceiling catches a percentage; demand resources and the FPR do pass 1.
Factor = Annotated[Decimal, number(0, 2, never=0)]
Day = Annotated[date, Kind("date", parse_day, date.isoformat)]
Moment = Annotated[datetime, Kind("timestamp", partial(parse_moment, date_means=time()), utc_text)]
Minute = Annotated[datetime, Kind("timestamp", parse_minute, utc_text)]
Year = Annotated[DeliveryYear, Kind("year", lambda value: DeliveryYear.parse(str(value)), str)]
BillingMonth = Annotated[Month, Kind("month", lambda value: Month.parse(str(value)), str)]
Auction = Annotated[str, choice(*AUCTIONS)]
Product = Annotated[str, choice(*PRODUCTS)]
Season = Annotated[str, choice("annual", "summer", "winter")]
