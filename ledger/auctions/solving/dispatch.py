"""Clears the segments that are open, with every block free to clear in part."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ledger.auctions.solving.commitment import Infeasible
from ledger.auctions.solving.demand import Demand
from ledger.auctions.solving.highs import SolverError
from ledger.auctions.solving.market import Good, Market
from ledger.auctions.solving.solver import Program, Solution
from projections.core.exact import apportion


class Pool(NamedTuple):
    """MW that differ in nothing but their segments."""

    good: Good
    price_cents: int
    sign: int
    minimums: bool  # these are the minimum MW of blocks
    sizes: dict[int, int]  # tenths, by segment
    size: int


class Dispatch(NamedTuple):
    cleared: list[int]  # tenths, by pool
    matched: list[int]  # tenths, as in Market.matches
    duals: list[float]


def pools_of(market: Market, open_segments: Collection[int]) -> list[Pool]:
    """In the order that breaks ties: blocks' minimums first, then by product, then by LDA."""
    sizes: defaultdict[tuple[Good, int, int, bool], dict[int, int]] = defaultdict(dict)
    for index in sorted(open_segments):
        segment = market.segments[index]
        parts = {True: segment.min_tenths, False: segment.max_tenths - segment.min_tenths}
        for minimums, size in parts.items():
            if size:
                sizes[segment.good, segment.price_cents, segment.sign, minimums][index] = size
    pools = [Pool(*key, members, sum(members.values())) for key, members in sizes.items()]
    return sorted(pools, key=lambda p: (not p.minimums, p.good.rank, p.sign, p.price_cents))


def dispatch(market: Market, pools: Sequence[Pool], demand: Demand) -> Dispatch:
    """The greatest surplus, for the parents' prices that `demand` now holds."""
    while True:
        program, matches = market.program()
        columns = [_add_pool(program, market, pool) for pool in pools]
        demand.add_to(program, whole_costs=True)
        best = program.solve()
        if best is None:
            raise Infeasible
        if demand.refine(best, best.duals):
            continue
        chosen = _break_ties(program, best, dict(zip(columns, pools, strict=True)), demand)
        if not demand.refine(chosen):
            cleared = [_whole(chosen.columns[column]) for column in columns]
            matched = [_whole(chosen.columns[column]) for column in matches]
            return Dispatch(cleared, matched, best.duals)


def _add_pool(program: Program, market: Market, pool: Pool) -> int:
    cost, terms = market.trade(pool.good, pool.price_cents, pool.sign)
    return program.column(cost, pool.size, terms)


def _break_ties(
    program: Program, solution: Solution, pools: dict[int, Pool], demand: Demand
) -> Solution:
    """Buys and upgrades the most, sells no more than that takes, then fills each pool in turn."""
    buys = [*demand.system_columns, *(column for column, pool in pools.items() if pool.sign < 0)]
    sells = [column for column, pool in pools.items() if pool.sign > 0]
    upgrades = [column for column, pool in pools.items() if pool.good.upgrade]
    program.keep_optimal(solution)
    aims = dict.fromkeys(buys, -1), dict.fromkeys(upgrades, -1), dict.fromkeys(sells, 1)
    turns = [{column: -1} for column in program.free(pools)]
    for costs in [*aims, *turns]:
        if program.free(costs):
            program.aim(costs)
            solution = program.optimum()
            program.keep_optimal(solution)
    return solution


def _whole(quantity: float) -> int:
    if abs(quantity - round(quantity)) > 1e-3:
        raise SolverError("its limits meet between two tenths of a MW; move one by 0.1 MW")
    return round(quantity)


def tied_pools(pools: Sequence[Pool], cleared: Sequence[int]) -> list[list[int]]:
    """Flexible pools at one price that have cleared in different proportions."""
    ties = defaultdict(list)
    for index, pool in enumerate(pools):
        if not pool.minimums and not pool.good.upgrade:
            ties[pool.price_cents, pool.sign, pool.good.season].append(index)
    return [
        tie
        for _, tie in sorted(ties.items())
        if len(tie) > 1 and 0 < sum(cleared[i] for i in tie) < sum(pools[i].size for i in tie)
    ]


def pro_rata(quantity: int, sizes: Sequence[int]) -> list[int]:
    return apportion(quantity, sizes) or [0] * len(sizes)


def by_segment(pools: Sequence[Pool], cleared: Sequence[int]) -> Counter[int]:
    """Blocks fill one at a time, so that at most one of a pool needs making whole."""
    awards: Counter[int] = Counter()
    for pool, quantity in zip(pools, cleared, strict=True):
        if pool.minimums:
            for index, size in pool.sizes.items():
                awards[index] += min(size, quantity)
                quantity -= min(size, quantity)
        else:
            shares = pro_rata(quantity, list(pool.sizes.values()))
            awards.update(dict(zip(pool.sizes, shares, strict=True)))
    return awards
