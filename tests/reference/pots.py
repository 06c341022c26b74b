"""Passes a day's charges on to those who share them. Yields (line, exact amount)."""

from collections import Counter

from tests.reference.facts import facts
from tests.reference.lines import Line, total_of
from tests.reference.load.frr import insufficiency_credits
from tests.reference.money import number, share
from tests.reference.supply.penalties import passed_to_load

TO_LOAD = (
    "deficiency",
    "rating_test",
    "operational_test",
    "demand_test",
    "der_test",
    "frr_deficiency",
)
TO_SELLERS = ("prd_commitment", "prd_test")
BY_BACKSTOP_TARGET = {"cfd_credit": "cfd_charge", "shortfall_charge": "shortfall_credit"}


def shared(year, obligations, lines, day):
    for pool in TO_LOAD:
        pot = -total_of(lines, f"{pool}_charge")
        yield from passed_to_load(year, day, f"{pool}_credit", pot, obligations)
    targets = facts(year.rows("rbp_target_set"), "party", "zone")
    target_mw = {key: number(fact, "mw") for key, fact in targets.items()}
    for source, item in BY_BACKSTOP_TARGET.items():
        yield from passed_to_load(year, day, item, -total_of(lines, source), target_mw)
    for pool in TO_SELLERS:
        pot = -total_of(lines, f"{pool}_charge")
        yield from _passed_to_sellers(year, day, f"{pool}_credit", pot, lines)
    yield from insufficiency_credits(year, obligations, lines, day)


def _passed_to_sellers(year, day, item, pot, lines):
    """By net revenue, unless a rate is posted."""
    revenue = Counter()
    for line, amount in lines.items():
        if line.item in ("auction_credit", "deficiency_charge"):
            revenue[line.party] += amount
    revenue, rate = +revenue, year.posted_rate(day, item)
    if rate is not None:
        amounts = {party: dollars * rate for party, dollars in revenue.items()}
    else:
        amounts = share(pot, revenue) if year.is_market else {}
    for party, amount in amounts.items():
        yield Line(party, item), amount
