"""The seeded markets test something: between them, every item is paid and every input counts."""

from functools import cache

import pytest

from projections.items import ITEMS
from tests.properties.seeds import USUAL, referenced
from tests.reference.performance.greater_of import NON_PERFORMANCE
from tests.reference.settlement import Settlement

FIELDS = {
    "year_opened": ("accreditation_deficiency",),
    "zone_defined": ("load_adjustment_mw", "sub_lda"),
    "capacity_rated": ("unit_icap_mw", "frr_mw", "imported"),
    "bilateral_transfer": ("ucap_factor",),
    "obligation_set": ("imported",),
    "capability_tested": ("start", "winter_rating_mw"),
    "operational_test_failed": ("share",),
    "demand_tested": ("untested_mw",),
    "frr_obligation_set": ("internal_mw",),
    "prd_registered": ("frr",),
    "prd_tested": ("untested_mw", "frr"),
    "export_reserved": ("cetl_share", "allocated_mw"),
    "zonal_price_posted": ("ctr_settlement_rate", "ia3_share"),
    "ictr_granted": ("start", "end", "grandfathered"),
}
EMERGENCY_FIELDS = {
    "year_opened": ("performance_charge_scale",),
    "resource_registered": ("must_run", "zone", "aggregate"),
    "capacity_rated": ("unit_icap_mw",),
    "frr_obligation_set": ("assessment",),
    "pai_recorded": ("areas", "dispatched_mw", "prd", "unmeasured_mw", "frr"),
}
TRADES = ("ctr", "ictr", "prd", "with_excess_credit")
RIVALS = ("deficiency_charge", "operational_test_charge", "rating_test_charge")


def pairs(fields):
    return [(type, field) for type in fields for field in fields[type]]


def without(value, field):
    if isinstance(value, list):
        return [without(each, field) for each in value]
    if isinstance(value, dict):
        return {name: without(each, field) for name, each in value.items() if name != field}
    return value


@cache
def calm(seed):
    """The market with no emergencies, which is quicker to settle."""
    market, _ = referenced(seed)
    rows = [row for row in market.rows if row["type"] != "pai_recorded"]
    return rows, Settlement(rows, market.first_year)


def moves_money(seed, change):
    (market, _), (rows, before) = referenced(seed), calm(seed)
    after = Settlement(change(rows), market.first_year)
    days = market.telling_days if change(rows) != rows else ()
    return any(paid(after, day) != paid(before, day) for day in days)


def moves_emergency_money(seed, change):
    market, before = referenced(seed)
    after = Settlement(change(market.rows), market.first_year)
    days = market.storm_days if change(market.rows) != market.rows else ()
    return any(paid_in_storm(after, day) != paid_in_storm(before, day) for day in days)


def paid(settlement, day):
    return {line: amount for line, amount in settlement.lines(day).items() if amount}


def paid_in_storm(settlement, day):
    return {(line, amount) for line, amount in settlement.emergencies.amounts(day) if amount}


def dropping(type, field):
    return lambda rows: [without(row, field) if row["type"] == type else row for row in rows]


def dropping_trades(trade):
    return lambda rows: [row for row in rows if trade not in (row.get("kind"), *row)]


@pytest.mark.parametrize(("type", "field"), pairs(FIELDS))
def test_a_field_moves_money_in_some_market(type, field):
    assert any(moves_money(seed, dropping(type, field)) for seed in USUAL)


@pytest.mark.parametrize(("type", "field"), pairs(EMERGENCY_FIELDS))
def test_a_field_moves_the_money_of_some_emergency(type, field):
    assert any(moves_emergency_money(seed, dropping(type, field)) for seed in USUAL)


@pytest.mark.parametrize("trade", TRADES)
def test_a_kind_of_trade_moves_money_in_some_market(trade):
    assert any(moves_money(seed, dropping_trades(trade)) for seed in USUAL)


def outcomes(seed):
    """What comes to pass on the days that the product is compared on."""
    market, settlement = referenced(seed)
    year, emergencies = settlement.year, settlement.emergencies
    scope = "market" if year.is_market else "participant"
    era = "through 2024/25" if year.first <= 2024 else "from 2025/26"
    for day in market.telling_days:
        for line in paid(settlement, day):
            yield from ((line.item, scope), (line.item, era))
            if line.item in (NON_PERFORMANCE, "bonus_credit") and line.zone:
                yield line.item, "PRD"
        for (_, whose), row in emergencies.rows(day).items():
            waived = {item for item, when in emergencies.waivers(whose) if when == day}
            keys = {(member, whose.party) for member in year.members(whose.resource)}
            rivals = [item for item, _, applies_on in settlement.rivals if keys & applies_on(day)]
            yield from ((item, "waived") for item in waived)
            if row["waived"]:
                yield next(item for item in rivals if item not in waived), "wins"
                if waived & set(rivals):
                    yield NON_PERFORMANCE, "wins and then loses"
            if row["shortfall_mw"] and not row["charge"] and not row["waived"]:
                yield "stop-loss", "PRD" if whose.zone else "resource"
    if any(emergencies.frr_added_mw().values()):
        yield "frr_added_mw", "physical"


OUTCOMES = {
    *((item, scope) for item in ITEMS for scope in ("market", "participant")),
    *(
        (f"{pool}_charge", era)
        for pool in (
            "rating_test",
            "demand_test",
            "frr_deficiency",
            "frr_insufficiency",
            "prd_test",
        )
        for era in ("through 2024/25", "from 2025/26")
    ),
    *((item, outcome) for item in RIVALS for outcome in ("wins", "waived")),
    (NON_PERFORMANCE, "wins and then loses"),
    *((what, "PRD") for what in (NON_PERFORMANCE, "bonus_credit", "stop-loss")),
    ("stop-loss", "resource"),
    ("frr_added_mw", "physical"),
}


def test_every_item_is_paid_and_every_contest_goes_each_way():
    assert OUTCOMES - {outcome for seed in USUAL for outcome in outcomes(seed)} == set()
