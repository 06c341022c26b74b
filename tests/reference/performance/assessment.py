"""Who fell short and who earned a bonus in one emergency interval, in MW."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from tests.reference.money import ZERO, number, rounded
from tests.reference.performance.performers import TIERS, performers_in

GENERATORS = ("generation", "storage")


@dataclass
class Result:
    """How one party did on one resource, or on an aggregate."""

    resource: str
    party: str
    expected_mw: Fraction
    actual_mw: Fraction
    excused_mw: Fraction
    shortfall_mw: dict  # by tier
    bonus_mw: Fraction
    members: list  # the performers that it stands for
    short_members: dict = field(default_factory=dict)  # resource -> its own CP shortfall MW


def assess(year, positions, interval):
    """The balancing ratio (None if it is needed and not posted) and the results."""
    performers = list(performers_in(year, positions, interval))
    ratio = number(interval.fact, "balancing_ratio", None)
    if ratio is None and year.is_market:
        ratio = _balancing_ratio(year, performers)
    units = defaultdict(list)
    for each in performers:
        units[year.unit_of(each.resource), each.party].append(each)
    results = [
        _result(year, *key, members, ratio or ZERO)
        for key, members in units.items()
        if ratio is not None or not any(map(_needs_ratio, members))
    ]
    _net_demand(year, results)
    for result in results:
        result.short_members = {
            each.resource: _alone(year, each, ratio or ZERO).shortfall_mw["cp"]
            for each in result.members
        }
        _keep_rpm_part(result)
    return ratio, results


def _needs_ratio(performer):
    return performer.kind in GENERATORS and any(performer.committed_mw.values())


def _balancing_ratio(year, performers):
    def of(*kinds):
        return [each for each in performers if each.kind in kinds]

    demand = [_alone(year, each, None) for each in of("demand")]
    _net_demand(year, demand)
    supplied_mw = (
        sum(each.actual_mw for each in of(*GENERATORS, "energy_only"))
        + max(0, sum(each.actual_mw for each in of("import")))
        + sum(each.bonus_mw for each in demand)
    )
    committed_mw = sum(sum(each.committed_mw.values()) for each in of(*GENERATORS))
    return min(1, supplied_mw / committed_mw) if committed_mw else Fraction(1)


def _expected_mw(year, performer, ratio):
    """By tier. The running total is what is rounded, so the tiers add up to the rounded whole."""
    per_mw = {
        "generation": ratio,
        "storage": ratio,
        "demand": 1 / performer.factor,
        "efficiency": 1 / performer.factor,
        "qtu": 1,
    }.get(performer.kind, 0)
    expected_mw, committed_mw = {}, ZERO
    for tier in TIERS:
        committed_mw += performer.committed_mw[tier]
        so_far_mw = rounded(committed_mw * per_mw, year.places)
        if performer.dispatched_mw is not None:
            so_far_mw = min(so_far_mw, performer.dispatched_mw)
        expected_mw[tier] = so_far_mw - sum(expected_mw.values())
    return expected_mw


def _alone(year, performer, ratio):
    return _result(year, performer.resource, performer.party, [performer], ratio)


def _result(year, resource, party, members, ratio):
    """An aggregate's members are summed."""
    by_member = [_expected_mw(year, each, ratio) for each in members]
    expected_mw = {tier: sum(each[tier] for each in by_member) for tier in TIERS}
    actual_mw = sum(each.actual_mw for each in members)
    excused_mw = sum(each.excused_mw for each in members)
    covering_mw, shortfall_mw = max(ZERO, actual_mw) + excused_mw, {}
    for tier in TIERS:
        shortfall_mw[tier] = max(ZERO, expected_mw[tier] - covering_mw)
        covering_mw = max(ZERO, covering_mw - expected_mw[tier])
    shortfall_mw["uncharged"] = ZERO
    whole_mw = sum(expected_mw.values())
    bonus_mw = max(ZERO, actual_mw - sum(each.unscheduled_mw for each in members) - whole_mw)
    return Result(resource, party, whole_mw, actual_mw, excused_mw, shortfall_mw, bonus_mw, members)


def _net_demand(year, results):
    """One party's demand resources offset each other, unless they are in an aggregate."""
    portfolios = defaultdict(list)
    for each in results:
        first = each.members[0]
        if first.kind == "demand" and "aggregate" not in year.resources[first.resource]:
            portfolios[each.party].append(each)
    for portfolio in portfolios.values():
        short_mw = sum(sum(each.shortfall_mw.values()) for each in portfolio)
        bonus_mw = sum(each.bonus_mw for each in portfolio)
        for each in portfolio if short_mw and bonus_mw else ():
            each.bonus_mw = rounded(each.bonus_mw * max(0, 1 - short_mw / bonus_mw), year.places)
            own_mw = sum(each.shortfall_mw.values())
            left_mw = rounded(own_mw * max(0, 1 - bonus_mw / short_mw), year.places)
            # Like output, the relief covers CP before Base.
            base_mw = min(left_mw, each.shortfall_mw["base"])
            each.shortfall_mw |= {"cp": left_mw - base_mw, "base": base_mw}


def _keep_rpm_part(result):
    """The FRR part of a shortfall or bonus is made good in MW, and not in money."""
    frr_mw = sum(each.frr_mw for each in result.members)
    rpm_mw = sum(each.rpm_mw for each in result.members)
    rpm_cp_mw = sum(each.rpm_cp_mw for each in result.members)
    if frr_mw:
        result.shortfall_mw["cp"] *= rpm_cp_mw / (rpm_cp_mw + frr_mw)
        result.bonus_mw *= rpm_mw / (rpm_mw + frr_mw)
