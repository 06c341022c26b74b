"""Finds a workbook's tables by their labels, wherever they sit, and reads their cells strictly."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple, TypeVar

from attrs import Factory, frozen

from events.calendar import DeliveryYear
from events.kinds import SIGNED, parse_decimal
from events.problems import quoted
from ledger.errors import InputError, Problem
from ledger.feeds.formats.sheets import read_sheets
from ledger.feeds.values.numbers import Numbers
from ledger.pjm_import.labels import label_of, unmarked
from ledger.sourced import Sourced

R = TypeVar("R")

_TOTAL = re.compile(r"(rto |pjm |grand )?totals?( rto| pjm)?|notes?")
_TOO_LARGE = 10**10
_NOISE = Decimal("1e-9")  # what a spreadsheet leaves of a difference that should be zero
_YEAR = r"([0-9]{4}) ?[/-] ?([0-9]{4}|[0-9]{2})"


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


class SheetRow(NamedTuple):
    """One row of a sheet. `number` counts from 1, as a spreadsheet does."""

    file: str
    number: int
    cells: Sequence[object]
    labels: Sequence[str]  # each cell's `label_of`

    def cell(self, column: int) -> object:
        return self.cells[column] if column < len(self.cells) else None

    def text(self, column: int) -> str:
        return unmarked(self.cell(column))

    def columns(self, pattern: str) -> list[int]:
        """Where a label starts with the pattern."""
        starts = re.compile(pattern).match
        return [column for column, label in enumerate(self.labels) if label and starts(label)]

    def printed(self, column: int) -> Decimal | None:
        cell = self.cell(column)
        if isinstance(cell, str):
            cell = _typed_figure(unmarked(cell))
        if not isinstance(cell, Decimal) or abs(cell) >= _TOO_LARGE:
            return None
        return cell if abs(cell) > _NOISE else Decimal(0)

    def figure(self, column: int, name: str) -> Decimal:
        if (figure := self.printed(column)) is not None:
            return figure
        cell = self.cell(column)
        found = "is empty" if is_blank(cell) else f"holds {quoted(cell)}"
        raise self.refusal(
            name,
            f"cell {_letters(column)}{self.number} {found} where a figure is needed; "
            "use the workbook as PJM published it, or mend the cell in a spreadsheet and save it",
        )

    def problem(self, field: str | None, message: str) -> Problem:
        return Problem(self.file, self.number, field, message)

    def refusal(self, field: str | None, message: str) -> InputError:
        return InputError([self.problem(field, message)])

    def source_of(self, record: R) -> Sourced[R]:
        return Sourced(record, self.file, self.number)


def _typed_figure(text: str) -> Decimal | None:
    """A figure that is stored as text, as one with a footnote mark must be."""
    try:
        return parse_decimal(Numbers.with_point().read(text, "", SIGNED))
    except ValueError:
        return None


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)


@frozen
class Layout:
    """What marks a table out: patterns that the labels of its header row start with."""

    title: str
    key: str
    columns: Mapping[str, str]
    optional: Mapping[str, str] = Factory(dict)


@frozen
class Line:
    """A row of a table, whose cells go by the names that the layout gives them."""

    row: SheetRow
    table: Table

    @property
    def name(self) -> str:
        return self.row.text(self.table.key)

    def __getitem__(self, column: str) -> Decimal:
        return self.row.figure(self.table.columns[column], self.table.heading(column))

    def optional(self, column: str) -> Decimal | None:
        """None if the table has no such column, or the cell is empty."""
        index = self.table.columns.get(column)
        return None if index is None or is_blank(self.row.cell(index)) else self[column]

    def printed(self, column: str) -> Decimal | None:
        """A figure that serves only as a check, if it is there."""
        return self.row.printed(self.table.columns[column])


@frozen(eq=False)
class Table:
    layout: Layout
    header: SheetRow
    key: int
    columns: Mapping[str, int]
    below: Sequence[SheetRow]

    def heading(self, column: str) -> str:
        return self.header.text(self.columns[column])

    def lines(self) -> list[Line]:
        return self._body()[0]

    def total(self) -> Line | None:
        return self._body()[1]

    def _body(self) -> tuple[list[Line], Line | None]:
        """Runs to a total, a footnote, or the first row after a gap that has no figures."""
        lines: list[Line] = []
        after_gap = False
        for row in self.below:
            line, key = Line(row, self), row.cell(self.key)
            has_figures = any(line.printed(column) is not None for column in self.columns)
            if is_blank(key) and not has_figures:
                after_gap = True
            elif is_blank(key) or _TOTAL.fullmatch(label_of(key)):
                return lines, line
            elif not has_figures and (after_gap or str(key).lstrip().startswith("*")):
                break
            elif not line.name or line.name.startswith("#"):
                raise row.refusal(self.layout.title, f"{quoted(key)} is not a name; mend the cell")
            else:
                lines.append(line)
                after_gap = False
        return lines, None


@frozen
class Book:
    path: Path
    sheets: Sequence[Sequence[SheetRow]]

    @classmethod
    def read(cls, path: Path) -> Book:
        sheets = [
            [
                SheetRow(f"{path}[{name}]", number, cells, list(map(label_of, cells)))
                for number, cells in enumerate(rows, 1)
            ]
            for name, rows in read_sheets(path).items()
        ]
        return cls(path, sheets)

    @property
    def contents(self) -> list[list[Sequence[object]]]:
        return [[row.cells for row in rows] for rows in self.sheets]

    def find(self, pattern: str) -> Iterator[tuple[SheetRow, int]]:
        """Each cell whose label starts with the pattern."""
        for rows in self.sheets:
            for row in rows:
                for column in row.columns(pattern):
                    yield row, column

    def year(self, title: str) -> Sourced[DeliveryYear] | None:
        """The delivery year in front of a title, if the workbook has that title."""
        years: dict[DeliveryYear, SheetRow] = {}
        for row, column in self.find(f"{_YEAR} {title}"):
            first, second = re.findall(_YEAR, row.labels[column])[0]
            try:
                years.setdefault(DeliveryYear.parse(f"{first}/{second}"), row)
            except ValueError as error:
                raise row.refusal(None, f"{first}/{second} in the title {error}") from None
        if len(years) > 1:
            listed = " and ".join(map(str, years))
            raise self.refusal(f"its sheets are titled {listed}; a workbook holds one year")
        return next((row.source_of(year) for year, row in years.items()), None)

    def figure_beside(self, pattern: str, name: str) -> Sourced[Decimal]:
        """The figure to the right of a label, past any columns that are wholly empty."""
        for rows in self.sheets:
            for row in rows:
                for column in row.columns(pattern):
                    right = range(column + 1, len(row.cells))
                    used = (c for c in right if not all(is_blank(r.cell(c)) for r in rows))
                    return row.source_of(row.figure(next(used, column + 1), name))
        raise self.unknown_layout(f"the {name}")

    def table(self, layout: Layout) -> Table:
        found = [
            table
            for rows in self.sheets
            for index in range(len(rows))
            if (table := _table_at(rows, index, layout))
        ]
        if not found:
            raise self.unknown_layout(f"the table {layout.title!r} with all its usual columns")
        if len(found) > 1:
            first = found[0].header
            message = f"repeats the table at {first.file}, row {first.number}; keep one"
            raise found[1].header.refusal(layout.title, message)
        return found[0]

    def unknown_layout(self, what: str) -> InputError:
        return self.refusal(
            f"unknown layout: cannot find {what}; use the workbook as PJM published it, "
            "or give its figures to `capledger append` as events"
        )

    def refusal(self, message: str) -> InputError:
        return InputError([Problem(str(self.path), None, None, message)])


def _table_at(rows: Sequence[SheetRow], index: int, layout: Layout) -> Table | None:
    header = rows[index]
    keys = header.columns(layout.key)
    if not keys:
        return None
    matches = {name: header.columns(pattern) for name, pattern in layout.columns.items()}
    if not all(matches.values()):
        return None
    for name, pattern in layout.optional.items():
        if found := header.columns(pattern):
            matches[name] = found
    for first, *others in matches.values():
        if others:
            message = f"has two columns headed like {quoted(header.text(first))}; keep one"
            raise header.refusal(layout.title, message)
    columns = {name: found[0] for name, found in matches.items()}
    # Tables may sit side by side, and some repeat their key at the far right.
    leftmost = min(columns.values(), default=keys[0])
    key = max((column for column in keys if column <= leftmost), default=keys[0])
    return Table(layout, header, key, columns, rows[index + 1 :])
