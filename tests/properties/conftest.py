from functools import cache

import pytest

from tests.properties.agreement import ledger_of
from tests.properties.markets.market import random_market


@pytest.fixture(scope="session")
def settled(tmp_path_factory):
    """Gives a seeded market and its ledger. They are shared, so append nothing to them."""

    @cache
    def build(seed, **choices):
        market = random_market(seed, **choices)
        return market, ledger_of(tmp_path_factory.mktemp("market") / "l.db", market.batches)

    return build
