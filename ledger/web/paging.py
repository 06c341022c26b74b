"""One page of a report's rows, filtered and sorted, without holding all of a long one."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal, localcontext
from functools import lru_cache
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple

from events.clock import EASTERN
from events.problems import quoted
from ledger.errors import UsageError
from ledger.reports.cells import cell_text
from ledger.reports.model import Cell, Column, ReportRow, Unit
from ledger.reports.table import EXACT
from ledger.web.address import Address
from ledger.web.answers import Answer
from ledger.web.commands import is_on

PAGE_ROWS = 100
_BATCH_ROWS = 5000


class Paged(NamedTuple):
    rows: list[ReportRow]
    number: int
    row_count: int | None  # None: more than are held, and not counted
    totals: dict[str, Decimal]  # over every page
    has_more: bool


class _Tally:
    """Counts and sums the rows that pass through it."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.summed = {each.name: itemgetter(n) for n, each in enumerate(columns) if each.totalled}
        self.count = 0
        self.totals: dict[str, Decimal] = {}

    def batches(self, rows: Iterable[ReportRow]) -> Iterator[list[ReportRow]]:
        rest = iter(rows)
        while batch := list(islice(rest, _BATCH_ROWS)):
            self.count += len(batch)
            for name, cell_of in self.summed.items():
                if cells := [cell for cell in map(cell_of, batch) if cell is not None]:
                    with localcontext(EXACT):
                        self.totals[name] = sum(cells, self.totals.get(name, Decimal(0)))
            yield batch


def paged(answer: Answer, address: Address) -> Paged:
    columns, number = answer.report.columns, max(1, address.number("page", 1))
    start, stop = (number - 1) * PAGE_ROWS, number * PAGE_ROWS
    sort, words = address.get("sort"), address.get("find").casefold().split()
    wants_totals = is_on("totals", address.get("totals", "false"))
    if not (answer.is_whole or sort or words or wants_totals):
        source = answer.held if stop < len(answer.held) else answer.rows()
        rows = list(islice(source, start, stop + 1))
        return Paged(rows[:PAGE_ROWS], number, None, {}, len(rows) > PAGE_ROWS)
    tally = _Tally(columns)
    matching = filter(_matcher(columns, words), answer.rows()) if words else answer.rows()
    counted = chain.from_iterable(tally.batches(matching))
    if sort:
        first = heapq.nlargest if sort.startswith("-") else heapq.nsmallest
        rows = first(stop, counted, key=_sort_key(columns, sort))[start:]
    else:
        rows = [row for n, row in enumerate(counted) if start <= n < stop]
    return Paged(rows, number, tally.count, tally.totals, stop < tally.count)


def _sort_key(columns: Sequence[Column], sort: str) -> Callable[[ReportRow], Any]:
    """Empty cells come last either way."""
    names, name = [column.name for column in columns], sort.removeprefix("-")
    if name not in names:
        raise UsageError(f"cannot sort by {quoted(name)}; the columns are {', '.join(names)}")
    place, descending = names.index(name), name != sort
    is_text = columns[place].unit == "text"

    def key(row: ReportRow) -> tuple[bool, Any]:
        if (cell := row[place]) is None:
            return not descending, 0
        return descending, str(cell).casefold() if is_text else cell

    return key


def _matcher(columns: Sequence[Column], words: list[str]) -> Callable[[ReportRow], bool]:
    """A row matches if it has every word. A figure matches with its commas or without."""
    units = [column.unit for column in columns]

    @lru_cache(maxsize=1 << 16, typed=True)
    def searched(cell: Cell, unit: Unit) -> str:
        text = time_text(cell) if isinstance(cell, datetime) else cell_text(cell, unit)
        return f"{text} {Decimal(text):,f}" if isinstance(cell, Decimal) else text.casefold()

    def matches(row: ReportRow) -> bool:
        text = " ".join(map(searched, row, units))
        return all(map(text.__contains__, words))

    return matches


def time_text(moment: datetime) -> str:
    return f"{moment.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}"
