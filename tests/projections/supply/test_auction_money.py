"""Credits, make-whole, buy bids, QTUs and the two IA adjustments."""

import pytest

from tests.projections.market import DAY, award, bid, dollars, load, on, plant, price, replace

G = plant("G", "A", 100)


def test_a_line_is_rounded_once_and_half_away_from_zero(market):
    market.open(
        plant("G", "A", "0.1", icap_mw=1, price="0.04"),
        award("G", "A", "0.1", "IA1", price="0.04"),
        plant("H", "B", "0.1", price="0.25"),
        bid("C", "0.1", price="0.25"),
    )
    # A's $0.004 twice is $0.008. B's and C's are $0.025.
    assert market.paid("auction_credit") == dollars(A="0.01", B="0.03")
    assert market.paid("buy_bid_charge") == dollars(C="-0.03")


def test_make_whole_is_its_mw_at_the_price_plus_any_stated_amount(market):
    market.open(plant("G", "A", 90, icap_mw=100, make_whole_mw=10, make_whole_amount="55.5"))
    assert market.paid("auction_credit") == {"A": 9000}
    assert market.paid("make_whole_credit") == dollars(A="1055.50")


def test_an_ias_make_whole_is_shared_by_its_bids_and_pjms_net_purchase(market):
    market.open(
        G,
        plant("H", "B", 0, icap_mw=60),
        price("IA1", "RTO", 40),
        award("H", "B", 50, "IA1", make_whole_mw=10),
        bid("C", 30),
        bid("D", 10),
        load("L", 110),
    )
    # $400 over 50 MW: C bought 30, D 10 and PJM the other 10.
    assert market.paid("make_whole_charge") == {"C": -240, "D": -80}
    assert market.paid("reliability_charge") == {"L": -(100 * 100 + 10 * 40 + 80)}
    assert market.unbalanced() == {}


def test_bids_bear_all_the_make_whole_where_pjm_is_a_net_seller(market):
    market.open(
        G, price("IA1", "RTO", 40), award("G", "A", 5, "IA1", make_whole_mw=1), bid("C", 30)
    )
    assert market.paid("make_whole_charge") == {"C": -40}


def test_a_qtu_is_paid_its_sink_ldas_adder(market):
    market.open(plant("Q", "T", 20, "qtu", "EAST"))
    assert market.paid("auction_credit") == {"T": 20 * (150 - 100)}


def test_there_is_no_ia_adjustment_by_default(market):
    market.open(G, bid("A", 10, price=20, bid_price=30), replace("G", "A", 10, with_buy_bid="IA1"))
    assert market.paid("ia_adjustment_charge") == {}


@pytest.mark.parametrize(
    ("bid_price", "cleared_at", "charged"), [(99, 20, {"B": -800}), (100, 20, {}), (130, 120, {})]
)
def test_a_bid_below_the_bra_price_pays_the_conditional_adjustment(
    market, bid_price, cleared_at, charged
):
    buyer = bid("B", 10, price=cleared_at, bid_price=bid_price)
    market.open(G, buyer, load("L", 90), ia_adjustment="conditional")
    assert market.paid("ia_adjustment_charge") == charged  # 10 x (100 - 20)
    relief = 10 * cleared_at - charged.get("B", 0)
    assert market.paid("reliability_charge") == {"L": relief - 10_000}


@pytest.mark.parametrize(("cleared_at", "charged"), [(20, {"A": -6 * (100 - 20)}), (120, {})])
def test_only_the_mw_used_pay_the_replaced_resource_adjustment(market, cleared_at, charged):
    market.open(
        G,
        bid("A", 10, price=cleared_at),
        replace("G", "A", 6, with_buy_bid="IA1", **on(DAY)),
        ia_adjustment="replaced_resource",
    )
    assert market.paid("ia_adjustment_charge", month="2029-07") == charged
