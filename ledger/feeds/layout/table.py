"""Reads the table under a header, telling its data from its units, totals and footers."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, groupby, islice, pairwise, repeat
from typing import Any

from events.problems import quoted
from ledger.feeds.formats.cells import NumberedRow, is_blank, padded, trimmed
from ledger.feeds.formats.delimited import BrokenRow
from ledger.feeds.layout.footers import Footers
from ledger.feeds.layout.header import Header
from ledger.feeds.layout.nearby import Nearby
from ledger.feeds.layout.titles import check_titles
from ledger.feeds.layout.total_labels import says_total
from ledger.feeds.layout.totals import Totals
from ledger.feeds.layout.unit_rows import units_above, units_of_row, warn_of_unapplied_units
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.steps.total_columns import without_sums
from ledger.feeds.steps.wide import spread_columns
from ledger.feeds.tables.columns import IGNORED, Heading, fold
from ledger.feeds.tables.headings import check_headings
from ledger.feeds.tables.results import RowReader
from ledger.feeds.values.numbers import exact_sum

_SAMPLE = 500  # rows of a long table, from which to tell how it labels its totals
_SPLIT_NUMBER = re.compile(r"[-($]*[0-9]{1,3},[0-9]{3}(\.[0-9]+)?\)?")
_ONLY_IGNORED = "has values only in ignored columns, and was skipped"
_TOO_MANY_CELLS = (
    "has more cells than the header has columns; put quotes around any value that holds "
    "the separator, such as 1,234.5"
)


def _is_filled(row: NumberedRow) -> bool:
    return not is_blank(row[1][0]) or not all(map(is_blank, row[1]))


def _blank_test(positions: Sequence[int]) -> Callable[[Sequence[Any]], bool]:
    """Tests runs of columns at once, as a far stray cell gives each row thousands of blanks."""
    runs = [
        [at for _, at in run] for _, run in groupby(enumerate(positions), lambda p: p[1] - p[0])
    ]
    spans = [slice(run[0], run[-1] + 1) for run in runs]

    def are_blank(cells: Sequence[Any]) -> bool:
        parts = (cells[span] for span in spans)
        return all(part.count(None) == len(part) or all(map(is_blank, part)) for part in parts)

    return are_blank


class TableReader:
    def __init__(self, header: Header, shaping: Shaping, delimiter: str | None) -> None:
        self._header, self._shaping, self._delimiter = header, shaping, delimiter
        self._rows, self._result = shaping.rows, shaping.rows.result
        self._vocabulary = self._rows.target.vocabulary
        # Columns with no label must be empty, unless the user has mapped them.
        unlabelled = sorted(header.unlabelled)
        self._strays = [
            at for at in unlabelled if self._vocabulary.field(header.labels[at]) is None
        ]
        self._fields: list[str | None] = []
        self._kept: list[int] = []
        self._unit_row: list[str] = []
        self._short_row: int | None = None

    def read(self, body: Iterator[NumberedRow]) -> None:
        body = filter(_is_filled, body)
        top = list(islice(body, 1))
        units = units_of_row(top[0][1]) if top else None
        if units:
            self._result.note(f"row {top[0][0]} gives units, and is no data")
            self._unit_row = [text for text in units if text]
        else:
            body = chain(top, body)
        headings = self._headings(units or units_above(self._header, self._rows.target))
        # An interval table is long, and most of its totals fail for want of a time.
        is_long = self._rows.has_intervals(headings) and not self._vocabulary.wide
        nearby = Nearby(islice(body, _SAMPLE) if is_long else body, len(headings))
        if self._vocabulary.wide:
            headings = without_sums(headings, [cells for _, cells in nearby.rows], self._rows)
        self._find_fields(headings)
        read = self._shaping.reader(headings, self._checked)
        if not self._result.problems:
            check_titles(self._header, headings, self._rows)
            filled = [
                h._replace(field=name) for h, name in zip(headings, self._fields, strict=True)
            ]
            warn_of_unapplied_units(self._header, filled, nearby.cells(0), self._rows)
            self._read_rows(headings, read, nearby, body if is_long else None)
        else:
            self._add_up_unread(nearby)

    def _headings(self, units: list[str]) -> list[Heading]:
        strays, below = set(self._strays), chain(units, repeat(""))
        return [
            Heading(label, IGNORED) if at in strays else self._vocabulary.heading(label, unit)
            for at, (label, unit) in enumerate(zip(self._header.labels, below, strict=False))
        ]

    def _find_fields(self, headings: list[Heading]) -> None:
        self._fields = [heading.field for heading in headings]
        for at in spread_columns(headings, self._rows):
            self._fields[at] = self._vocabulary.wide and self._vocabulary.wide[1]
        self._kept = [at for at, name in enumerate(self._fields) if name]

    def _add_up_unread(self, nearby: Nearby) -> None:
        """A workbook's table that cannot be read may only add up another."""
        data = [cells for _, cells in nearby.rows if not any(says_total(str(c)) for c in cells)]
        columns = {name: at for at, name in enumerate(self._fields) if name}
        self._result.unread_rows = len(data)
        self._result.unread_sums = {
            name: exact_sum(c for cells in data for c in cells[at : at + 1] if type(c) is Decimal)
            for name, at in columns.items()
        }

    def _checked(self, headings: list[Heading]) -> RowReader:
        if not self._result.problems:
            check_headings(headings, self._header.row, self._rows)
        return (lambda row, cells: None) if self._result.problems else self._rows.reader(headings)

    def _read_rows(
        self,
        headings: list[Heading],
        read: RowReader,
        nearby: Nearby,
        rest: Iterator[NumberedRow] | None,
    ) -> None:
        """A long table has a `rest`, which is not added up."""
        width, strays, choice = len(headings), self._strays, self._shaping.choice
        totals = Totals(self._fields, self._rows, nearby, choice.keeping(headings))
        are_strays_blank, are_kept_blank = _blank_test(strays), _blank_test(self._kept)
        footers = Footers(headings, self._rows)
        watched = [
            at for at, name in enumerate(self._fields) if name in (IGNORED, "resource", "note")
        ]
        for place, (row, cells) in enumerate(chain(nearby, rest or ())):
            try:
                if len(cells) != width or (strays and not are_strays_blank(cells)):
                    cells = self._fitted(row, cells)
                if is_blank(cells[self._kept[0]]) and are_kept_blank(cells):
                    self._result.note(f"row {row} {_ONLY_IGNORED}")
                    continue
                if rest is not None:
                    is_total = totals.is_named_total(place, row, cells, watched)
                else:
                    is_total = totals.is_labelled(place, row, cells)
                if not is_total:
                    read(row, cells)
                    footers.saw_data(cells)
            except ValueError as error:
                if not (
                    totals.is_labelled(place, row, cells)
                    or totals.is_bare_sum(place, row, cells)
                    or self._is_header(cells)
                    or footers.holds(row, cells, error)
                ):
                    footers.saw_data(cells)
                    self._rows.refuse(row, error)
                elif self._short_row == row:
                    self._short_row = None
        footers.finish()
        if self._short_row:
            self._result.note(
                f"row {self._short_row} is the first with fewer cells than the header; "
                "the missing ones were read as blank"
            )

    def _fitted(self, row: int, cells: Sequence[Any]) -> Sequence[Any]:
        """A row with as many cells as the header, none of them outside its columns."""
        width = len(self._fields)
        if isinstance(cells[0], BrokenRow):
            raise ValueError(cells[0].cause)
        if len(cells) > width and self._has_extra_cells(cells):
            raise ValueError(_TOO_MANY_CELLS)
        if len(cells) <= self._kept[-1] and not all(map(is_blank, cells)):
            self._short_row = self._short_row or row
        cells = padded(cells[:width], width)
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

    def _is_header(self, cells: Sequence[Any]) -> bool:
        """The header or its units again, as where exports were joined."""
        texts = [trimmed(str(cell)) for cell in cells if not is_blank(cell)]
        header = self._header
        labels = [label for at, label in enumerate(header.labels) if at not in header.unlabelled]
        return texts == self._unit_row or list(map(fold, texts)) == list(map(fold, labels))
