"""Who fell short and who earned a bonus in one emergency interval, in MW."""

from collections import defaultdict
from fractions import Fraction

from tests.reference.load.frr import is_financial
from tests.reference.money import ZERO, number, rounded
from tests.reference.performance.performers import TIERS, performers_in
from tests.reference.performance.prd import by_zone, prd_results
from tests.reference.performance.results import Result, Whose, net

GENERATORS = ("generation", "storage")


def assess(year, positions, interval):
    """The balancing ratio (None if it is needed and not posted) and the results."""
    performers = list(performers_in(year, positions, interval))
    prd = prd_results(year, interval)
    ratio = number(interval.fact, "balancing_ratio", None)
    if ratio is None and year.is_market:
        ratio = _balancing_ratio(year, performers, prd.values())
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
        if not is_financial(year, result.whose.party, interval.day):
            _keep_rpm_part(result)
    return ratio, results + by_zone(prd, lambda party: is_financial(year, party, interval.day))


def _needs_ratio(performer):
    return performer.kind in GENERATORS and any(performer.committed_mw.values())


def _balancing_ratio(year, performers, prd):
    def of(*kinds):
        return [each for each in performers if each.kind in kinds]

    demand = [_alone(year, each, None) for each in of("demand")]
    _net_demand(year, demand)
    supplied_mw = (
        sum(each.actual_mw for each in of(*GENERATORS, "energy_only"))
        + max(0, sum(each.actual_mw for each in of("import")))
        + sum(each.bonus_mw for each in [*demand, *prd])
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
    whose = Whose(party, resource)
    return Result(whose, whole_mw, actual_mw, excused_mw, shortfall_mw, bonus_mw, members)


def _net_demand(year, results):
    """One party's demand resources offset each other, unless they are in an aggregate."""
    portfolios = defaultdict(list)
    for each in results:
        first = each.members[0]
        if first.kind == "demand" and "aggregate" not in year.resources[first.resource]:
            portfolios[each.whose.party].append(each)
    for portfolio in portfolios.values():
        net(year, portfolio)


def _keep_rpm_part(result):
    """The FRR part of a shortfall or bonus is made good in MW, and not in money."""
    frr_mw = sum(each.frr_mw for each in result.members)
    rpm_mw = sum(each.rpm_mw for each in result.members)
    rpm_cp_mw = sum(each.rpm_cp_mw for each in result.members)
    if frr_mw:
        result.frr_shortfall_mw = result.shortfall_mw["cp"] * frr_mw / (rpm_cp_mw + frr_mw)
        result.frr_bonus_mw = result.bonus_mw * frr_mw / (rpm_mw + frr_mw)
        result.shortfall_mw["cp"] -= result.frr_shortfall_mw
        result.bonus_mw -= result.frr_bonus_mw
