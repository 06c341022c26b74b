"""A settlement's lines day by day, summed, and as a digest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, lru_cache, partial
from hashlib import sha256
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import msgspec

from events.calendar import ONE_DAY, Month, Period
from projections.core.exact import add_cents, opposite
from projections.items import ITEMS, POOLS, STANDING_POOLS, is_charge
from projections.lines import Line, Run
from projections.load.accounts import Account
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
    starting: defaultdict[date, dict[int, T]] = defaultdict(dict)
    ending: defaultdict[date, list[int]] = defaultdict(list)
    for number, (period, value) in enumerate(runs):
        starting[period.start][number] = value
        ending[period.end].append(number)
    current: dict[int, T] = {}
    for day in window.days():
        current.update(starting.get(day, {}))
        yield day, [current[number] for number in sorted(current)]
        for number in ending.get(day, ()):
            current.pop(number, None)


def running_totals(
    runs: Iterable[Run], window: Period, key: Callable[[Line], K]
) -> Iterator[tuple[date, defaultdict[K, int]]]:
    """Each day's sum of the runs, by a key of their line. A key with no run has 0."""
    changes: dict[date, dict[K, list[int]]] = defaultdict(lambda: defaultdict(list))
    for (start, end), line in runs:
        changes[start][each := key(line)].append(line.cents)
        if end < window.end:
            changes[end + ONE_DAY][each].append(opposite(line.cents))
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


class Balancing:
    """Of these `pools`, and of any other that has money on a day."""

    def __init__(self, runs: Iterable[Run], window: Period, pools: Sequence[str]) -> None:
        self._by_day = dict(running_totals(runs, window, attrgetter("item")))
        self._pools = pools

    def of(self, today: Day) -> list[Balance]:
        balances = _balances(self._by_day[today.day].copy(), today)
        return [b for b in balances if b.pool in self._pools or b.credits or b.charges]


def with_balances(
    runs: Iterable[Run], window: Period, days: Iterable[Day], pools: Sequence[str] = STANDING_POOLS
) -> Iterator[tuple[Day, list[Balance]]]:
    balancing = Balancing(runs, window, pools)
    return ((today, balancing.of(today)) for today in days)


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
        self.by_month: dict[Month, dict[LineKey, int]] = defaultdict(partial(defaultdict, int))

    def add_runs(self, runs: Iterable[Run]) -> None:
        months_of = cache(self._months_of)
        for period, line in runs:
            spans = months_of(period)
            if cents := line.cents:
                key = line[:5]
                for totals, days in spans:
                    totals[key] += cents * days

    def _months_of(self, period: Period) -> list[tuple[dict[LineKey, int], int]]:
        """The totals of each month that a period touches, and its days there."""
        return [(self.by_month[month], days) for month, days in _days_by_month(period)]

    def add_days(self, days: Iterable[Day]) -> None:
        """An item mostly bills the same accounts each day, so its cents are summed as columns."""
        columns: dict[tuple[Month, str, tuple[Account, ...]], list[Sequence[int]]] = {}
        for today in days:
            month = Month.of(today.day)
            for billed in today.billed:
                key = month, billed.item, tuple(billed.accounts)
                columns.setdefault(key, []).append(billed.cents)
            self.add_lines(today.day, today.others)
        for (month, item, accounts), daily in columns.items():
            totals = self.by_month[month]
            for (party, zone), amounts in zip(accounts, zip(*daily, strict=True), strict=True):
                if any(amounts):
                    totals[party, item, None, zone, None] += sum(amounts)

    def add(self, by_month: Mapping[Month, Mapping[LineKey, int]]) -> None:
        for month, amounts in by_month.items():
            totals = self.by_month[month]
            for key, cents in amounts.items():
                totals[key] += cents

    def add_lines(self, day: date, lines: Iterable[Line]) -> None:
        totals = self.by_month[Month.of(day)]
        for line in lines:
            if cents := line.cents:
                totals[line[:5]] += cents

    def by_line(self) -> dict[LineKey, int]:
        return by_line([self.by_month])

    def digest(self) -> str:
        return _digest((month, totals.items()) for month, totals in sorted(self.by_month.items()))


def by_line(totals: Iterable[Mapping[Month, Mapping[LineKey, int]]]) -> dict[LineKey, int]:
    """Summed over every month."""
    summed: dict[LineKey, int] = {}
    for month in (month for each in totals for month in each.values()):
        for key, cents in month.items():
            summed[key] = summed.get(key, 0) + cents
    return summed


def settled_totals(runs: Iterable[Run], days: Iterable[Day]) -> MonthTotals:
    totals = MonthTotals()
    totals.add_days(days)
    totals.add_runs(runs)
    return totals


def _days_by_month(period: Period) -> Iterator[tuple[Month, int]]:
    start = period.start
    while start <= period.end:
        month, last = _month_of(start)
        yield month, (min(last, period.end) - start).days + 1
        start = last + ONE_DAY


@lru_cache(maxsize=1024)
def _month_of(day: date) -> tuple[Month, date]:
    """With its last day."""
    month = Month.of(day)
    return month, month.period.end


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
    """The recipe is in docs/reference/auditing.md. Closed months rest on it: never change it."""
    digest, encode = sha256(), msgspec.json.Encoder().encode
    for label, amounts in groups:
        when = str(label)
        rows = sorted([encode((when, *key, cents)) + b"\n" for key, cents in amounts if cents])
        digest.update(b"".join(rows))
    return digest.hexdigest()
