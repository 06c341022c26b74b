"""Which offers the backstop takes: gating, ranking, then whole offers up to the target."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from attrs import frozen

from events.calendar import DeliveryYear
from ledger.auctions.backstop.offers import Offer, refusal
from ledger.errors import InputError
from projections.core.exact import Fraction, to_decimal
from projections.core.working import ZERO


@frozen(kw_only=True)
class Order:
    """A way to rank offers, and the limits that come with it."""

    cost_column: str
    earliest_first: bool = False
    discount_rate: Fraction = ZERO
    price_cap: Decimal | None = None  # on the average cost of the offers selected
    years: tuple[DeliveryYear, DeliveryYear] | None = None
    latest_start: DeliveryYear | None = None
    window: tuple[DeliveryYear, DeliveryYear] | None = None  # the years that can meet the target

    def counts(self, year: DeliveryYear) -> bool:
        return self.window is None or self.window[0] <= year <= self.window[1]


ORDERS = {
    # Backstop deck, selection example.
    "cost": Order(cost_column="weighted_cost", window=(DeliveryYear(2029), DeliveryYear(2031))),
    # 196 FERC 61,245 (Docket ER26-3380), pages 7 and 21 to 25.
    "ferc": Order(
        cost_column="levelised_cost",
        earliest_first=True,
        discount_rate=Fraction("0.095"),
        price_cap=Decimal(555),
        years=(DeliveryYear(2028), DeliveryYear(2042)),
        latest_start=DeliveryYear(2032),
    ),
}


class Outcome(NamedTuple):
    offer: Offer
    selected: bool
    rank: int | None  # None: it did not get as far as the ranking
    reason: str


class YearTotal(NamedTuple):
    mw: Fraction = Fraction(0)
    cost: Fraction = Fraction(0)  # $/day

    @property
    def average_price(self) -> Fraction | None:
        return self.cost / self.mw if self.mw else None


@frozen
class Selection:
    order: Order
    target_mw: Decimal
    outcomes: dict[str, Outcome]
    totals: dict[DeliveryYear, YearTotal]  # for every year that any offer names, in order

    @property
    def selected(self) -> list[Offer]:
        return [outcome.offer for outcome in self.outcomes.values() if outcome.selected]

    @property
    def met_in(self) -> DeliveryYear | None:
        counted = filter(self.order.counts, self.totals)
        return next((y for y in counted if self.totals[y].mw >= Fraction(self.target_mw)), None)

    @property
    def average_cost(self) -> Fraction | None:
        """The figure that the cap limits: the selected offers' costs, weighted by term MW."""
        rate, mw = self.order.discount_rate, sum(offer.term_mw for offer in self.selected)
        return sum(o.cost(rate) * o.term_mw for o in self.selected) / Fraction(mw) if mw else None


def select(offers: Sequence[Offer], target_mw: Decimal, order: Order) -> Selection:
    _check_years(offers, order)
    barred = {offer.name: why for offer in offers if (why := _why_barred(offer, order))}
    ranked = sorted(
        (offer for offer in offers if offer.name not in barred),
        key=lambda offer: (
            offer.first_year.start_year if order.earliest_first else 0,
            offer.cost(order.discount_rate),
            offer.name,
        ),
    )
    taken, passed_over = _take(ranked, target_mw, order)
    outcomes = {}
    for rank, offer in enumerate(ranked, start=1):
        if offer.name in taken:
            reason = "selected"
        elif offer.name in passed_over:
            reason = f"average would pass ${to_decimal(Fraction(order.price_cap or 0), 2)}"
        else:
            reason = "target already met"
        outcomes[offer.name] = Outcome(offer, offer.name in taken, rank, reason)
    outcomes |= {
        o.name: Outcome(o, False, None, barred[o.name]) for o in offers if o.name in barred
    }
    return Selection(order, target_mw, outcomes, _totals(offers, taken))


def _check_years(offers: Sequence[Offer], order: Order) -> None:
    if order.years is None:
        return
    first, last = order.years
    rule = f"is outside the term that FERC's order allows, {first} to {last}"
    problems = [
        refusal(row, "delivery_year", rule)
        for offer in offers
        for row in offer.rows
        if row.record.mw and not first <= row.record.delivery_year <= last
    ]
    if problems:
        raise InputError(problems)


def _why_barred(offer: Offer, order: Order) -> str | None:
    if offer.stated("gate") == "fail":
        return "failed gating"
    if not offer.term:
        return "offers no MW"
    if order.latest_start and offer.first_year > order.latest_start:
        return f"starts after {order.latest_start}"
    return None


def _take(ranked: Sequence[Offer], target_mw: Decimal, order: Order) -> tuple[set[str], set[str]]:
    """The offers taken, and those that the cap kept out.

    Each turn takes the best offer that fits under the cap, so one that was passed over is taken
    as soon as cheaper ones have made room for it.
    """
    waiting = [(offer, _cost_over_cap(offer, order)) for offer in ranked]
    mw: dict[DeliveryYear, Decimal] = defaultdict(Decimal)
    taken: set[str] = set()
    passed_over: set[str] = set()
    room = Fraction(0)
    while max(mw.values(), default=0) < target_mw:
        # The room's denominator grows with each offer, so a whole number rules most of them out.
        bound = ceil(room)
        fitting = (i for i, (_, excess) in enumerate(waiting) if excess <= bound and excess <= room)
        index = next(fitting, len(waiting))
        passed_over = {offer.name for offer, _ in waiting[:index]}
        if index == len(waiting):
            break
        offer, excess = waiting.pop(index)
        room -= excess
        taken.add(offer.name)
        for row in offer.term:
            if order.counts(row.delivery_year):
                mw[row.delivery_year] += row.mw
    return taken, passed_over


def _cost_over_cap(offer: Offer, order: Order) -> Fraction:
    """The average is within the cap as long as these sum to no more than 0."""
    if order.price_cap is None:
        return Fraction(0)
    return (offer.cost(order.discount_rate) - Fraction(order.price_cap)) * offer.term_mw


def _totals(offers: Sequence[Offer], taken: set[str]) -> dict[DeliveryYear, YearTotal]:
    years = {row.record.delivery_year for offer in offers for row in offer.rows}
    totals = dict.fromkeys(sorted(years), YearTotal())
    for row in (row for offer in offers if offer.name in taken for row in offer.term):
        mw, before = Fraction(row.mw), totals[row.delivery_year]
        totals[row.delivery_year] = YearTotal(
            before.mw + mw, before.cost + mw * Fraction(row.price)
        )
    return totals
