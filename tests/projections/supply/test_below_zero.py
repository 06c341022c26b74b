"""A trade that overdraws a holding is refused. A later rating or correction never is."""

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    bid,
    on,
    plant,
    rating,
    replace,
    resource,
    sale,
)

HOLDINGS = [
    *plant("G", "A", 100, id="award"),
    *plant("H", "A", 0, icap_mw=500),
    *plant("X", "C", 0, icap_mw=50),
    *bid("A", 30, price=20),
    *sale("locational_ucap", "C", "A", 10, "X"),
]
# Each trade, the most MW that it can take, and what it would overdraw.
TRADES = {
    "ICAP on G": (lambda mw: sale("available", "A", "B", mw, "G"), 100),
    "BRA cleared MW on G": (lambda mw: sale("cleared", "A", "B", mw, "G", auction="BRA"), 100),
    "committed MW on G": (lambda mw: replace("G", "A", mw, with_resource="H"), 100),
    "IA1 buy-bid MW in RTO": (
        lambda mw: sale("buy_bid", "A", "B", mw, lda="RTO", auction="IA1"),
        30,
    ),
    "IA1 buy-bid MW": (lambda mw: replace("G", "A", mw, with_buy_bid="IA1"), 30),
    "locational UCAP from X": (lambda mw: replace("G", "A", mw, with_locational_ucap="X"), 10),
}


@pytest.mark.parametrize("holding", TRADES)
def test_a_trade_may_take_all_of_a_holding_and_no_more(market, holding):
    trade, most_mw = TRADES[holding]
    error = market.open(HOLDINGS).refusal(trade(f"{most_mw}.001"))
    assert f"A's {holding}" in error
    assert "short by 0.001 MW" in error
    assert market.add(trade(most_mw)).added == 1


def test_one_overdrawn_day_is_enough(market):
    market.open(HOLDINGS, sale("available", "A", "B", 60, "G", **on("2029-06-01", DAY)))
    assert DAY in market.refusal(sale("available", "A", "C", 60, "G", **on(DAY, WINTER_DAY)))


def test_cleared_mw_that_were_replaced_cannot_also_be_sold(market):
    market.open(HOLDINGS, replace("G", "A", 80, with_resource="H"))
    error = market.refusal(sale("cleared", "A", "B", 50, "G", auction="BRA"))
    assert "A's committed MW on G would be below zero" in error
    assert "short by 30 MW" in error  # 100 - 50 - 80
    assert market.add(sale("cleared", "A", "B", 20, "G", auction="BRA")).warnings == []


def test_a_buy_bid_that_was_used_cannot_also_be_sold(market):
    market.open(HOLDINGS, replace("G", "A", 25, with_buy_bid="IA1"))
    assert "short by 5 MW" in market.refusal(
        sale("buy_bid", "A", "B", 10, lda="RTO", auction="IA1")
    )


def test_a_resale_may_come_before_its_purchase_in_a_batch(market):
    market.open(
        sale("cleared", "B", "C", 10, "G", auction="BRA"),
        sale("cleared", "A", "B", 30, "G", auction="BRA"),
        plant("G", "A", 100),
    )
    assert market.held("cleared_mw") == {"G A": 70, "G B": 20, "G C": 10}


def test_a_sale_that_only_leaves_the_seller_short_settles_as_a_deficiency(market):
    market.open(HOLDINGS, sale("available", "A", "B", 40, "G"))
    assert market.paid("deficiency_charge") == {"A": -40 * 120}


def test_icap_that_went_with_a_cleared_sale_cannot_be_sold_again(market):
    market.open(
        plant("G", "A", 100, icap_mw=120), sale("cleared", "A", "B", 100, "G", auction="BRA")
    )
    assert market.add(sale("available", "A", "C", 20, "G")).warnings == []
    assert "went to B with cleared MW" in market.refusal(sale("available", "A", "C", 30, "G"))
    assert market.held("owned_mw") == {"G A": 0, "G B": 100, "G C": 20}


def test_a_later_derate_is_accepted_and_the_overdraft_counts_as_zero(market):
    market.open(HOLDINGS, sale("available", "A", "B", 80, "G"))
    (warning,) = market.add(rating("G", "A", 50, **on(DAY))).warnings
    assert "counts as zero" in warning
    assert market.held("owned_mw", resource="G", party="A") == {"G A": 0}
    assert "counts as zero" in market.warned()


def test_a_later_correction_of_an_award_is_accepted_too(market):
    market.open(HOLDINGS, replace("G", "A", 80, with_resource="H"))
    (warning,) = market.add(award("G", "A", 50, supersedes="award")).warnings
    assert "counts as zero" in warning
    assert market.held("committed_mw", resource="G") == {"G A": 0}


def test_a_history_with_a_sale_and_a_later_derate_loads_in_one_batch(market):
    market.open(
        resource("G", "A"),
        rating("G", "A", 50, posted_at="2029-03-01"),
        sale("available", "A", "B", 80, "G", posted_at="2029-02-01"),
        rating("G", "A", 100, posted_at="2029-01-01"),
    )
    assert market.held("owned_mw", as_of="2029-02-15") == {"G A": 20, "G B": 80}


def test_a_replacement_names_its_bids_lda_where_two_fit(market):
    market.open(HOLDINGS, bid("A", 5, lda="EAST", price=20))
    assert "with_lda" in market.refusal(replace("G", "A", 5, with_buy_bid="IA1"))
    assert market.add(replace("G", "A", 5, with_buy_bid="IA1", with_lda="EAST")).added == 1


def test_a_trade_is_checked_on_days_before_those_of_an_earlier_trade(market):
    market.open(plant("G", "A", 10), sale("available", "A", "B", 1, "G", **on("2030-01-15")))
    assert "below zero" in market.refusal(sale("available", "A", "B", 11, "G", **on("2029-07-18")))
