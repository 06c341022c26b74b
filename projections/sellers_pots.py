"""A pot that sellers share by their net revenue of the day (M18 9.4.1, 9.4.3)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from events.calendar import Period
from projections.book import Book
from projections.core.exact import add_cents, dollars, named_cents, opposite, share, to_cents
from projections.core.findings import NOTE
from projections.core.working import Fraction, named, total
from projections.items import ITEMS
from projections.lines import Line, line

REVENUE_ITEMS = ("auction_credit", "deficiency_charge")


def net_revenues(lines: Iterable[Line]) -> dict[str, Fraction]:
    """From a day's lines of the REVENUE_ITEMS. Those that are positive, in order of party."""
    amounts: dict[str, list[int]] = defaultdict(list)
    for each in lines:
        amounts[each.party].append(each.cents)
    return {
        party: named("net revenue", dollars(cents), "M18 9.4.1", party)
        for party in sorted(amounts)
        if (cents := add_cents(amounts[party])) > 0
    }


def sellers_lines(
    book: Book, item: str, day: date, revenues: Mapping[str, Fraction], owed: int
) -> Iterator[Line]:
    """Sellers' side of a pool whose other lines sum to `owed`. A posted rate wins."""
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
        for party, cents in zip(revenues, shares, strict=True):
            yield line(Line(party), item, cents, None, Fraction(-owed, 100) / whole)
