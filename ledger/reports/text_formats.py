"""Reports as CSV and JSON, written a row at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice, repeat
from typing import Any, TextIO

import msgspec

from ledger.reports.cells import cell_text
from ledger.reports.model import Cell, QuickRows, Report, Unit
from ledger.terminal import printable

# A spreadsheet reads a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_BARE_CR = re.compile("\r(?!\n)")
_NEEDS_QUOTES = re.compile('[",\n]')
_ROWS_AT_A_TIME = 2000


def write_csv(report: Report, out: TextIO) -> None:
    on_terminal = out.isatty()

    # Most cells repeat from day to day. `typed` keeps True apart from 1.
    @lru_cache(maxsize=1 << 16, typed=True)
    def field(cell: Cell, unit: Unit = "text") -> str:
        text = cell_text(cell, unit)
        if type(cell) is str and text.startswith(_FORMULA_STARTS):
            text = "'" + text
        # A bare CR would split the row for some readers.
        text = printable(text) if on_terminal else _BARE_CR.sub("\n", text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text

    def csv_of(cells: Sequence[Cell]) -> str:
        return ",".join(map(field, cells))

    def fields(column: Sequence[Cell], unit: Unit) -> Iterable[str]:
        kinds = set(map(type, column)) - {type(None)}
        if kinds == {Decimal} and unit == "money":  # these seldom repeat
            return map(cell_text, column, repeat(unit))
        if len(kinds) > 1:
            return map(field, column, repeat(unit))
        return map({cell: field(cell, unit) for cell in set(column)}.__getitem__, column)

    out.write(csv_of([column.name for column in report.columns]) + "\n")
    if isinstance(report.rows, QuickRows):
        out.writelines(report.rows.csv(csv_of))
        return
    rows, units = iter(report.rows()), [column.unit for column in report.columns]
    while some := list(islice(rows, _ROWS_AT_A_TIME)):
        columns = map(fields, zip(*some, strict=True), units)
        lines = map(",".join, zip(*columns, strict=True))
        out.write("".join([(line or '""') + "\n" for line in lines]))


def write_json(report: Report, out: TextIO) -> None:
    def convert(cell: Cell, unit: Unit) -> str:
        value = cell if cell is None or isinstance(cell, bool) else cell_text(cell, unit)
        text = msgspec.json.encode(value).decode()
        return text if text.isprintable() else _ascii_json(value)

    keys = [convert(column.name, "text") + ": " for column in report.columns]
    opening = "[\n"
    for cells in _converted(report, convert):
        out.write(f"{opening}  {{{', '.join(map(str.__add__, keys, cells))}}}")
        opening = ",\n"
    out.write("[]\n" if opening == "[\n" else "\n]\n")


def _ascii_json(value: object) -> str:
    import json

    return json.dumps(value).replace("\x7f", "\\u007f")


def _converted(report: Report, convert: Callable[[Cell, Unit], str]) -> Iterator[list[str]]:
    # Most cells repeat from day to day. `typed` keeps True apart from 1.
    remembered: Any = lru_cache(maxsize=1 << 16, typed=True)(convert)
    units = [column.unit for column in report.columns]
    return (list(map(remembered, row, units)) for row in report.rows())
