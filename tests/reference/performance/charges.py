"""The money of an interval: its charges before any limit, and its bonus credits."""

from collections import Counter
from fractions import Fraction

from tests.reference.facts import where
from tests.reference.money import ZERO, average, number, rounded, share, total
from tests.reference.supply.awards import sales_on, warcp_of

TRANSITION_SCALE = {2016: Fraction(1, 2), 2017: Fraction(3, 5)}


def held_by(terms, whose, day):
    """A party's positions on a resource, or on an aggregate's members."""
    keys = [(member, whose.party) for member in terms.year.members(whose.resource)]
    return [terms.positions(day)[key] for key in keys if key in terms.positions(day)]


def scaled_net_cone(year, lda):
    """In the transition years, a part of the RTO's."""
    if year.first in TRANSITION_SCALE:
        return TRANSITION_SCALE[year.first] * year.net_cone("RTO")
    return year.net_cone(lda)


def uncapped_charges(terms, interval, result):
    """By tier, as positive amounts that are not yet rounded."""
    days = len(terms.year.days)
    return {
        tier: result.shortfall_mw[tier]
        * price(terms, result, interval.day)
        * days
        / 30
        * interval.hours
        for tier, price in {"cp": _cp_price, "base": _base_price}.items()
        if result.shortfall_mw[tier]
    }


def _cp_price(terms, result, day):
    year = terms.year
    ldas = [(mw, year.lda_of(member)) for member, mw in result.short_members.items()]
    if result.whose.zone:
        ldas = [(1, year.zones[result.whose.zone]["lda"])]
    prices = [(mw, scaled_net_cone(year, lda if year.first <= 2025 else "RTO")) for mw, lda in ldas]
    return average(prices) or ZERO


def _base_price(terms, result, day):
    warcp = warcp_of([award for each in held_by(terms, result.whose, day) for award in each.awards])
    if warcp is None:
        return terms.lda_warcp(terms.year.lda_of_unit(result.whose.resource), day)
    return warcp


def bonuses(terms, interval, results, pot):
    """Yields Whose, bonus MW and dollars (None with no posted rate) for each claim."""
    bonus_mw = {each.whose: each.bonus_mw for each in results if each.bonus_mw}
    if "bonus_rate" in interval.fact:
        rate = number(interval.fact, "bonus_rate")
        credits = {whose: rounded(mw * rate) for whose, mw in bonus_mw.items()}
    else:
        credits = share(pot, bonus_mw) if terms.year.is_market else None
    for whose, mw in bonus_mw.items():
        parts = _claims(terms, whose, interval.day)
        amounts = {} if credits is None else share(credits[whose], parts)
        for party, part in parts.items():
            yield whose._replace(party=party), mw * part, amounts.get(party)


def _claims(terms, whose, day):
    """Party -> its part of a seller's bonus."""
    sales = sales_on(terms.year, "auction_specific", day)
    sales = where(sales, resource=whose.resource, seller=whose.party)
    parts = Counter({whose.party: Fraction(1)})
    for row in sales:
        owned_mw = sum(each.owned_mw for each in held_by(terms, whose, day))
        part = number(row, "mw") / max(total(sales), owned_mw)
        parts[row["buyer"]] += part
        parts[whose.party] -= part
    return parts
