"""Finds the table in a sheet or a delimited file: its header, and which rows are data."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

from events.performance import PaiRecorded
from events.problems import InvalidRecord, quoted
from events.records import fields_of
from ledger.feeds.formats.cells import NumberedRow, is_blank, trimmed
from ledger.feeds.formats.delimited import BrokenRow
from ledger.feeds.limits import MAX_TITLE_ROWS, Refusal
from ledger.feeds.tables.columns import TIME_COLUMNS, UNIT, Vocabulary, columns_of, fold
from ledger.feeds.tables.rows import ReadResult, Rows, repeated
from ledger.feeds.tables.totals import Totals

_UNITS = re.compile(rf"[(\[]?(?:{UNIT}|%|-|date|text|[ymd]+[-/][ymd]+[-/][ymd]+)[)\]]?", re.I)
_SPLIT_NUMBER = re.compile(r"[-($]*[0-9]{1,3},[0-9]{3}(\.[0-9]+)?\)?")
_FIGURE = re.compile(r"[-($]*[0-9][-0-9.,/: ]*\)?")
_TOO_MANY_CELLS = (
    "has more cells than the header has columns; put quotes around any value that holds "
    "the separator, such as 1,234.5"
)
_IN_PERCENT = "is given in %; write each value like 5% or 0.05, and delete this unit"


class Header(NamedTuple):
    row: int
    labels: list[str]  # a column with no label is "column 3"
    unlabelled: frozenset[int]
    known: int  # how many of its labels mean something
    above: list[NumberedRow]


def find_header(
    rows: Iterator[NumberedRow], vocabulary: Vocabulary
) -> tuple[Header | None, Iterator[NumberedRow]]:
    """The first row that is mostly known labels, or else the nearest to one; and the rest."""
    seen: list[NumberedRow] = []
    merits = []
    for row, cells in rows:
        if filled := len(cells) - sum(map(is_blank, cells)):
            seen.append((row, cells))
            known = vocabulary.known_labels(cells)
            is_text = not any(_FIGURE.fullmatch(str(cell)) for cell in cells)
            merits.append((known > max(1, filled / 2), is_text, known, min(filled, 3)))
            if merits[-1][0] or len(seen) > MAX_TITLE_ROWS:
                break
    if not seen:
        return None, rows
    best = merits.index(max(merits))
    row, cells = seen[best]
    unlabelled = frozenset(at for at, cell in enumerate(cells) if is_blank(cell))
    labels = [
        f"column {at + 1}" if at in unlabelled else " ".join(trimmed(str(cell)).split())
        for at, cell in enumerate(cells)
    ]
    header = Header(row, labels, unlabelled, merits[best][2], seen[:best])
    return header, chain(seen[best + 1 :], rows)


class TableReader:
    def __init__(self, header: Header, rows: Rows, delimiter: str | None) -> None:
        self._header, self._rows, self._delimiter = header, rows, delimiter
        self._result, self._vocabulary = rows.result, rows.target.vocabulary
        self._fields = [self._vocabulary.field(label) for label in header.labels]
        # Columns with no label must be empty, unless the user has mapped them.
        self._strays = [at for at in sorted(header.unlabelled) if self._fields[at] is None]
        self._kept = [at for at, name in enumerate(self._fields) if name]
        self._short_row: int | None = None

    def read(self, body: Iterator[NumberedRow]) -> None:
        if not self._header_is_sound():
            return
        self._check_above()
        labels = self._header.labels
        read = self._rows.reader(labels, skip=self._strays)
        width, strays, totals = len(labels), self._strays, Totals(self._fields, self._rows)
        # An interval's rows are too many to search for totals, and a total lacks their time.
        totals_fail = self._rows.target.cls is PaiRecorded or "actual_mw" in self._fields
        for row, cells in body:
            try:
                if len(cells) != width or (strays and not self._blank(cells, strays)):
                    cells = self._fitted(row, cells)
                if is_blank(cells[self._kept[0]]) and self._blank(cells, self._kept):
                    self._check_blank(row, cells)
                elif totals_fail or not totals.is_labelled(row, cells):
                    read(row, cells)
            except ValueError as error:
                no_data = totals.is_labelled, totals.is_bare_sum, self._is_heading
                if not any(holds(row, cells) for holds in no_data):
                    self._rows.refuse(row, error)
                elif self._short_row == row:
                    self._short_row = None
        if self._short_row:
            self._result.note(
                f"row {self._short_row} is the first with fewer cells than the header; "
                "the missing ones were read as blank"
            )

    def _header_is_sound(self) -> bool:
        header, target = self._header, self._rows.target
        cls = None if target.is_events and "type" in self._fields else target.cls
        known = columns_of(cls) if cls else self._vocabulary.columns
        unknown = [
            label
            for at, label in enumerate(header.labels)
            if self._fields[at] is None and at not in header.unlabelled
        ]
        if not self._kept:
            raise Refusal(
                f"has no header row that names a field; it has {quoted(', '.join(unknown))}. "
                'Add one, as `capledger template` shows, or name fields with --map "COLUMN=FIELD"',
                header.row,
            )
        for label in unknown:
            self._result.refuse(header.row, label, self._vocabulary.unknown(label, known))
        if twice := repeated([name for name in self._fields if name]):
            same = [quoted(header.labels[at]) for at in self._kept if self._fields[at] == twice]
            message = f"is given by more than one column ({', '.join(same[:3])}); keep one"
            self._result.refuse(header.row, twice, message)
        if cls:
            for name in self._missing(cls):
                message = f"is missing; add the column, or give it with --set {name}=VALUE"
                self._result.refuse(header.row, name, message)
        elif "type" not in self._fields:
            message = (
                "is missing; add a type column, pass --type, or name the sheet or file for its type"
            )
            self._result.refuse(header.row, "type", message)
        return not self._result.problems

    def _missing(self, cls: type) -> list[str]:
        constants = self._rows.target.options.constants
        given = {*self._fields, *map(self._vocabulary.own_field, constants)}
        if cls is PaiRecorded and given.intersection(TIME_COLUMNS):
            given.add("start")
        return [n for n, spec in fields_of(cls).items() if spec.required and n not in given]

    def _check_above(self) -> None:
        """Rows above the header are titles, unless they read as data, as after a careless sort."""
        above, width = self._header.above, len(self._fields)
        trial = Rows(self._rows.target, self._rows.cleaning.for_constants(), ReadResult(""))
        read = trial.reader(self._header.labels, skip=self._strays)
        for row, cells in above:
            try:
                if len(cells) - sum(map(is_blank, cells)) > 1:
                    read(row, [*cells, *[None] * width])
                    self._result.refuse(row, None, "is data above the header; move it below")
            except InvalidRecord:
                pass
        if above:
            self._result.note(f"the header is row {self._header.row}; what is above was skipped")

    def _fitted(self, row: int, cells: Sequence[Any]) -> Sequence[Any]:
        """A row with as many cells as the header, none of them outside its columns."""
        width = len(self._fields)
        if isinstance(cells[0], BrokenRow):
            raise ValueError(cells[0].cause)
        if len(cells) > width and self._has_extra_cells(cells):
            raise ValueError(_TOO_MANY_CELLS)
        if len(cells) <= self._kept[-1] and not all(map(is_blank, cells)):
            self._short_row = self._short_row or row
        cells = [*cells[:width], *[None] * (width - len(cells))]
        for at in self._strays:
            if not is_blank(cells[at]):
                raise ValueError(
                    f"has {quoted(cells[at])} in column {at + 1}, which has no label; label the "
                    f'column, or ignore it with --map "column {at + 1}="'
                )
        return cells

    def _has_extra_cells(self, cells: Sequence[Any]) -> bool:
        if not all(map(is_blank, cells[len(self._fields) :])):
            return True
        # An unquoted 1,234.5 may have pushed only blanks past the last column.
        return self._delimiter == "," and any(
            _SPLIT_NUMBER.fullmatch(f"{left},{right}") for left, right in pairwise(cells)
        )

    @staticmethod
    def _blank(cells: Sequence[Any], positions: Sequence[int]) -> bool:
        return all(is_blank(cells[at]) for at in positions)

    def _check_blank(self, row: int, cells: Sequence[Any]) -> None:
        if not all(map(is_blank, cells)):
            self._result.note(f"row {row} has values only in ignored columns, and was skipped")

    def _is_heading(self, row: int, cells: Sequence[Any]) -> bool:
        """The header again, as where exports were joined, or a row of units just below it."""
        texts = [trimmed(str(cell)) for cell in cells if not is_blank(cell)]
        header = self._header
        if row == header.row + 1 and all(map(_UNITS.fullmatch, texts)):
            self._result.note(f"row {row} gives units, and was skipped")
            # Under such a unit 0.5 would be read as 50%.
            for label, name, cell in zip(header.labels, self._fields, cells, strict=False):
                if name and "%" in str(cell):
                    self._result.refuse(row, label, _IN_PERCENT)
            return True
        labels = [label for at, label in enumerate(header.labels) if at not in header.unlabelled]
        return list(map(fold, texts)) == list(map(fold, labels))
