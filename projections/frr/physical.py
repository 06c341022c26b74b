"""The MW that physical non-performance adds to next year's FRR plan (M18 11.8.7)."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from events.calendar import Period
from projections.core.timeline import split
from projections.core.working import ONE, ZERO, Fraction, greatest, least, named, total
from projections.frr.obligations import FrrObligations
from projections.frr.plan import plan_resources
from projections.parameters import ASSUMED_EMERGENCY_HOURS
from projections.supply.positions import Positions

SOURCE = "M18 11.8.7"
# Failing for all the hours assumed adds this much of the commitment, and nothing adds more.
MOST_ADDED = Fraction("0.5")


class NetShortfall(NamedTuple):
    """A party's FRR shortfalls less its FRR bonuses in one interval, PRD included."""

    day: date
    minutes: int
    mw: Fraction


def added_mw(
    shortfalls: Iterable[NetShortfall], committed_mw: Fraction, window: Period
) -> Fraction:
    """What a window's intervals add. The year's earlier ones use up the limit first."""
    earlier, within = [], []
    for day, minutes, net_mw in shortfalls:
        mw = greatest(ZERO, net_mw) * MOST_ADDED / ASSUMED_EMERGENCY_HOURS * minutes / 60
        if day < window.start:
            earlier.append(mw)
        elif day <= window.end:
            within.append(named("MW added by an interval", mw, SOURCE))
    left_mw = named("limit on the MW added", MOST_ADDED * committed_mw, SOURCE)
    if earlier:
        left_mw = greatest(ZERO, left_mw - named("MW added on earlier days", total(earlier)))
    return least(total(within), left_mw)


def most_committed_mw(positions: Positions, frr: FrrObligations, party: str) -> Fraction:
    """Ours: the party's FRR MW and FRR PRD MW together, on the year's highest day."""
    timelines = [positions.of(name) for name in plan_resources(positions, party)]
    providers = [each for each in frr.prd.providers if each.party == party and each.frr]

    def committed_mw(run: Period) -> Fraction:
        mws = [frr.prd.committed_mw(provider, run.start) for provider in providers]
        for state in (timeline.on(run.start) for timeline in timelines):
            if position := state.positions.get(party):
                mws.append(position.frr_mw * (state.factor or ONE))
        return total(mws)

    changes = [*frr.changes(party), *(day for each in timelines for day in each.starts)]
    most_mw = max(map(committed_mw, split(frr.book.period, changes)))
    return named("most FRR MW committed", most_mw, f"{SOURCE}; ours", party)
