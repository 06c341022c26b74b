"""Clears one auction: chooses blocks and couples, dispatches, and prices the result."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import frozen

from ledger.auctions.solving.commitment import commit
from ledger.auctions.solving.demand import MAX_ROUNDS, Demand
from ledger.auctions.solving.dispatch import by_segment, dispatch, pools_of, pro_rata, tied_pools
from ledger.auctions.solving.highs import SolverError
from ledger.auctions.solving.market import SEASONS, Good, Market
from ledger.auctions.solving.pricing import Pricing, area_terms, total
from projections.core.exact import Fraction, nearest_whole


class Lot(NamedTuple):
    """MW paid one price."""

    mw_tenths: int
    price_cents: int


@frozen
class Clearing:
    market: Market
    open_segments: set[int]  # the rest are blocks passed over, or couples' other products
    cleared_tenths: list[int]  # by segment, with what was forced
    shadows: Sequence[Fraction]

    def area_cents(self, lda: str) -> int:
        """The LDA's price before any product's adder or decrement."""
        return self._cents(area_terms(self.market, lda))

    def adder_cents(self, lda: str) -> int:
        """The LDA's price over its parent's."""
        return self.area_cents(lda) - self.area_cents(self.market.areas[lda].parent or lda)

    def price_cents(self, good: Good) -> int:
        if good.upgrade:
            return self.adder_cents(good.lda)
        return self._cents(self.market.terms(good._replace(season="annual")))

    def _cents(self, terms: dict[int, int]) -> int:
        # A decrement set in a dear LDA can exceed a cheap one's price; nothing clears there.
        price = max(Fraction(0), total(terms, self.shadows)) / self.market.days
        return int(nearest_whole(price.numerator, price.denominator))

    def make_whole_tenths(self, index: int) -> int:
        segment = self.market.segments[index]
        cleared = self.cleared_tenths[index] - segment.forced_tenths
        return max(0, segment.min_tenths - cleared) if cleared else 0

    def lots(self) -> list[list[Lot]]:
        """Each segment's cleared MW. Only a seasonal one can be paid more than one price."""
        segments = self.market.segments
        lots: list[list[Lot]] = [[] for _ in segments]
        unpaid = {index: mw for index, mw in enumerate(self.cleared_tenths) if mw}
        for index in [i for i in unpaid if segments[i].good.season == "annual"]:
            lots[index].append(Lot(unpaid.pop(index), self.price_cents(segments[index].good)))
        for area in reversed(self.market.areas.values()):
            price = self.price_cents(Good(area.name))
            if area.parent is None or price > self.price_cents(Good(area.parent)):
                for index, mw in self._match(area.name, unpaid):
                    unpaid[index] -= mw
                    lots[index].append(Lot(mw, price))
        if any(unpaid.values()):
            raise SolverError("summer and winter MW do not match")
        return lots

    def _match(self, lda: str, unpaid: dict[int, int]) -> list[tuple[int, int]]:
        """The cheapest summer and winter MW that pair up inside an LDA (Manual 18, 5.7.2)."""
        segments = self.market.segments
        inside = [i for i in unpaid if lda in self.market.lineage(segments[i].good.lda)]
        inside.sort(key=lambda index: segments[index].price_cents)
        seasons = [[i for i in inside if segments[i].good.season == s] for s in SEASONS]
        pairs, matched = min(sum(unpaid[i] for i in season) for season in seasons), []
        for season in seasons:
            left = pairs
            for index in season:
                if mw := min(left, unpaid[index]):
                    matched.append((index, mw))
                    left -= mw
        return matched


def clear(market: Market) -> Clearing:
    """Raises commitment.Infeasible if the product limits cannot be met."""
    open_segments = commit(market)
    pools, demand = pools_of(market, open_segments), Demand(market)
    for _ in range(MAX_ROUNDS):
        cleared, matched, duals = dispatch(market, pools, demand)
        parent_prices = dict(demand.parent_prices)
        demand.learn(duals)
        pricing = Pricing(market, parent_prices, pools, cleared, matched)
        if not demand.overshot and (shadows := pricing.shadows()):
            break
    else:
        raise SolverError("the LDAs' prices do not settle on their curves")
    # Offers at one price share pro rata across LDAs and products, where the limits allow it.
    for tie in tied_pools(pools, cleared):
        even = list(cleared)
        shares = pro_rata(sum(cleared[i] for i in tie), [pools[i].size for i in tie])
        for index, quantity in zip(tie, shares, strict=True):
            even[index] = quantity
        if Pricing(market, parent_prices, pools, even, matched).holds(shadows):
            cleared = even
    awards = by_segment(pools, cleared)
    totals = [s.forced_tenths + awards[index] for index, s in enumerate(market.segments)]
    return Clearing(market, open_segments, totals, shadows)
