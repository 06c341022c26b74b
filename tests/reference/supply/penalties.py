"""Deficiency charges and the reliability backstop. Each function yields (line, exact amount)."""

from fractions import Fraction

from tests.reference.facts import where
from tests.reference.lines import Line
from tests.reference.money import ZERO, average, number, share
from tests.reference.supply.awards import award_rows
from tests.reference.supply.factors import factor_known_at, first_posted
from tests.reference.year import in_season


def deficiency_charges(year, awards, positions, day):
    for (resource, party), position in positions.items():
        if position.deficiency_mw:
            charge = _deficiency_charge(year, awards, resource, party, position, day)
            yield Line(party, "deficiency_charge", resource), -charge


def _deficiency_charge(year, awards, resource, party, position, day):
    lda, mw = year.lda_of(resource), position.deficiency_mw
    if year.kind_of(resource) == "qtu":
        return mw * max(Fraction(6, 5) * _lda_price(year, position.awards, lda), year.net_cone(lda))
    warcp = position.warcp
    if warcp is None:
        warcp = lda_warcp(year, awards, lda, day)
    penalty = max(warcp / 5, number(year.rules, "deficiency_floor"))
    spared_mw = min(mw, _lost_accreditation_mw(year, resource, party, position, day))
    return mw * warcp + (mw - spared_mw) * penalty


def _lost_accreditation_mw(year, resource, party, position, day):
    """What a fall in the factor since the party's first award has cost it, under `price_only`."""
    won = where(award_rows(year), resource=resource, party=party)
    if year.rules["accreditation_deficiency"] != "price_only" or not won:
        return ZERO
    factor_then = factor_known_at(year, resource, day, min(first_posted(year, row) for row in won))
    return position.owned_icap_mw * max(ZERO, factor_then - position.factor)


def _lda_price(year, awards, lda):
    """The LDA's auction prices weighted by these awards' MW; with none, its BRA price."""
    price = average((a.cleared_mw, year.price(a.auction, lda, a.product)) for a in awards)
    return year.price("BRA", lda) if price is None else price


def lda_warcp(year, awards, lda, day):
    posted = year.posted_rate(day, "deficiency_charge", lda=lda)
    if posted is not None:
        return posted
    for area in year.upwards(lda):
        inside = [
            award
            for award in awards
            if year.is_inside(year.lda_of(award.resource), area)
            and year.kind_of(award.resource) != "qtu"
            and in_season(award.season, day)
            and award.cleared_mw
        ]
        if inside:
            break
    return _lda_price(year, inside, lda)


def backstop(year, positions, day):
    for (resource, party), position in positions.items():
        price = average(position.rbp_awards)
        if price is None:
            continue
        if position.delivered_mw:
            amount = position.delivered_mw * (price - position.warcp)
            yield Line(party, "cfd_credit", resource), amount
        if _shortfall_is_charged(year, resource, day):
            yield Line(party, "shortfall_charge", resource), -position.shortfall_mw * price / 5


def _shortfall_is_charged(year, resource, day):
    if year.rules["rbp_shortfall"] == "always":
        return True
    awards = where(year.by_type["rbp_cleared"], resource=resource)
    first_year = min(int(row["delivery_year"][:4]) for row in awards)
    in_service = year.resources[resource].get("in_service", "9999-12-31")
    return day.isoformat() < in_service and year.first < first_year + 3


def passed_to_load(year, day, item, pot, load_mw):
    """Shares a pot by each (party, zone)'s MW, unless its rate is posted."""
    shares = share(pot, load_mw) if year.is_market else {}
    for (party, zone), mw in load_mw.items():
        rate = year.posted_rate(day, item, zone=zone)
        if rate is not None:
            yield Line(party, item, zone=zone), mw * (-rate if item == "cfd_charge" else rate)
        elif shares:
            yield Line(party, item, zone=zone), shares[party, zone]
