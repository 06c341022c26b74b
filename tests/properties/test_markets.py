"""The seeded markets test something: each optional input moves a figure in one of them."""

from functools import cache

import pytest

from tests.properties.markets.market import random_market
from tests.properties.seeds import USUAL
from tests.reference.settlement import Settlement

FIELDS = {
    "year_opened": ("accreditation_deficiency", "performance_charge_scale"),
    "zone_defined": ("load_adjustment_mw",),
    "resource_registered": ("must_run", "zone", "aggregate"),
    "capacity_rated": ("unit_icap_mw", "frr_mw", "imported"),
    "bilateral_transfer": ("ucap_factor",),
    "obligation_set": ("imported",),
    "pai_recorded": ("areas", "dispatched_mw"),
}


def without(value, field):
    if isinstance(value, list):
        return [without(each, field) for each in value]
    if isinstance(value, dict):
        return {name: without(each, field) for name, each in value.items() if name != field}
    return value


def storm_lines(market, rows):
    settlement = Settlement(rows, market.first_year)
    return [settlement.lines(day) for day in market.storm_days]


@cache
def as_drawn(seed):
    market = random_market(seed)
    return market, storm_lines(market, market.rows)


def moves_money(seed, type, field):
    market, lines = as_drawn(seed)
    rows = [without(row, field) if row["type"] == type else row for row in market.rows]
    return rows != market.rows and storm_lines(market, rows) != lines


@pytest.mark.parametrize(("type", "field"), [(t, f) for t in FIELDS for f in FIELDS[t]])
def test_a_field_moves_money_in_some_market(type, field):
    assert any(moves_money(seed, type, field) for seed in USUAL)
