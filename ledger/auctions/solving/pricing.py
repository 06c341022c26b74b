"""Finds prices at which nobody would change the awards, and checks them exactly.

Each constraint has a shadow price: the system price, an LDA's adder, a product's adder or its
decrement. A good's price is the sum of those that it counts toward.
"""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor, inf
from typing import NamedTuple

from ledger.auctions.solving.dispatch import Pool
from ledger.auctions.solving.highs import SolverError
from ledger.auctions.solving.market import BALANCE, SEASONS, Constraint, Good, Market
from ledger.auctions.solving.solver import Program
from projections.core.exact import Fraction, nearest_whole


class Bound(NamedTuple):
    """The range that a sum of shadow prices must lie in, in cents per MW-year."""

    terms: Mapping[int, int]
    low: float = -inf  # whole numbers, where finite
    high: float = inf


class Pricing:
    """The conditions that one set of awards puts on prices."""

    def __init__(
        self,
        market: Market,
        parent_prices: Mapping[str, int],
        pools: Sequence[Pool],
        cleared: Sequence[int],
        matched: Sequence[int],
    ) -> None:
        self._market, self._parent_prices = market, parent_prices
        self._awards = list(zip(pools, cleared, strict=True))
        activity = market.activity((pool.good, pool.sign * mw) for pool, mw in self._awards)
        self._matches = list(zip(market.matches(), matched, strict=True))
        for terms, quantity in self._matches:
            activity.update({row: sign * quantity for row, sign in terms.items()})
        # In the balance of an LDA with a curve, the slack is the MW cleared inside it.
        self._slack = [activity[row] - least for row, least in enumerate(market.floors)]
        self._bounds = [*self._offer_bounds(), *self._row_bounds()]

    def holds(self, shadows: Sequence[Fraction]) -> bool:
        """In exact arithmetic: the awards are feasible, and these prices support them."""
        return (
            all(slack >= 0 for slack in self._slack)
            and all(0 <= quantity <= pool.size for pool, quantity in self._awards)
            and all(shadow >= 0 for shadow in shadows)
            and all(b.low <= total(b.terms, shadows) <= b.high for b in self._bounds)
        )

    def _offer_bounds(self) -> Iterator[Bound]:
        lows: dict[Good, float] = {}
        highs: dict[Good, float] = {}
        for pool, quantity in self._awards:
            cost = self._market.cost(pool.good, pool.price_cents)
            taken, left = quantity > 0, quantity < pool.size
            at_least, at_most = (taken, left) if pool.sign > 0 else (left, taken)
            lows[pool.good] = max(lows.get(pool.good, -inf), cost if at_least else -inf)
            highs[pool.good] = min(highs.get(pool.good, inf), cost if at_most else inf)
        for good, low in lows.items():
            yield Bound(self._market.terms(good), low, highs[good])
        for terms, quantity in self._matches:
            yield Bound(terms, 0 if quantity else -inf, 0)

    def _row_bounds(self) -> Iterator[Bound]:
        market = self._market
        for (kind, lda), row in market.rows.items():
            curve, slack = market.areas[lda].curve, self._slack[row]
            binding = slack == 0
            if kind == BALANCE and curve:
                price, last = area_terms(market, lda), curve.worth(slack - 1)
                binding = slack <= curve.end and last * market.days >= self._parent_prices[lda]
                ceiling = ceil(last * market.days) if binding else inf
                yield Bound(price, floor(curve.worth(slack) * market.days), ceiling)
            if not binding:
                yield Bound({row: 1}, high=0)

    def shadows(self) -> list[Fraction] | None:
        """None if no prices support the awards. Where a range would, the rules below choose."""
        market, program = self._market, Program()
        for _ in market.rows:
            program.column(0, inf)
        for bound in self._bounds:
            if bound.low > bound.high:
                return None
            program.row(bound.low, bound.high, bound.terms)
        if program.solve() is None:
            return None
        for good, cost in self._idle_costs():  # no price above an idle couple's, unless needed
            row = program.row(-inf, cost, market.terms(good))
            if program.solve() is None:
                program.row_bounds[row] = (-inf, inf)
        limits = [row for (kind, _), row in market.rows.items() if kind not in SEASONS]
        for row in reversed(limits[1:]):  # no adder or decrement that is not needed
            program.fix(row, 0)
            if program.solve() is None:
                program.bounds[row] = (0, inf)
        for kind, lda in market.rows:
            if kind == BALANCE and program.free([market.balance_row(lda)]):
                _settle(program, area_terms(market, lda), self._target_cents(lda) * market.days)
        for row in program.free(limits):
            _settle(program, {row: 1}, 0)
        found = program.optimum().columns[: len(market.rows)]
        shadows = [Fraction(shadow).limit_denominator(1000) for shadow in found]
        if not self.holds(shadows):
            raise SolverError("the prices that HiGHS found do not support its awards")
        return shadows

    def _idle_costs(self) -> list[tuple[Good, int]]:
        """Each good's cheapest flexible offer among the couples that cleared nothing."""
        market, costs = self._market, dict[Good, int]()
        sold = (index for pool, quantity in self._awards if quantity for index in pool.sizes)
        busy = {None, *(market.segments[index].couple for index in sold)}
        for segment in market.segments:
            if segment.couple not in busy and segment.max_tenths and not segment.min_tenths:
                cost = market.cost(segment.good, segment.price_cents)
                costs[segment.good] = min(cost, costs.get(segment.good, cost))
        return sorted(costs.items(), key=lambda pair: (pair[1], pair[0].rank))

    def _target_cents(self, lda: str) -> int:
        """The curve's price. With bids: the marginal one if supply ran out, else the lowest."""
        market = self._market
        if curve := market.areas[lda].curve:
            price = curve.price(self._slack[market.balance_row(lda)])
            return int(nearest_whole(price.numerator, price.denominator))
        inside = [(p, mw) for p, mw in self._awards if lda in market.lineage(p.good.lda)]
        sells = [(pool, mw) for pool, mw in inside if pool.sign > 0]
        bids = [(pool, mw) for pool, mw in inside if pool.sign < 0]
        dearest = max((pool.price_cents for pool, mw in sells if mw), default=0)
        unmet = any(mw < pool.size and pool.price_cents >= dearest for pool, mw in bids)
        if unmet and all(mw == pool.size for pool, mw in sells):
            return min((pool.price_cents for pool, mw in bids if mw), default=0)
        return 0


def _settle(program: Program, terms: Mapping[int, int], target: int) -> None:
    """Narrows the program to the prices that bring this sum nearest to the target."""
    row = program.row(target, target, terms)
    misses = [program.column(0, inf, {row: sign}) for sign in (1, -1)]
    program.aim(dict.fromkeys(misses, 1))
    program.keep_optimal(program.optimum())


def area_terms(market: Market, lda: str) -> dict[int, int]:
    """The system price and the adders that make up an LDA's price, before any product's."""
    rows = (market.rows.get(Constraint(BALANCE, name)) for name in market.lineage(lda))
    return {row: 1 for row in rows if row is not None}


def total(terms: Mapping[int, int], shadows: Sequence[Fraction]) -> Fraction:
    return sum((shadows[row] * sign for row, sign in terms.items()), Fraction(0))
