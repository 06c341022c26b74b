"""FRR plans: their obligations, shortages and charges on one day."""

from collections import Counter

from tests.reference.facts import facts, grouped, where
from tests.reference.lines import Line
from tests.reference.load.prd import providers_on
from tests.reference.money import ZERO, number, pro_rata, share, total


def plans_on(year, day):
    return facts(year.rows_on("frr_obligation_set", day), "party", "zone")


def is_financial(year, party, day):
    return bool(where(plans_on(year, day).values(), party=party, assessment="financial"))


def net_obligations(year, day):
    """(party, zone) -> UCAP MW."""
    net_mw = {key: number(plan, "ucap_mw") for key, plan in plans_on(year, day).items()}
    for each in providers_on(year, day):
        key = each.party, each.zone
        if each.frr and key in net_mw:
            net_mw[key] = max(ZERO, net_mw[key] - each.committed_mw * year.fpr)
    return net_mw


def deficiency_charges(terms, day):
    year = terms.year
    for party, plans in grouped(plans_on(year, day).values(), "party").items():
        for zone, mw in _shortages(terms, party, plans, day).items():
            lda = year.zones[zone]["lda"]
            if year.first <= 2024:
                rate = terms.frr_rate(lda, day)
            else:
                rate = year.lda_figure(lda, "vrr_point_1")
            if rate is not None:
                yield Line(party, "frr_deficiency_charge", zone=zone), -mw * rate


def _shortages(terms, party, plans, day):
    """Zone -> its part of the internal shortage and of the other one."""
    year = terms.year

    def position_mw(area):
        return sum(
            position.frr_cover_mw
            for (resource, owner), position in terms.positions(day).items()
            if owner == party and year.is_inside(year.lda_of(resource), area)
        )

    shortages = Counter()
    for lda in year.ldas:
        inside = [plan for plan in plans if year.zones[plan["zone"]]["lda"] == lda]
        short_mw = max(ZERO, total(inside, "internal_mw") - position_mw(lda))
        shortages.update(pro_rata(short_mw, {p["zone"]: number(p, "internal_mw") for p in inside}))
    net_mw = {plan["zone"]: net_obligations(year, day)[party, plan["zone"]] for plan in plans}
    other_mw = max(ZERO, sum(net_mw.values()) - position_mw("RTO") - shortages.total())
    shortages.update(pro_rata(other_mw, net_mw))
    return shortages


def insufficiency_charges(year):
    if 2025 <= year.first <= 2028:
        return
    multiple, figure = (2, "cone") if year.first <= 2024 else (1, "vrr_point_1")
    for (party, zone), fact in facts(year.rows("frr_insufficiency_set"), "party", "zone").items():
        if (price := year.lda_figure(year.zones[zone]["lda"], figure)) is not None:
            line = Line(party, "frr_insufficiency_charge", zone=zone)
            yield line, -number(fact, "mw") * multiple * price


def insufficiency_credits(year, obligations, lines, day):
    """Each payer's charges go to everyone else's load, FRR included, unless a rate is posted."""
    item, load_mw = "frr_insufficiency_credit", Counter(obligations)
    load_mw.update(net_obligations(year, day))
    pots, shares = Counter(), Counter()
    for line, amount in lines.items():
        if line.item == "frr_insufficiency_charge" and year.is_market:
            pots[line.party] -= amount
    for payer, pot in pots.items():
        shares.update(share(pot, {key: mw for key, mw in load_mw.items() if key[0] != payer}))
    for (party, zone), mw in load_mw.items():
        rate = year.posted_rate(day, item, zone=zone)
        yield Line(party, item, zone=zone), shares[party, zone] if rate is None else mw * rate
