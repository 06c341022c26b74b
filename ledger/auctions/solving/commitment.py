"""Chooses which minimum blocks to accept, and which product of each couple."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from math import inf
from typing import NamedTuple

from ledger.auctions.solving.demand import MAX_ROUNDS, Demand
from ledger.auctions.solving.highs import SolverError
from ledger.auctions.solving.market import Market, Segment
from ledger.auctions.solving.solver import Program, Solution

_FIRST_TRIED = 40  # the closest choices, from which a first whole choice is made


class Infeasible(Exception):
    """No choice of offers meets the product limits."""


class _Choice(NamedTuple):
    cost: float
    taken: frozenset[int]  # segments


def commit(market: Market) -> set[int]:
    """The segments that may clear: those chosen, and those that need no choosing."""
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for index, segment in enumerate(market.segments):
        if segment.max_tenths:
            groups[index if segment.couple is None else (segment.couple,)].append(index)
    choices = [g for g in groups.values() if len(g) > 1 or market.segments[g[0]].min_tenths]
    offered = {index for group in groups.values() for index in group}
    free = offered.difference(*choices)
    if not choices:
        return free
    taken = _Search(market, sorted(free), choices).best()
    for group in choices:
        flexible = [index for index in group if not market.segments[index].min_tenths]
        if flexible and taken.isdisjoint(group):
            # It may yet be in merit, at the price that a partly cleared block sets.
            free.add(min(flexible, key=lambda index: market.segments[index].price_cents))
    return free | taken


class _Supply(NamedTuple):
    """The offers as a program, less whatever is already decided."""

    program: Program
    switches: dict[int, int]  # the column of each option that is still open
    taken: frozenset[int]
    allowance: float


class _Search:
    """Finds the greatest surplus, where an accepted block supplies at least its minimum.

    Clearing with every choice allowed in part gives a bound, and prices at which each option
    loses a known amount against it. Once one whole choice is known, an option that loses more
    than that choice does can be ruled out, which leaves HiGHS only those near the margin.
    """

    def __init__(self, market: Market, free: list[int], groups: list[list[int]]) -> None:
        self._market, self._free, self._groups = market, free, groups
        self._demand = Demand(market)
        self._relaxed = self._relax(_Supply(*self._offers({}), frozenset(), inf))
        self._duals = self._relaxed.duals[: len(market.rows)]
        self._regrets = [self._regrets_of(group) for group in groups]

    def best(self) -> frozenset[int]:
        """Of the choices with the greatest surplus, the one that takes the earliest segments."""
        best = self._first_choice()
        while True:
            supply = self._within(best.cost + _tolerance(best.cost) - self._relaxed.cost)
            rival = self._rival(supply, best, supply.switches, {}, any_as_good=False)
            if rival is None:
                return best.taken
            if rival.cost >= best.cost - _tolerance(best.cost):
                return self._first_of_equals(supply, best, rival)
            best = rival

    def _first_of_equals(self, supply: _Supply, best: _Choice, rival: _Choice) -> frozenset[int]:
        """Finds the options on which equal choices can differ, then tries each in its turn."""
        untied = set(supply.switches) - (best.taken ^ rival.taken)
        for regrets in self._regrets:
            if sorted(regrets.values())[1] < 1:  # right on the margin, so likely to be tied
                untied -= regrets.keys()
        while other := self._rival(supply, best, untied, {}):
            untied -= best.taken ^ other.taken
        fixed = {index: index in best.taken for index in untied}
        for index in sorted(supply.switches.keys() - untied):
            if index not in best.taken:
                best = self._rival(supply, best, [index], fixed) or best
            fixed[index] = index in best.taken
        return best.taken

    def _relax(self, supply: _Supply) -> Solution:
        """Clears as if every choice could be taken in part, which fixes the parents' prices."""
        demand, tried = self._demand, list[dict[str, int]]()
        while solution := demand.solve(lambda: self._program(supply, {}).solve(relaxed=True)):
            # These prices only weigh the choices, so ones that circle or crawl are near enough.
            if demand.parent_prices in tried or len(tried) == MAX_ROUNDS:
                return solution
            tried.append(dict(demand.parent_prices))
            if not demand.learn(solution.duals):
                return solution
        raise Infeasible

    def _first_choice(self) -> _Choice:
        runners_up = sorted(sorted(regrets.values())[1] for regrets in self._regrets)
        for allowance in (runners_up[:_FIRST_TRIED][-1], inf):
            supply = self._within(allowance)
            program = self._program(supply, {})
            program.confine(self._duals, allowance)
            if solution := program.solve():
                return self._valued(supply, solution)
        raise Infeasible

    def _rival(
        self,
        supply: _Supply,
        best: _Choice,
        among: Collection[int],
        fixed: Mapping[int, bool],
        *,
        any_as_good: bool = True,
    ) -> _Choice | None:
        """A choice that is at least as good, and differs in one of the options `among`."""
        if not among:
            return None
        ceiling, rival = best.cost + _tolerance(best.cost), None
        changes = {supply.switches[i]: -1 if i in best.taken else 1 for i in sorted(among)}
        tried = set()
        while True:
            program = self._program(supply, fixed)
            program.confine(self._duals, supply.allowance)
            program.row(1 + sum(min(0, sign) for sign in changes.values()), columns=changes)
            solution = program.solve(ceiling=ceiling, any_within=any_as_good)
            if solution is None:
                return rival
            choice = self._valued(supply, solution)
            if choice.cost <= ceiling:
                ceiling, rival = choice.cost - _tolerance(choice.cost), choice
            if (rival and any_as_good) or solution.cost >= ceiling or choice.taken in tried:
                return rival
            tried.add(choice.taken)

    def _valued(self, supply: _Supply, solution: Solution) -> _Choice:
        """A choice at its true cost, which also makes the curves exact where it clears."""
        fixed = {i: solution.columns[column] > 0.5 for i, column in supply.switches.items()}
        exact = self._demand.solve(lambda: self._program(supply, fixed).solve(relaxed=True))
        if exact is None:
            raise SolverError("HiGHS chose blocks that do not meet the limits")
        return _Choice(exact.cost, supply.taken.union(filter(fixed.get, fixed)))

    def _regrets_of(self, group: list[int]) -> dict[int | None, float]:
        """The least that each option (None: take nothing) loses against the bound."""
        market = self._market
        gains: dict[int | None, float] = {None: 0}
        for index in group:
            segment = market.segments[index]
            price = sum(self._duals[row] * k for row, k in market.terms(segment.good).items())
            margin = price - market.cost(segment.good, segment.price_cents)
            gains[index] = margin * (segment.max_tenths if margin > 0 else _least(segment))
        return {option: max(gains.values()) - gain for option, gain in gains.items()}

    def _within(self, allowance: float) -> _Supply:
        """The choices that lose no more than this against the bound."""
        decided = {}
        for regrets in self._regrets:
            within = [option for option, regret in regrets.items() if regret <= allowance]
            for option in regrets:
                if option is not None and (option not in within or len(within) == 1):
                    decided[option] = option in within
        program, switches = self._offers(decided)
        program.confine(self._duals, allowance)
        moved = program.drop_fixed()
        switches = {index: moved[column] for index, column in switches.items() if column in moved}
        return _Supply(program, switches, frozenset(filter(decided.get, decided)), allowance)

    def _program(self, supply: _Supply, fixed: Mapping[int, bool]) -> Program:
        program = supply.program.copy()
        for index, taken in fixed.items():
            program.fix(supply.switches[index], taken)
        self._demand.add_to(program)
        return program

    def _offers(self, decided: Mapping[int, bool]) -> tuple[Program, dict[int, int]]:
        market, switches = self._market, {}
        program, _ = market.program()
        for index in self._free:
            _add_flexible(program, market, market.segments[index], 0)
        for group in self._groups:
            for index in group:
                if decided.get(index, True):
                    segment = market.segments[index]
                    switches[index] = _add_option(program, market, segment, index in decided)
            if len(rivals := [switches[index] for index in group if index in switches]) > 1:
                program.row(0, 1, dict.fromkeys(rivals, 1))
        return program, switches


def _add_flexible(program: Program, market: Market, segment: Segment, least: int) -> int:
    cost, terms = market.trade(segment.good, segment.price_cents, segment.sign)
    return program.column(cost, segment.max_tenths - least, terms)


def _add_option(program: Program, market: Market, segment: Segment, taken: bool) -> int:
    least = _least(segment)
    switch = program.binary(*market.trade(segment.good, segment.price_cents, least))
    if taken:
        program.fix(switch, 1)
    if rest := segment.max_tenths - least:
        column = _add_flexible(program, market, segment, least)
        if not taken:
            program.row(0, columns={switch: rest, column: -1})
    return switch


def _least(segment: Segment) -> int:
    """Taking a product means clearing some of it."""
    return max(segment.min_tenths, 1)


def _tolerance(cost: float) -> float:
    """Surpluses this close are equal: a thousandth of a cent a year, plus a float's last digits."""
    return 0.01 + abs(cost) * 1e-13
