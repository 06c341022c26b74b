"""A settlement's lines in their report's order. There can be millions, so they are kept as text."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from operator import add
from typing import NamedTuple, TypeVar

from ledger.reports.cells import figure_text, money_text
from ledger.reports.model import CsvOf, QuickRows, ReportRow
from ledger.results.source import Filters, tracker
from projections.lines import Line
from projections.load.day import Billed, Day
from projections.months import month_by_month
from projections.settlement import Settlement
from projections.totals import LineKey, day_by_day, line_order

T = TypeVar("T")
R = TypeVar("R")


class _Lines(NamedTuple):
    """One day's, but for the runs."""

    day: date
    keys: Sequence[int]  # places in the month's list
    figures: str  # a line of text for each


class _Month(NamedTuple):
    keys: list[LineKey]
    days: list[_Lines]


class DailyLines(QuickRows):
    def __init__(self, settlement: Settlement, filters: Filters) -> None:
        self._window, self._wants = settlement.window, cache(filters.wants)
        self._months = month_by_month(settlement, self._written, tracker(settlement))
        self._runs = [(days, x) for days, x in settlement.runs if x.cents and self._wants(x[:5])]
        keys = {line[:5] for _, line in self._runs}.union(*(each.keys for each in self._months))
        self._keys = sorted(keys, key=lambda key: line_order(Line(*key)))

    def __call__(self) -> Iterator[ReportRow]:
        number = cache(lambda text: Decimal(text) if text else None)

        def cells(key: LineKey, figures: str) -> ReportRow:
            mw, rate, amount = figures.split(",")
            return *key, number(mw), number(rate), Decimal(amount)

        for day, rows in self._by_day(self._keys, cells):
            yield from ((day, *row) for row in rows)
            number.cache_clear()

    def csv(self, csv_of: CsvOf) -> Iterator[str]:
        for day, rows in self._by_day([csv_of(key) + "," for key in self._keys], add):
            if rows:
                yield f"{day}," + f"\n{day},".join(rows) + "\n"

    def _by_day(
        self, starts: Sequence[T], row_of: Callable[[T, str], R]
    ) -> Iterator[tuple[date, list[R]]]:
        """`starts` has something for each key, which `row_of` puts with a line's figures."""
        rank_of = {key: rank for rank, key in enumerate(self._keys)}
        runs = [(days, rank_of[line[:5]], _figures(line)) for days, line in self._runs]
        runs.sort(key=lambda run: run[1])
        ranked = [(days, (rank, row_of(starts[rank], figures))) for days, rank, figures in runs]
        standing = day_by_day(ranked, self._window)
        for month in self._months:
            month_ranks = [rank_of[key] for key in month.keys]
            for (day, keys, figures), (_, runs_today) in zip(month.days, standing, strict=False):
                ranks = [month_ranks[key] for key in keys]
                daily = map(row_of, [starts[rank] for rank in ranks], figures.splitlines())
                rows = [*(row for _, row in runs_today), *daily]
                ranks[:0] = [rank for rank, _ in runs_today]
                yield day, [rows[n] for n in sorted(range(len(rows)), key=ranks.__getitem__)]

    def _written(self, days: Iterable[Day]) -> _Month:
        places: dict[LineKey, int] = {}
        written = []
        for today in days:
            lines = [(x[:5], _figures(x)) for x in today.others if x.cents and self._wants(x[:5])]
            mw_texts: dict[int, str | None] = {}  # by id, as several items bill the same MW
            for billed in today.billed:
                lines += self._billed(billed, mw_texts)
            keys = array("I", [places.setdefault(key, len(places)) for key, _ in lines])
            written.append(_Lines(today.day, keys, "\n".join([text for _, text in lines])))
        return _Month(list(places), written)

    def _billed(
        self, billed: Billed, mw_texts: dict[int, str | None]
    ) -> Iterator[tuple[LineKey, str]]:
        item, wants = billed.item, self._wants
        rates = {zone: figure_text(rate) for zone, rate in billed.rates.items()}
        for (party, zone), mw, cents in zip(billed.accounts, billed.mws, billed.cents, strict=True):
            if cents and wants(key := (party, item, None, zone, None)):
                if (mw_text := mw_texts.get(id(mw))) is None:
                    mw_text = mw_texts[id(mw)] = figure_text(mw)
                yield key, f"{mw_text},{rates[zone]},{money_text(cents)}"


def _figures(line: Line) -> str:
    mw, rate = figure_text(line.mw) or "", figure_text(line.rate) or ""
    return f"{mw},{rate},{money_text(line.cents)}"
