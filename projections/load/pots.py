"""Hands a day's pot to load, by MW or at the rate that PJM posted."""

from collections.abc import Mapping
from datetime import date

from events.calendar import Period
from projections.book import Book
from projections.core.exact import named_cents, opposite, share
from projections.core.findings import NOTE
from projections.core.working import Fraction, named
from projections.items import ITEMS, is_charge
from projections.load.accounts import Account
from projections.load.basis import Basis
from projections.load.day import Billed, posted_or_shared

# Most days have none of any other item, so its rate is missed only in a year that posts it.
_ALWAYS_EXPECTED = ("deficiency_credit", "cfd_charge", "shortfall_credit")


def pot_lines(
    book: Book, item: str, day: date, basis: Mapping[Account, Fraction], owed: int
) -> list[Billed]:
    """Load's side of a pool whose other lines sum to `owed`."""
    is_expected = not book.is_market and item in _ALWAYS_EXPECTED
    if not (owed and book.is_market) and not is_expected and not book.rates_for(item):
        return []
    basis = Basis.of(basis)
    zones = basis.by_zone.keys()
    posted = {z: rate for z in zones if (rate := book.posted_rate(item, day, z)) is not None}
    shares, derived = None, {}
    if not book.is_market:
        if unrated := sorted(zones - posted.keys()):
            text = f"{item} is left out in these zones: no rate_posted gives its rate"
            book.findings.add(NOTE, text, Period(day, day), names=unrated)
    elif owed and (whole_mw := named("total MW", basis.total_mw)):
        pot = named_cents("pot", opposite(owed), ITEMS[item].source, item)
        shares = share(pot, list(basis.values()), whole_mw)
        derived = dict.fromkeys(zones, Fraction(owed if is_charge(item) else -owed, 100) / whole_mw)
    return posted_or_shared(item, basis, shares, derived, posted)
