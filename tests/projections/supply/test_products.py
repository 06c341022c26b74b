from itertools import product

import pytest

from tests.projections.market import bid, dollars, plant, price, sale

each_spelling = pytest.mark.parametrize(("one", "other"), list(product(["cp", "annual"], repeat=2)))


@each_spelling
def test_an_annual_award_or_bid_has_the_cp_price_from_2020(market, one, other):
    market.open(
        price("BRA", "RTO", 70, product=one),
        price("IA1", "RTO", 10),
        price("IA1", "RTO", 30, product=one),
        plant("UNIT", "CEDAR", 10, product=other),
        bid("OAK", 2, product=other),
        year="2020/2021",
    )
    assert market.paid("auction_credit", "2020-07-01") == dollars(CEDAR=700)
    assert market.paid("buy_bid_charge", "2020-07-01") == dollars(OAK=-60)


@each_spelling
def test_a_transfer_may_use_either_name(market, one, other):
    market.open(price("IA1", "RTO", 30), plant("UNIT", "CEDAR", 10, product=one))
    market.add(
        bid("OAK", 2, product=one),
        sale("cleared", "CEDAR", "ELM", 4, "UNIT", auction="BRA", product=other),
        sale("buy_bid", "OAK", "ELM", 2, lda="RTO", auction="IA1", product=other),
    )
    assert market.paid("auction_credit") == dollars(CEDAR=600, ELM=400)
    assert market.paid("buy_bid_charge") == dollars(ELM=-60)


def test_annual_is_a_product_of_its_own_before_2020(market):
    award = plant("UNIT", "CEDAR", 10, product="annual")
    market.open(price("BRA", "RTO", 70, product="cp"), award, year="2017/2018")
    assert market.paid("auction_credit", "2017-07-01") == dollars(CEDAR=1000)
