"""The demand curves of nested LDAs, as columns of a program.

An LDA's price is the greater of its parent's and its own curve's. So a MW inside it is worth
what the parent pays, plus whatever its curve offers over the parent's price. That price is not
known beforehand: it starts at zero, and each solution gives a better one until they agree.
"""

from collections.abc import Callable, Sequence
from math import floor

from ledger.auctions.solving.curve import Stairs
from ledger.auctions.solving.market import Market
from ledger.auctions.solving.solver import Program, Solution
from projections.core.exact import Fraction

MAX_ROUNDS = 500


class Demand:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._stairs = {a.name: Stairs(a.curve) for a in market.areas.values() if a.curve}
        self._columns: dict[str, range] = {}
        self.parent_prices = dict.fromkeys(self._stairs, 0)  # cents per MW-year
        self.overshot = False  # the last solution came from a leap that went too far
        self._drift: dict[str, tuple[int, int]] = {}

    def add_to(self, program: Program, *, whole_costs: bool = False) -> None:
        """Offers cost whole cents, so `whole_costs` changes no comparison with a single one."""
        days = self._market.days
        for lda, stairs in self._stairs.items():
            first, row = len(program.costs), self._market.balance_row(lda)
            for size, worth in stairs.steps(above=Fraction(self.parent_prices[lda], days)):
                yearly = worth * days
                program.column(-float(floor(yearly) if whole_costs else yearly), size, {row: -1})
            self._columns[lda] = range(first, len(program.costs))

    @property
    def system_columns(self) -> Sequence[int]:
        return self._columns.get(self._market.root.name, ())

    def refine(self, solution: Solution, duals: Sequence[float] = ()) -> bool:
        """Adds a knot wherever the solution fell between two. True if it must be solved again."""
        again = False
        for lda, stairs in self._stairs.items():
            if stairs.add(round(sum(solution.columns[column] for column in self._columns[lda]))):
                again = True
                if duals:  # the next solution is likely to be where the curve meets this price
                    price = round(duals[self._market.balance_row(lda)]) + self.parent_prices[lda]
                    stairs.add(stairs.curve.reach(Fraction(price, self._market.days)))
        return again

    def solve(self, solve_once: Callable[[], Solution | None]) -> Solution | None:
        """Solves a linear program until it is exact on every curve."""
        while (solution := solve_once()) and self.refine(solution, solution.duals):
            pass
        return solution

    def learn(self, duals: Sequence[float]) -> bool:
        """Takes the parents' prices from a solution. True if any has moved."""
        before, prices = dict(self.parent_prices), dict[str | None, int]({None: 0})
        self.overshot = False
        for area in self._market.areas.values():
            prices[area.name] = prices[area.parent]
            if area.curve:
                adder = round(duals[self._market.balance_row(area.name)])
                if adder:
                    prices[area.name] = max(prices[area.parent], before[area.name] + adder)
                self._move(area.name, prices[area.parent] - before[area.name])
        return self.parent_prices != before

    def _move(self, lda: str, step: int) -> None:
        """On a flat curve one small step can repeat for ever, so it is doubled while it does.

        A leap that passes the end of such a run is taken back: coming from below, an offer that
        ties with the curve clears in full.
        """
        last, stride = self._drift.get(lda, (0, 1))
        if stride > 1 and step != last:
            self.parent_prices[lda] -= last * (stride - 1)
            self._drift[lda], self.overshot = (0, 1), True
            return
        stride = stride * 2 if step > 0 and step == last else 1
        self.parent_prices[lda] += step * stride
        self._drift[lda] = step, stride
