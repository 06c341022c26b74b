"""Chains the steps that a row goes through on its way to the reader of records."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ledger.feeds.steps.choosing import Choice
from ledger.feeds.steps.hours import Hours
from ledger.feeds.steps.wide import Then, unpivoting
from ledger.feeds.tables.columns import DAY, TIME_COLUMNS, Heading
from ledger.feeds.tables.results import RowReader
from ledger.feeds.tables.rows import Rows


class Shaping:
    """The steps of one table. Each takes headings and the next step, and gives a row reader."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.choice, self._hours = rows, Choice(rows), Hours(rows)

    def reader(self, headings: list[Heading], last: Then | None = None) -> RowReader:
        rows, last = self.rows, last or self.rows.reader
        wide = rows.target.vocabulary.wide
        # Hours are placed before blank cells are dropped, unless they are the columns themselves.
        if wide and wide[0] in (*TIME_COLUMNS, DAY):
            read = unpivoting(headings, rows, partial(self._hours.reader, then=last))
        else:
            read = self._hours.reader(headings, partial(unpivoting, rows=rows, then=last))
        return self._choosing(headings, read) if rows.target.options.where else read

    def _choosing(self, headings: list[Heading], read: RowReader) -> RowReader:
        choice, hours, keeps = self.choice, self._hours, self.choice.test(headings)

        def read_chosen(row: int, cells: Sequence[Any]) -> None:
            hours.is_left_out = not keeps(cells)
            try:
                read(row, cells)
            except ValueError:
                if not hours.is_left_out:
                    raise
            choice.dropped += hours.is_left_out
            choice.kept += not hours.is_left_out

        return read_chosen

    def finish(self) -> None:
        self.choice.finish()
        self._hours.finish()
        self.rows.finish()
