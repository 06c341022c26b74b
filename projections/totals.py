"""A settlement's lines day by day, summed, and as a digest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from hashlib import sha256
from typing import Any, NamedTuple, TypeVar

import msgspec

from events.calendar import ONE_DAY, Month, Period
from projections.core.exact import add_cents, opposite
from projections.items import ITEMS, POOLS, STANDING_POOLS, is_charge
from projections.lines import Line, Run
from projections.load.day import Day

T = TypeVar("T")
K = TypeVar("K")

LineKey = tuple[str, str, str | None, str | None, str | None]  # party, item, resource, zone, LDA
PartyItem = tuple[str, str]

_RANK = {item: rank for rank, item in enumerate(ITEMS)}


def item_order(item: str) -> tuple[int, str]:
    return _RANK.get(item, len(_RANK)), item


def statement_order(key: PartyItem) -> tuple[Any, ...]:
    return key[0], item_order(key[1])


def line_order(line: Line) -> tuple[Any, ...]:
    return line.party, _RANK[line.item], line.resource or "", line.zone or "", line.lda or ""


def day_by_day(runs: Iterable[tuple[Period, T]], window: Period) -> Iterator[tuple[date, list[T]]]:
    """What holds on each day, in the order given."""
    starting: defaultdict[date, list[tuple[int, date, T]]] = defaultdict(list)
    for number, (period, value) in enumerate(runs):
        starting[period.start].append((number, period.end, value))
    current: list[tuple[int, date, T]] = []
    for day in window.days():
        current = sorted([each for each in current if each[1] >= day] + starting[day])
        yield day, [value for _, _, value in current]


def running_totals(
    runs: Iterable[Run], window: Period, key: Callable[[Line], K]
) -> Iterator[tuple[date, dict[K, int]]]:
    """Each day's sum of the runs, by a key of their line. A key with no run has 0."""
    changes: dict[date, dict[K, list[int]]] = defaultdict(lambda: defaultdict(list))
    for period, line in runs:
        changes[period.start][key(line)].append(line.cents)
        if period.end < window.end:
            changes[period.end + ONE_DAY][key(line)].append(opposite(line.cents))
    totals: defaultdict[K, int] = defaultdict(int)
    for day in window.days():
        for each, amounts in changes.get(day, {}).items():
            totals[each] = add_cents([totals[each], *amounts])
        yield day, totals.copy()


class Balance(NamedTuple):
    """A pool's credit items and its charge items, whatever their signs."""

    pool: str
    credits: int
    charges: int


def with_balances(
    runs: Iterable[Run], window: Period, days: Iterable[Day], pools: Sequence[str] = STANDING_POOLS
) -> Iterator[tuple[Day, list[Balance]]]:
    """Of these `pools`, and of any other that has money that day."""
    by_day = running_totals(runs, window, lambda line: line.item)
    for today, (_, by_item) in zip(days, by_day, strict=True):
        balances = _balances(by_item, today)
        yield today, [b for b in balances if b.pool in pools or b.credits or b.charges]


def _balances(by_item: dict[str, int], today: Day) -> list[Balance]:
    """One day's, from its runs summed by item and its other lines."""
    for billed in today.billed:
        by_item[billed.item] += sum(billed.cents)
    for line in today.others:
        by_item[line.item] += line.cents
    sides = {(pool, charge): 0 for pool in POOLS for charge in (False, True)}
    for item, cents in by_item.items():
        sides[ITEMS[item].pool, is_charge(item)] += cents
    return [Balance(pool, sides[pool, False], sides[pool, True]) for pool in POOLS]


class MonthTotals:
    """Cents by month and line. A line that is zero on every day is left out."""

    def __init__(self) -> None:
        self.by_month: dict[Month, dict[LineKey, int]] = defaultdict(lambda: defaultdict(int))

    def add_runs(self, runs: Iterable[Run]) -> None:
        spans: dict[Period, list[tuple[dict[LineKey, int], int]]] = {}
        for period, line in runs:
            if period not in spans:
                parts = [(month, period.overlap(month.period)) for month in period.months()]
                spans[period] = [(self.by_month[m], part.day_count) for m, part in parts if part]
            if cents := line.cents:
                key = line[:5]
                for totals, days in spans[period]:
                    totals[key] += cents * days

    def add_day(self, today: Day) -> None:
        totals = self.by_month[Month.of(today.day)]
        for item, accounts, _, amounts, _ in today.billed:
            for (party, zone), cents in zip(accounts, amounts, strict=True):
                if cents:
                    totals[party, item, None, zone, None] += cents
        self.add_lines(today.day, today.others)

    def add_lines(self, day: date, lines: Iterable[Line]) -> None:
        totals = self.by_month[Month.of(day)]
        for line in lines:
            if cents := line.cents:
                totals[line[:5]] += cents

    def by_line(self) -> dict[LineKey, int]:
        totals: dict[LineKey, int] = defaultdict(int)
        for month in self.by_month.values():
            for key, cents in month.items():
                totals[key] += cents
        return dict(totals)

    def digest(self) -> str:
        return _digest((month, totals.items()) for month, totals in sorted(self.by_month.items()))


def settled_totals(runs: Iterable[Run], days: Iterable[Day]) -> MonthTotals:
    totals = MonthTotals()
    for today in days:
        totals.add_day(today)
    totals.add_runs(runs)
    return totals


def by_party_and_item(totals: Mapping[LineKey, int]) -> dict[PartyItem, int]:
    summed: dict[PartyItem, int] = defaultdict(int)
    for key, cents in totals.items():
        summed[key[:2]] += cents
    return dict(summed)


def daily_digest(runs: Sequence[Run], window: Period, days: Iterable[Day]) -> str:
    return _digest(
        (day, [(line[:5], line.cents) for line in (*standing, *today.lines)])
        for (day, standing), today in zip(day_by_day(runs, window), days, strict=True)
    )


def _digest(groups: Iterable[tuple[object, Iterable[tuple[LineKey, int]]]]) -> str:
    """docs/auditing.md gives the recipe. Closed months depend on it, so it never changes."""
    digest, encode = sha256(), msgspec.json.Encoder().encode
    for label, amounts in groups:
        when = str(label)
        rows = sorted([encode((when, *key, cents)) + b"\n" for key, cents in amounts if cents])
        digest.update(b"".join(rows))
    return digest.hexdigest()
