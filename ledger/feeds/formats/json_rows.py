"""Rows from JSON Lines and JSON arrays."""

import json
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import IO, Any

import msgspec

from ledger.feeds.formats.jsons import (
    CROWDED,
    DECODER,
    TOO_DEEP,
    checked,
    counts,
    decode,
    is_crowded,
    not_json,
)
from ledger.feeds.limits import (
    MAX_EMPTY_LINES,
    MAX_LINE,
    MAX_OBJECTS,
    MAX_VALUES,
    MB,
    Refusal,
    too_empty,
    too_long,
)

# A row's number; its value, or the ValueError that it gave; and whether its text is so plain
# that the strict reader can be trusted with it as it is.
JsonRow = tuple[int, Any, bool]

_BLOCK = MB // 16
_LONGEST_WORD = 20  # of JSON, such as -Infinity, which the end of a block may cut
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
    return lines_of(text) if has_a_row_on_each_line(head) else _members(text)


def has_a_row_on_each_line(head: str) -> bool:
    return not (_SPREAD_OVER_LINES.match(head) or _WRAPPED.match(head))


def lines_of(text: IO[str], wanted: Callable[[str], bool] = bool) -> Iterator[JsonRow]:
    row = last = 0
    while line := text.readline(MAX_LINE + 1):
        row += 1
        if len(line) > MAX_OBJECTS:
            if len(line) > MAX_LINE:
                raise too_long(row)
            if wanted(line) and is_crowded(line):
                raise Refusal(CROWDED, row)
        if line.isspace():
            if row - last > MAX_EMPTY_LINES:
                raise too_empty(row)
            continue
        last = row
        if not wanted(line):
            continue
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
    for name in ("performance", "prd") if spare else ():
        if type(readings := row.get(name)) is list:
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
        """The next character that is not a space."""
        while True:
            if space := _SPACE.match(self._held, self._at):
                self._at = space.end()
            if self._at < len(self._held) or not self._read_on():
                return self._held[self._at : self._at + 1]

    def _read_on(self) -> bool:
        """Holds as much as one row may be, and a little more. False if nothing was added."""
        self._lines_before += self._held.count("\n", 0, self._at)
        blocks = [self._held[self._at :]]
        size, (objects, values) = len(blocks[0]), counts(blocks[0])
        while size <= MAX_LINE and objects <= MAX_OBJECTS and values <= MAX_VALUES:
            if not (block := self._text.read(_BLOCK)):
                break
            blocks.append(block)
            more_objects, more_values = counts(block)
            size, objects, values = size + len(block), objects + more_objects, values + more_values
        self._held, self._at = "".join(blocks), 0
        return len(blocks) > 1

    def take(self, mark: str) -> bool:
        found = self.peek() == mark
        self._at += found
        return found

    def value(self, row: int) -> JsonRow:
        self.peek()
        start = self._at
        try:
            value, self._at = DECODER.raw_decode(self._held, start)
        except json.JSONDecodeError as error:
            line = self._lines_before + error.lineno
            if "Unterminated" in error.msg or error.pos > len(self._held) - _LONGEST_WORD:
                if self._read_on():
                    return self.value(row)
                if len(self._held) > MAX_LINE:
                    raise too_long(row) from None
                if is_crowded(self._held):
                    raise Refusal(CROWDED, row) from None
            raise Refusal(not_json(error, f"line {line}"), row) from None
        except RecursionError:
            raise Refusal(TOO_DEEP, row) from None
        if self._at - start > MAX_LINE:
            raise too_long(row)
        try:
            return row, checked(value), _is_plain(self._held[start : self._at])
        except ValueError as error:
            return row, error, False
