"""Hands each day's pots to those whom the table of items names: load, or sellers."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from operator import attrgetter

from events.calendar import Period
from projections.book import Book
from projections.core.exact import dollars, named_cents, opposite, share, to_cents
from projections.core.findings import NOTE
from projections.core.working import Fraction, named, total
from projections.items import ITEMS
from projections.lines import Line, Run, line
from projections.load.accounts import Account
from projections.load.charges import Load
from projections.load.day import Day
from projections.totals import running_totals

_REVENUE_ITEMS = ("auction_credit", "deficiency_charge")


class Pots:
    def __init__(
        self, book: Book, load: Load, pools: Collection[str], runs: Sequence[Run], window: Period
    ) -> None:
        self._book, self._load = book, load
        self._items = [item for item in ITEMS.values() if item.shared_by and item.pool in pools]
        for_sellers = any(item.shared_by == "revenue" for item in self._items)
        earned = [run for run in runs if run[1].item in _REVENUE_ITEMS] if for_sellers else []
        self.earnings = dict(running_totals(earned, window, attrgetter("party")))
        self._earned: Mapping[str, int] = {}
        self._revenues: dict[str, Fraction] = {}

    def share(
        self, today: Day, obligations: Mapping[Account, Fraction], owed: Mapping[str, int]
    ) -> None:
        """`owed` sums each pool's other lines."""
        day = today.day
        for item in self._items:
            pot = owed[item.pool]
            if item.shared_by == "revenue":
                today.others.extend(self._to_sellers(item.name, day, self.earnings[day], pot))
            else:
                basis = obligations if item.shared_by == "obligation" else self._load.targets
                today.billed.extend(self._load.pot_lines(item.name, day, basis, pot))

    def _to_sellers(
        self, item: str, day: date, earned: Mapping[str, int], owed: int
    ) -> Iterator[Line]:
        """By net revenue (M18 9.4.1, 9.4.3). A posted rate wins."""
        book = self._book
        if not owed and not book.rates_for(item):
            return
        if earned != self._earned or book.traced:  # most days have the last one's
            self._earned, self._revenues = earned, _net_revenues(earned)
        revenues = self._revenues
        if (rate := book.posted_rate(item, day)) is not None:
            for party, revenue in revenues.items():
                yield line(Line(party), item, to_cents(revenue * rate), None, rate)
        elif not book.is_market:
            if revenues and book.rates_for(item):
                text = f"{item} is left out: no rate_posted gives its rate"
                book.findings.add(NOTE, text, Period(day, day), parties=revenues)
        elif owed and revenues:
            pot = named_cents("pot", opposite(owed), ITEMS[item].source, item)
            whole = named("total net revenue", total(revenues.values()))
            shares = share(pot, list(revenues.values()), whole) or ()
            rate = Fraction(-owed, 100) / whole
            for party, cents in zip(revenues, shares, strict=True):
                yield line(Line(party), item, cents, None, rate)


def _net_revenues(earned: Mapping[str, int]) -> dict[str, Fraction]:
    """Those that are positive, in order of party."""
    return {
        party: named("net revenue", dollars(cents), "M18 9.4.1", party)
        for party, cents in sorted(earned.items())
        if cents > 0
    }
