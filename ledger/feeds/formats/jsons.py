"""One JSON value, with exact numbers, no repeated keys and a bounded size."""

import json
from collections import Counter
from decimal import Decimal
from typing import Any

from events.problems import invalid, quoted
from ledger.feeds.limits import (
    MAX_KEYS,
    MAX_NESTING,
    MAX_OBJECTS,
    MAX_READINGS,
    MAX_VALUES,
)

TOO_DEEP = f"is nested too deeply: the limit is {MAX_NESTING} levels"
CROWDED = (
    f"is too large: the limit is {MAX_OBJECTS:,} objects and {MAX_VALUES:,} values in one row; "
    "split it, or write a row on each line"
)


def decode(text: str) -> Any:
    """One JSON value, or a ValueError that says what is wrong with it."""
    if is_crowded(text):
        raise ValueError(CROWDED)
    try:
        return checked(DECODER.decode(text))
    except json.JSONDecodeError as error:
        raise ValueError(not_json(error, f"character {error.pos + 1}")) from None
    except RecursionError:
        raise ValueError(TOO_DEEP) from None


def check_size(value: object, levels_left: int = MAX_NESTING) -> None:
    """Refuses a row that is too deep or too broad to be read."""
    if not isinstance(value, dict | list):
        return
    if not levels_left:
        raise ValueError(TOO_DEEP)
    most, what = (MAX_KEYS, "keys") if isinstance(value, dict) else (MAX_READINGS, "members")
    if len(value) > most:
        raise ValueError(f"is too large: {len(value):,} {what} are over the limit of {most:,}")
    for member in value.values() if isinstance(value, dict) else value:
        check_size(member, levels_left - 1)


def is_oversized(row: dict[str, Any]) -> bool:
    """The quick test, for a row on its way to the strict reader."""
    readings = row.get("performance")
    return len(row) > MAX_KEYS or (type(readings) is list and len(readings) > MAX_READINGS)


def counts(text: str) -> tuple[int, int]:
    """No fewer than the objects and the values in a text, without decoding it."""
    return text.count("{") + text.count("["), text.count(",")


def is_crowded(text: str) -> bool:
    objects, values = counts(text)
    return objects > MAX_OBJECTS or values > MAX_VALUES


def not_json(error: json.JSONDecodeError, place: str) -> str:
    cause = error.msg.removesuffix(" at")
    return f"is not valid JSON: {cause[0].lower()}{cause[1:]} at {place}"


def _number(text: str) -> Decimal:
    """NaN, and what is too large to hold, are refused later under their field's name."""
    try:
        return Decimal(text)
    except ArithmeticError:
        return Decimal("Infinity")


def _integer(text: str) -> int | Decimal:
    return int(text) if len(text) < 100 else Decimal(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | ValueError:
    """A repeated key's error takes its object's place, so that the rows after it are read."""
    fields = dict(pairs)
    if len(fields) == len(pairs):
        errors = (v for v in fields.values() if type(v) is not str and _error_in(v))
        return _error_in(next(errors, None)) or fields
    [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
    return invalid(quoted(key)[1:-1], "is a duplicate key, given twice in one object; keep one")


def _error_in(value: object) -> ValueError | None:
    members = value if isinstance(value, list) else [value]
    return next((member for member in members if isinstance(member, ValueError)), None)


def checked(value: Any) -> Any:
    if error := _error_in(value):
        raise error
    return value


DECODER = json.JSONDecoder(
    object_pairs_hook=_object, parse_float=_number, parse_int=_integer, parse_constant=_number
)
