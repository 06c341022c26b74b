"""The seeds that the properties run on. CAPLEDGER_SEEDS=100-400 tries that range instead."""

import os
from functools import cache

import pytest

from tests.properties.markets.market import random_market
from tests.reference.settlement import Settlement

# Between them, these markets use every rule.
USUAL = (11, 48, 17, 15, 2, 12, 25, 29, 31, 45)


def on_seeds(*usual):
    if chosen := os.environ.get("CAPLEDGER_SEEDS"):
        usual = range(*map(int, chosen.split("-")))
    return pytest.mark.parametrize("seed", usual)


@cache
def referenced(seed):
    """A seeded market and its reference settlement. They are shared, so change neither."""
    market = random_market(seed)
    return market, Settlement(market.rows, market.first_year)
