"""Pairs each invoice line with the amount that the ledger bills."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from events.base import Entry
from events.billing import InvoiceReceived
from events.calendar import ALL_TIME, Period
from ledger.queries.invoices.billed import BillKey, Bills
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import LedgerView
from ledger.reports.cells import money
from ledger.reports.model import Column, ReportRow, money_columns
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.core.working import Fraction
from projections.items import ITEMS
from projections.totals import item_order

Invoiced = dict[BillKey, list[Entry[InvoiceReceived]]]

COLUMNS = [
    *map(Column, ("party", "month", "item")),
    *money_columns("computed", "invoiced", "difference"),
    Column("status"),
]


class Pair(NamedTuple):
    """Both sides of one line, in cents. None: that side has no such line."""

    key: BillKey
    computed: int | None
    invoiced: int | None

    @property
    def difference(self) -> int:
        return (self.invoiced or 0) - (self.computed or 0)

    @property
    def is_matched(self) -> bool:
        return self.key.item in ITEMS

    def status(self, tolerance: Fraction | int = 0) -> str:
        """`tolerance` is in cents."""
        if not self.is_matched:
            return "unmatched"
        if abs(self.difference) <= tolerance:
            return "ok"
        if self.computed is None:
            return "not computed"
        return "not invoiced" if self.invoiced is None else "differs"

    def row(self, tolerance: Fraction | int = 0) -> ReportRow:
        party, month, item = self.key
        amounts = map(money, (self.computed, self.invoiced, self.difference))
        return party, str(month), item, *amounts, self.status(tolerance)


def item_named(name: str) -> str:
    """'Non-Performance Charge' is non_performance_charge. Other names stay as they are."""
    plain = re.sub(r"[\s_-]+", "_", name.casefold())
    return plain if plain in ITEMS else name


def cents_of(entry: Entry[InvoiceReceived]) -> int:
    return to_cents(Fraction(entry.event.amount))


def invoice_lines(view: LedgerView, period: Period | None) -> Invoiced:
    """An adjustment counts toward the month that it concerns."""

    def key(entry: Entry[InvoiceReceived]) -> BillKey:
        line = entry.event
        return BillKey(line.party, line.for_month or line.month, item_named(line.item))

    entries = view.in_force.entries(InvoiceReceived, period or ALL_TIME)
    return grouped((e for e in entries if view.question.party in (None, e.event.party)), key)


def pair_of(key: BillKey, bills: Bills, invoiced: Invoiced) -> Pair:
    theirs = sum(map(cents_of, invoiced[key])) if key in invoiced else None
    return Pair(key, bills.amount(key), theirs)


def pairs_of(bills: Bills, invoiced: Invoiced) -> list[Pair]:
    """Every line of each party and month that has an invoice."""
    with_invoice = {key[:2] for key in invoiced}
    computed = (key for key in (*bills.as_accrued, *bills.later) if key[:2] in with_invoice)
    keys = sorted({*computed, *invoiced}, key=lambda key: (*key[:2], item_order(key.item)))
    return [pair_of(key, bills, invoiced) for key in keys]


def invoice_pairs(view: LedgerView, period: Period | None = None) -> list[Pair]:
    """The lines of `compare`, without its hints or warnings. Empty if there is no invoice."""
    invoiced = invoice_lines(view, period)
    return pairs_of(Bills(view, (key.month for key in invoiced)), invoiced) if invoiced else []


def differing(pairs: Iterable[Pair]) -> list[Pair]:
    """Unmatched lines are left out, as the ledger has no figure to set against them."""
    return [pair for pair in pairs if pair.is_matched and pair.difference]


def net_difference(pairs: Sequence[Pair]) -> str:
    """The sum of some differences, and whom it favours."""
    net, parties = sum(pair.difference for pair in pairs), {pair.key.party for pair in pairs}
    if not net:
        return "the differences cancel out"
    whom = parties.pop() if len(parties) == 1 else "the parties together"
    return f"{in_dollars(net)}, {'against' if net < 0 else 'in favour of'} {whom}"
