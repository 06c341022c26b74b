"""Rows from JSON Lines and JSON arrays, with exact numbers and no repeated keys."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import IO, Any

import msgspec

from events.problems import invalid, quoted
from ledger.feeds.limits import MAX_LINE, MAX_NESTING, MB, Refusal, too_long

# A row's number; its value, or the ValueError that it gave; and whether its text is so plain
# that the strict reader can be trusted with it as it is.
JsonRow = tuple[int, Any, bool]

TOO_DEEP = f"is nested too deeply: the limit is {MAX_NESTING} levels"

_STARTS_AS_JSON = re.compile(r'\s*(\{\s*(["}]|$)|\[\s*([]{[]|$))')
_SPREAD_OVER_LINES = re.compile(r'\s*(\[|\{[^\n]*[^}\s]\s*\n\s*"|\{\s*\n\s*")')
# The keys under which an object may hold its rows.
ROW_KEYS = ("items", "data", "rows")
_WRAPPED = re.compile(rf'\s*\{{[^\n]*"({"|".join(ROW_KEYS)})"\s*:\s*\[', re.IGNORECASE)
_NULL = re.compile(r'(?:ULL|ull|/[Aa])"')
_SPACE = re.compile(r"\s*")
_decode_fast = msgspec.json.Decoder(dict[str, Any], float_hook=Decimal).decode


def is_json(head: str, suffix: str) -> bool:
    if suffix in (".json", ".jsonl", ".ndjson") and re.search(r"^[ \t]*[{[]", head, re.MULTILINE):
        return True
    return bool(_STARTS_AS_JSON.match(head))


def rows_of(text: IO[str], head: str) -> Iterator[JsonRow]:
    is_spread = _SPREAD_OVER_LINES.match(head) or _WRAPPED.match(head)
    return _members(text) if is_spread else _lines(text)


def decode(text: str) -> Any:
    """One JSON value, or a ValueError that says what is wrong with it."""
    try:
        return _checked(_DECODER.decode(text))
    except json.JSONDecodeError as error:
        raise ValueError(_not_json(error, f"character {error.pos + 1}")) from None
    except RecursionError:
        raise ValueError(TOO_DEEP) from None


def check_nesting(value: object, levels_left: int = MAX_NESTING) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise ValueError(TOO_DEEP)
        for member in value.values() if isinstance(value, dict) else value:
            check_nesting(member, levels_left - 1)


def _lines(text: IO[str]) -> Iterator[JsonRow]:
    row = 0
    while line := text.readline(MAX_LINE + 1):
        row += 1
        if len(line) > MAX_LINE:
            raise too_long(row)
        try:
            value = _decode_fast(line)
            if _kept_every_key(line, value):
                yield row, value, _is_plain(line)
                continue
        except (ValueError, TypeError, ArithmeticError, RecursionError, msgspec.DecodeError):
            pass
        # Files that were joined end to end have a byte-order mark at each joint.
        if line := line.lstrip("\ufeff").rstrip().removesuffix("\x1a"):
            try:
                yield row, decode(line), _is_plain(line)
            except ValueError as error:
                yield row, error, False


def _is_plain(text: str) -> bool:
    if not text.isascii() or "\\" in text or ("#" in text and '"#' in text):
        return False
    # Searching for a word's ending is much quicker than a pattern for NULL and N/A in any case.
    return not (
        'LL"' in text or 'll"' in text or '/A"' in text or '/a"' in text
    ) or not _NULL.search(text)


def _kept_every_key(line: str, row: dict[str, Any]) -> bool:
    """msgspec keeps only the last of a repeated key, which leaves more keys in the text."""
    if " :" in line or "\t" in line:
        return False
    spare = line.count('":') - len(row)
    if spare and type(readings := row.get("performance")) is list:
        spare -= sum(map(dict.__len__, readings))
    return not spare


def _members(text: IO[str]) -> Iterator[JsonRow]:
    """The members of arrays, or objects one after another, numbered from 1."""
    window = _Window(text)
    row = 0
    while window.peek():
        in_array = window.take("[")
        if in_array and window.take("]"):
            continue
        while True:
            row += 1
            yield window.value(row)
            if not in_array or window.take("]"):
                break
            if not window.take(","):
                raise Refusal("is not followed by a comma or a closing ]; is it cut short?", row)


class _Window:
    """The part of a long JSON text that is being read."""

    def __init__(self, text: IO[str]) -> None:
        self._text, self._held, self._at, self._lines_before = text, "", 0, 0

    def peek(self) -> str:
        """The next character that is not a space, with at least a whole row held after it."""
        while True:
            if space := _SPACE.match(self._held, self._at):
                self._at = space.end()
            if len(self._held) - self._at > MAX_LINE or not (more := self._text.read(4 * MB)):
                return self._held[self._at : self._at + 1]
            self._lines_before += self._held.count("\n", 0, self._at)
            self._held, self._at = self._held[self._at :] + more, 0

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def value(self, row: int) -> JsonRow:
        self.peek()
        start = self._at
        try:
            value, self._at = _DECODER.raw_decode(self._held, start)
        except json.JSONDecodeError as error:
            ran_out = "Unterminated" in error.msg or error.pos - start > MAX_LINE
            if ran_out and len(self._held) - start > MAX_LINE:
                raise too_long(row) from None
            place = f"line {self._lines_before + error.lineno}"
            raise Refusal(_not_json(error, place), row) from None
        except RecursionError:
            raise Refusal(TOO_DEEP, row) from None
        if self._at - start > MAX_LINE:
            raise too_long(row)
        try:
            return row, _checked(value), _is_plain(self._held[start : self._at])
        except ValueError as error:
            return row, error, False


def _not_json(error: json.JSONDecodeError, place: str) -> str:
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


def _checked(value: Any) -> Any:
    if error := _error_in(value):
        raise error
    return value


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object, parse_float=_number, parse_int=_integer, parse_constant=_number
)
