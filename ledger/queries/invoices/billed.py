"""What the ledger would put on a month's invoice, and the days of lines behind each amount."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from events.calendar import DeliveryYear, Month
from ledger.queries.billing import Instalment, billed_in
from ledger.queries.question import LedgerView
from ledger.results.source import tracked
from projections.core.facts import grouped
from projections.items import ITEMS, Billing
from projections.lines import Line
from projections.totals import LineKey, PartyItem, by_party_and_item, day_by_day, line_order

if TYPE_CHECKING:
    from projections.settlement import Settlement


class BillKey(NamedTuple):
    """One line of one invoice."""

    party: str
    month: Month
    item: str

    def __str__(self) -> str:
        return f"{self.party} {self.month} {self.item}"


def is_billed_as_accrued(item: str) -> bool:
    return ITEMS[item].billed is Billing.AS_ACCRUED


def is_open(view: LedgerView, month: Month) -> bool:
    return DeliveryYear.of(month.period.start) in view.years


def daily_lines(
    settlement: Settlement, wanted: Collection[PartyItem]
) -> Iterator[tuple[date, list[Line]]]:
    """Each day's lines of some parties' items, those of $0.00 included."""
    runs = [run for run in settlement.runs if run[1][:2] in wanted]
    standing = day_by_day(runs, settlement.window)
    for today, (day, lines) in zip(tracked(settlement), standing, strict=True):
        yield day, [*lines, *(line for line in today.lines if line[:2] in wanted)]


class Bills:
    """The bills of some months. `settled` has the totals of any that the caller has at hand."""

    def __init__(
        self,
        view: LedgerView,
        months: Iterable[Month],
        settled: Mapping[Month, Mapping[LineKey, int]] | None = None,
    ) -> None:
        self.view, self.months = view, sorted(set(months))
        self._settled = dict(settled or {})

    def accrued_in(self, month: Month) -> Mapping[LineKey, int]:
        if month not in self._settled and is_open(self.view, month):
            totals = self.view.results(month.period, lambda results: results.totals())
            # In one order however they were found, as odd cents are shared by it.
            lines = totals.get(month, {}).items()
            self._settled[month] = dict(sorted(lines, key=lambda x: line_order(Line(*x[0]))))
        return self._settled.get(month, {})

    @cached_property
    def as_accrued(self) -> dict[BillKey, int]:
        return {
            BillKey(party, month, item): cents
            for month in self.months
            for (party, item), cents in by_party_and_item(self.accrued_in(month)).items()
            if is_billed_as_accrued(item)
        }

    @cached_property
    def instalments(self) -> dict[BillKey, list[Instalment]]:
        """What these months bill of the items that are billed after they accrue."""
        found = billed_in(self.view, self.months)
        return grouped(found, lambda each: BillKey(each.party, each.month, each.item))

    @cached_property
    def later(self) -> dict[BillKey, int]:
        return {key: sum(each.cents for each in found) for key, found in self.instalments.items()}

    def amount(self, key: BillKey) -> int | None:
        """Works out only as much as this item needs."""
        if key.item not in ITEMS:
            return None
        return (self.as_accrued if is_billed_as_accrued(key.item) else self.later).get(key)

    def months_behind(self, key: BillKey) -> list[Month]:
        """The months whose days a line bills."""
        if key.item not in ITEMS:
            return []
        if is_billed_as_accrued(key.item):
            return [key.month] if is_open(self.view, key.month) else []
        return sorted({each.accrued_in for each in self.instalments.get(key, ())})

    def lines_behind(self, keys: Collection[BillKey]) -> dict[BillKey, dict[date, list[Line]]]:
        """The lines that carry money, by day. Each month is settled once for all of the keys."""
        needed: dict[Month, dict[PartyItem, list[BillKey]]] = defaultdict(dict)
        for key in keys:
            for month in self.months_behind(key):
                needed[month].setdefault((key.party, key.item), []).append(key)
        found: dict[BillKey, dict[date, list[Line]]] = {key: {} for key in keys}
        for month, wanted in sorted(needed.items()):
            for day, lines in daily_lines(self.view.settle(month.period), wanted):
                for line in lines:
                    for key in wanted[line.party, line.item] if line.cents else ():
                        found[key].setdefault(day, []).append(line)
        return found
