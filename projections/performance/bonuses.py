"""Shares an interval's charges among those that did more than was expected (M18 8.4A, 4.6.6)."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from events.base import Entry
from events.calendar import Period
from events.clock import eastern_text
from projections.book import Book
from projections.core.exact import apportion, dollars, share, shared, to_cents, whole_weights
from projections.core.facts import grouped
from projections.core.findings import MISSING
from projections.core.working import ONE, Fraction, greatest, named, total
from projections.performance.assessment import SOURCE
from projections.performance.columns.assessor import unit_subject
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import whole_array
from projections.performance.intervals import Interval
from projections.performance.units import Units


class Claims:
    """The parties that take a unit's bonus, in order, each with its share."""

    def __init__(self, shares: dict[str, Fraction]) -> None:
        self.shares = dict(sorted(shares.items()))
        self._weights = whole_weights(list(self.shares.values()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Claims) and self.shares == other.shares

    def split(self, credits: Vector, unit: int) -> list[int]:
        """One interval's bonus, in cents, for each party."""
        if credits.at:
            return share(to_cents(credits[unit]), list(self.shares.values())) or []
        return apportion(int(credits.num[unit]), self._weights) or []


def bonus_credits(
    book: Book,
    roster: Roster,
    day: date,
    interval: Interval,
    cited: Sequence[Entry[Any]],
    bonus_mw: Vector,
    charges: Vector,
) -> Vector | None:
    """By unit, in dollars. None in a participant year with no posted rate."""
    if interval.bonus_rate is not None:
        credits = (bonus_mw * interval.bonus_rate).rounded(2)
    elif book.is_market:
        credits = _shared(roster, bonus_mw, charges, cited)
    else:
        if not bonus_mw.nonzero().any():
            return Vector.zeros(len(roster.units))
        text = "no bonus rate is posted, so bonus_credit is left out; give the bonus_rate"
        book.findings.add(
            MISSING, text, Period(day, day), f"first at {eastern_text(interval.start)}"
        )
        return None
    return credits.named("interval bonus", SOURCE, unit_subject(roster, interval))


def _shared(
    roster: Roster, bonus_mw: Vector, charges: Vector, cited: Sequence[Entry[Any]]
) -> Vector:
    pot = to_cents(charges.total("the interval's charges", cited))
    earners = roster.by_party[bonus_mw.nonzero()[roster.by_party]]
    shares = bonus_mw.take(earners).apportion(pot) if pot else None
    if shares is None:
        return Vector.zeros(len(bonus_mw.num))
    amounts = whole_array(shares)
    cents = np.zeros(len(bonus_mw.num), amounts.dtype)
    cents[earners] = amounts
    if not (mw_of := bonus_mw.at):
        return Vector(cents, 100)
    whole_mw = bonus_mw.total("total bonus MW", cited)
    return Vector(cents, 100, lambda u: dollars(shared(int(cents[u]), pot, mw_of(u), whole_mw)))


def claims_on(units: Units, roster: Roster, day: date) -> dict[int, Claims]:
    """For each unit whose seller has sold auction-specific MW."""
    positions, claims = units.positions, {}
    sold = {e.event.resource for e in positions.transfers if e.event.kind == "auction_specific"}
    for name in sorted(filter(None, sold)):
        sales = positions.of(name).on(day).money_sales
        for seller, own in grouped(sales, lambda sale: sale.seller).items():
            unit = units.of(name, seller)
            owned_mw = total(position.owned_mw for _, position in units.on(unit, day))
            basis_mw = greatest(total(sale.mw for sale in own), owned_mw)
            if basis_mw and unit in roster.index:
                shares = {
                    buyer: named("buyer's share", total(s.mw for s in each) / basis_mw, "M18 4.6.6")
                    for buyer, each in grouped(own, lambda sale: sale.buyer).items()
                }
                shares[seller] = named("seller's share", ONE - total(shares.values()), "M18 4.6.6")
                claims[roster.index[unit]] = Claims(shares)
    return claims
