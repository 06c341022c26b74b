"""Reads the table under a header, telling its data from its units, totals and footers."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import Any

from events.problems import InvalidRecord, quoted
from ledger.feeds.formats.cells import NumberedRow, is_blank, trimmed
from ledger.feeds.formats.delimited import BrokenRow
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.steps.wide import spread_columns
from ledger.feeds.tables.columns import IGNORED, Heading, fold
from ledger.feeds.tables.footers import Footers
from ledger.feeds.tables.header import Header
from ledger.feeds.tables.headings import check_headings
from ledger.feeds.tables.results import ReadResult, RowReader
from ledger.feeds.tables.rows import Rows
from ledger.feeds.tables.totals import Totals
from ledger.feeds.values.units import unit_named
from ledger.feeds.values.zones import without_zone

# What a row of units may hold, besides units and time zones.
_BESIDE_UNITS = re.compile(
    r"|-+|units?:?|date|text|name|time|hour|h[eb]|min|minutes|ratio|fraction|hh:mm"
    r"|[ymd]+(?:[-/][ymd]+){1,2}(?: hh:mm(?::ss)?)?",
    re.IGNORECASE,
)
_SAMPLE = 500  # rows of a long table, from which to tell how it labels its totals
_SPLIT_NUMBER = re.compile(r"[-($]*[0-9]{1,3},[0-9]{3}(\.[0-9]+)?\)?")
_TOO_MANY_CELLS = (
    "has more cells than the header has columns; put quotes around any value that holds "
    "the separator, such as 1,234.5"
)


def _is_filled(row: NumberedRow) -> bool:
    return not all(map(is_blank, row[1]))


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
        top = list(islice(filter(_is_filled, body), 1))
        units = self._units(*top[0]) if top else None
        headings = self._headings(units or [])
        read = self._shaping.reader(headings, self._checked)
        if not self._result.problems:
            self._check_above(headings)
            self._read_rows(headings, read, chain([] if units else top, body))

    def _units(self, row: int, cells: Sequence[Any]) -> list[str] | None:
        """The row under the header, if it gives units."""
        texts = ["" if is_blank(cell) else trimmed(str(cell)) for cell in cells]
        bare = [without_zone(text).strip("()[] ") for text in texts]
        if not all(_BESIDE_UNITS.fullmatch(text) or unit_named(text) for text in bare):
            return None
        self._result.note(f"row {row} gives units, and is no data")
        self._unit_row = [text for text in texts if text]
        return texts

    def _headings(self, units: list[str]) -> list[Heading]:
        labels = self._header.labels
        headings = list(map(self._vocabulary.heading, labels, chain(units, [""] * len(labels))))
        for at in self._strays:
            headings[at] = Heading(labels[at], IGNORED)
        self._fields = [heading.field for heading in headings]
        for at in spread_columns(headings, self._rows):
            self._fields[at] = self._vocabulary.wide and self._vocabulary.wide[1]
        self._kept = [at for at, name in enumerate(self._fields) if name]
        return headings

    def _checked(self, headings: list[Heading]) -> RowReader:
        if not self._result.problems:
            check_headings(headings, self._header.row, self._rows)
        return (lambda row, cells: None) if self._result.problems else self._rows.reader(headings)

    def _read_rows(
        self, headings: list[Heading], read: RowReader, body: Iterator[NumberedRow]
    ) -> None:
        width, strays, choice = len(headings), self._strays, self._shaping.choice
        # An interval table is too long to hold, and most of its totals fail for want of a time.
        is_long = self._rows.has_intervals(headings) and not self._vocabulary.wide
        held = list(islice(filter(_is_filled, body), _SAMPLE if is_long else None))
        conditions = self._rows.target.options.where
        chosen = [choice.position(each, headings) or 0 for each in conditions if each.keeps]
        totals = Totals(self._fields, self._rows, held, chosen)
        footers = Footers(headings, self._rows)
        watched = [
            at for at, name in enumerate(self._fields) if name in (IGNORED, "resource", "note")
        ]
        for place, (row, cells) in enumerate(chain(held, body)):
            try:
                if len(cells) != width or (strays and not self._blank(cells, strays)):
                    cells = self._fitted(row, cells)
                if is_blank(cells[self._kept[0]]) and self._blank(cells, self._kept):
                    self._check_blank(row, cells)
                    continue
                if is_long:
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

    def _check_above(self, headings: list[Heading]) -> None:
        """Rows above the header are titles, unless they read as data, as after a careless sort."""
        for row, cells in self._header.above:
            trial = Shaping(
                Rows(self._rows.target, self._rows.cleaning.for_trials(), ReadResult(""))
            )
            try:
                if len(cells) - sum(map(is_blank, cells)) > 1:
                    trial.reader(headings)(row, [*cells, *[None] * len(headings)][: len(headings)])
                    trial.finish()
            except InvalidRecord:
                continue
            if trial.rows.result.records:
                self._result.refuse(row, None, "is data above the header; move it below")
        if self._header.above:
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
        if _is_filled((row, cells)):
            self._result.note(f"row {row} has values only in ignored columns, and was skipped")

    def _is_header(self, cells: Sequence[Any]) -> bool:
        """The header or its units again, as where exports were joined."""
        texts = [trimmed(str(cell)) for cell in cells if not is_blank(cell)]
        header = self._header
        labels = [label for at, label in enumerate(header.labels) if at not in header.unlabelled]
        return texts == self._unit_row or list(map(fold, texts)) == list(map(fold, labels))
