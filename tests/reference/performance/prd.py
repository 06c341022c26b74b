"""How price responsive demand did in one interval."""

from collections import defaultdict

from tests.reference.load.prd import providers_on
from tests.reference.money import ZERO, number, rounded
from tests.reference.performance.intervals import zone_is_inside
from tests.reference.performance.results import Result, Whose, net


def prd_results(year, interval):
    """(Whose, is FRR) -> Result. A party's zones are netted, its RPM and FRR PRD apart."""
    committed_mw = {
        (each.party, each.zone, each.frr): each.committed_mw
        for each in providers_on(year, interval.day)
    }
    results, portfolios = {}, defaultdict(list)
    for (party, zone, frr), reading in interval.prd_readings.items():
        if not (zone_is_inside(year, interval, zone) and _is_provider(year, party, zone, frr)):
            continue
        due_mw = committed_mw.get((party, zone, frr), ZERO) - number(reading, "unmeasured_mw")
        expected_mw = rounded(max(ZERO, due_mw), year.places)
        actual_mw = rounded(max(ZERO, number(reading, "actual_mw")), year.places)
        shortfall_mw = {"cp": max(ZERO, expected_mw - actual_mw), "base": ZERO}
        bonus_mw, whose = max(ZERO, actual_mw - expected_mw), Whose(party, zone=zone)
        results[whose, frr] = Result(whose, expected_mw, actual_mw, ZERO, shortfall_mw, bonus_mw)
        portfolios[party, frr].append(results[whose, frr])
    for portfolio in portfolios.values():
        net(year, portfolio)
    return results


def _is_provider(year, party, zone, frr):
    """On any day of the year."""
    dated = year.by_type.get("prd_registered", []) + [
        row for row in year.by_type.get("bilateral_transfer", []) if row["kind"] == "prd"
    ]
    first, last = str(year.days[0]), str(year.days[-1])
    in_year = [row for row in dated if row["start"] <= last and row["end"] >= first]
    return any(
        party in (row.get("party"), row.get("seller"), row.get("buyer"))
        and (row["zone"], row.get("frr", False)) == (zone, frr)
        for row in year.rows("prd_committed") + in_year
    )


def by_zone(results, is_financial):
    """One result for each party and zone. FRR PRD has money only if its party so elected."""
    joined = {}
    for (whose, frr), each in results.items():
        blank = Result(whose, ZERO, ZERO, ZERO, {"cp": ZERO, "base": ZERO}, ZERO)
        row = joined.setdefault(whose, blank)
        row.expected_mw += each.expected_mw
        row.actual_mw += each.actual_mw
        if frr and not is_financial(whose.party):
            row.frr_shortfall_mw, row.frr_bonus_mw = each.shortfall_mw["cp"], each.bonus_mw
        else:
            row.shortfall_mw["cp"] += each.shortfall_mw["cp"]
            row.bonus_mw += each.bonus_mw
    return list(joined.values())
