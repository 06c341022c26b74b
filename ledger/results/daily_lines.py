"""A settlement's lines in their report's order. There can be millions, so they are kept as text."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import compress
from operator import add
from typing import NamedTuple, TypeVar

from events.calendar import ONE_DAY
from ledger.reports.cells import figure_text, money_text
from ledger.reports.model import CsvOf, QuickRows, ReportRow
from ledger.results.source import Filters, tracker
from projections.lines import Line
from projections.load.accounts import Account
from projections.load.day import Billed, Day
from projections.months import month_by_month
from projections.settlement import Settlement
from projections.totals import LineKey, line_order

T = TypeVar("T")
R = TypeVar("R")

# A line's place in a day. Those with one key go by their kind, and then in turn.
Slot = tuple[LineKey, int, int]
_RUN, _OTHER, _BILLED = range(3)


class _Month(NamedTuple):
    """All but the runs."""

    slots: list[Slot]
    days: dict[date, tuple[Sequence[int], str]]  # the slots used, and a line of figures for each


class DailyLines(QuickRows):
    def __init__(self, settlement: Settlement, filters: Filters) -> None:
        wants = cache(filters.wants)
        self._months = month_by_month(
            settlement, lambda days: _Writer(wants).month(days), tracker(settlement)
        )
        self._runs = {
            (line[:5], _RUN, turn): (days, _figures(line))
            for turn, (days, line) in enumerate(settlement.runs)
            if line.cents and wants(line[:5])
        }
        slots = set(self._runs).union(*(month.slots for month in self._months))
        order = cache(lambda key: line_order(Line(*key)))
        self._slots = sorted(slots, key=lambda slot: (*order(slot[0]), *slot[1:]))

    def __call__(self) -> Iterator[ReportRow]:
        number = cache(lambda text: Decimal(text) if text else None)

        def cells(key: LineKey, figures: str) -> ReportRow:
            mw, rate, amount = figures.split(",")
            return *key, number(mw), number(rate), Decimal(amount)

        for day, rows in self._by_day([slot[0] for slot in self._slots], cells):
            yield from ((day, *row) for row in rows)
            number.cache_clear()

    def csv(self, csv_of: CsvOf) -> Iterator[str]:
        start_of = cache(lambda key: csv_of(key) + ",")
        for day, rows in self._by_day([start_of(slot[0]) for slot in self._slots], add):
            if lines := f"\n{day},".join(rows):
                yield f"{day},{lines}\n"

    def _by_day(
        self, starts: Sequence[T], row_of: Callable[[T, str], R]
    ) -> Iterator[tuple[date, Iterable[R]]]:
        """`starts` has something for each slot, which `row_of` puts with a line's figures."""
        place_of = {slot: place for place, slot in enumerate(self._slots)}
        changes: defaultdict[date, dict[int, R | None]] = defaultdict(dict)
        for slot, (days, figures) in self._runs.items():
            place = place_of[slot]
            changes[days.start][place] = row_of(starts[place], figures)
            changes[days.end + ONE_DAY][place] = None
        standing: list[R | None] = [None] * len(self._slots)
        for month in self._months:
            places = [place_of[slot] for slot in month.slots]
            for day, (used, lines) in month.days.items():
                for place, row in changes.pop(day, {}).items():
                    standing[place] = row
                rows, own = standing.copy(), map(places.__getitem__, used)
                for place, figures in zip(own, lines.splitlines(), strict=True):
                    rows[place] = row_of(starts[place], figures)
                yield day, filter(None, rows)


class _Writer:
    def __init__(self, wants: Callable[[LineKey], bool]) -> None:
        self._wants = wants
        self._numbers: dict[Slot, int] = {}
        self._of_accounts = cache(self._numbers_of_accounts)

    def month(self, days: Iterable[Day]) -> _Month:
        written = {today.day: self._day(today) for today in days}
        return _Month(list(self._numbers), written)

    def _day(self, today: Day) -> tuple[Sequence[int], str]:
        used, lines = array("I"), []
        others: dict[LineKey, int] = {}
        for line in today.others:
            if line.cents and self._wants(key := line[:5]):
                turn = others[key] = others.get(key, 0) + 1
                used.append(self._number((key, _OTHER, turn)))
                lines.append(_figures(line))
        items, mw_texts = Counter[str](), dict[int, str | None]()
        for billed in today.billed:
            items[billed.item] += 1
            numbers = self._of_accounts(billed.item, items[billed.item], tuple(billed.accounts))
            if None in numbers or 0 in billed.cents:
                pairs = zip(numbers, billed.cents, strict=True)
                kept = [number is not None and cents != 0 for number, cents in pairs]
                billed, numbers = billed.only(kept), list(compress(numbers, kept))
            used.extend([number for number in numbers if number is not None])
            lines += _billed_figures(billed, mw_texts)
        return used, "\n".join(lines)

    def _number(self, slot: Slot) -> int:
        return self._numbers.setdefault(slot, len(self._numbers))

    def _numbers_of_accounts(
        self, item: str, turn: int, accounts: Sequence[Account]
    ) -> list[int | None]:
        """None for those that are not wanted."""
        keys = [(party, item, None, zone, None) for party, zone in accounts]
        return [self._number((key, _BILLED, turn)) if self._wants(key) else None for key in keys]


def _billed_figures(billed: Billed, mw_texts: dict[int, str | None]) -> list[str]:
    """`mw_texts` is by id, as several of a day's items bill the very same MW."""
    mw_texts.update({id(mw): figure_text(mw) for mw in billed.mws if id(mw) not in mw_texts})
    rates = {zone: figure_text(rate) for zone, rate in billed.rates.items()}
    columns = billed.accounts, map(id, billed.mws), map(money_text, billed.cents)
    return [
        f"{mw_texts[mw]},{rates[zone]},{amount}"
        for (_, zone), mw, amount in zip(*columns, strict=True)
    ]


def _figures(line: Line) -> str:
    mw, rate = figure_text(line.mw) or "", figure_text(line.rate) or ""
    return f"{mw},{rate},{money_text(line.cents)}"
