"""Rows from CSV and its kin."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import IO

from ledger.feeds.formats.cells import NumberedRow, Unreadable
from ledger.feeds.limits import (
    MAX_COLUMNS,
    MAX_EMPTY_LINES,
    MAX_LINE,
    MAX_TITLE_ROWS,
    MAX_VALUES,
    Refusal,
    too_empty,
    too_long,
)

DELIMITERS = ",\t;|"

_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?\s*$', re.IGNORECASE | re.MULTILINE)
_QUOTED = re.compile(r'("(?:[^"]|"")*+"?)( +(?=[,\t;|]|$))?')
_BAD_QUOTES = "has a quote that is not closed, or text after a closing quote; fix its quotes"


def delimiter_of(head: str, known_labels: Callable[[Sequence[str]], int]) -> str:
    """The delimiter that brings out the most column names, or else the most columns."""
    if declared := _DECLARED.match(head):
        return declared[1]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [cells for _, cells in islice(rows_of(io.StringIO(head), delimiter), MAX_TITLE_ROWS)]
        return max(map(known_labels, rows), default=0), sum(map(len, rows))

    return max((mark for mark in DELIMITERS if mark in head), key=merit, default=",")


def rows_of(text: IO[str], delimiter: str) -> Iterator[NumberedRow]:
    """Each record that is not empty, numbered by the line on which it starts."""
    row, size, last, marks = 1, 0, 0, 0

    def lines() -> Iterator[str]:
        nonlocal size, marks
        while line := text.readline(MAX_LINE + 1):
            if not size and '" ' in line:
                line = _QUOTED.sub(r"\1", line)  # stray spaces after a closing quote
            marks = line.count(delimiter) + (marks if size else 0)
            size += len(line)
            if size > MAX_LINE:
                raise too_long(row)
            if marks > MAX_VALUES:  # before each becomes a cell
                raise Refusal(f"has more than the limit of {MAX_VALUES:,} values", row)
            yield line

    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
    # Strict, or a stray quote would swallow the rows after it.
    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        try:
            for cells in reader:
                if len(cells) > MAX_COLUMNS:
                    raise Refusal(f"has more than the limit of {MAX_COLUMNS:,} columns", row)
                if any(cells):
                    last = row
                    yield row, cells
                elif row - last > MAX_EMPTY_LINES:
                    raise too_empty(row)
                row, size = reader.line_num + 1, 0
            return
        except csv.Error:
            yield row, [BrokenRow('"', _BAD_QUOTES)]
            row, size = reader.line_num + 1, 0


class BrokenRow(Unreadable):
    """Stands for a whole row that could not be split into cells."""
