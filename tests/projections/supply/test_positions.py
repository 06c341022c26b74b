"""Owned, cleared and committed MW, and the six kinds of transfer."""

from decimal import Decimal

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    bid,
    event,
    load,
    on,
    pick,
    plant,
    price,
    rating,
    replace,
    resource,
    sale,
)

G = plant("G", "A", 100)


def test_owned_mw_is_icap_less_frr_and_unoffered_times_the_factor(market):
    market.open(resource("G", "A"), rating("G", "A", 200, eford="0.1", frr_mw=30, unoffered_mw=20))
    assert market.held("owned_mw") == {"G A": 135}  # (200 - 30 - 20) x 0.9


def test_the_latest_factor_holds_for_every_owner(market):
    market.open(
        resource("G", "A"),
        rating("G", "A", 60, ucap_factor="0.9"),
        rating("G", "B", 40, eford="0.2", **on(DAY)),
    )
    assert market.held("owned_mw") == {"G A": 48, "G B": 32}  # 60 and 40, x 0.8
    assert market.held("owned_mw", "2029-07-19") == {"G A": 54}  # 60 x 0.9


def test_a_day_with_no_rating_owns_nothing_and_warns(market):
    market.open(resource("G", "A"), rating("G", "A", 10, **on(DAY)), award("G", "A", 10))
    assert "no rating" not in market.warned(DAY)
    assert market.held("owned_mw", WINTER_DAY) == {"G A": 0}
    assert market.held("deficiency_mw", WINTER_DAY) == {"G A": 10}
    assert "G is committed but has no rating" in market.warned(WINTER_DAY)


def test_warcp_weights_every_auction_and_make_whole_mw(market):
    market.open(plant("G", "A", 60, make_whole_mw=15), award("G", "A", 25, "IA1", price=40))
    assert market.held("cleared_mw") == {"G A": 100}
    assert market.held("warcp") == {"G A": 85}  # (75 x 100 + 25 x 40) / 100


def test_summer_is_june_to_october_and_may(market):
    market.open(plant("G", "A", 10, season="summer"), award("G", "A", 4, season="winter"))
    days = ["2029-06-01", "2029-10-31", "2029-11-01", "2030-04-30", "2030-05-01"]
    assert [market.held("cleared_mw", day)["G A"] for day in days] == [10, 10, 4, 4, 10]


def test_an_award_with_no_price_takes_the_nearest_posted_one(market):
    market.open(
        event("lda_defined", lda="CITY", parent="EAST"),
        price("BRA", "EAST", 80, product="base"),
        plant("CP", "A", 1, lda="CITY"),
        plant("BASE", "A", 1, lda="CITY", product="base"),
        plant("OWN", "A", 1, lda="CITY", price=7),
    )
    assert market.held("warcp") == {"BASE A": 80, "CP A": 150, "OWN A": 7}


def test_an_award_that_no_price_reaches_is_left_out_and_not_paid_zero(market):
    market.open(plant("G", "A", 0, icap_mw=5), award("G", "A", 5, "IA2"))
    assert market.held("warcp") == {"G A": None}
    assert market.paid("auction_credit") == {}
    assert "no IA2 price for cp in RTO is posted" in market.warned()


def test_transition_mw_displace_the_bra_and_in_the_first_year_the_first_ia(market):
    for year, day, ia_mw in ("2016/2017", "2016-07-01", 10), ("2017/2018", "2017-07-01", 30):
        market.open(
            plant("G", "A", 50, icap_mw=100, product="annual"),
            award("G", "A", 30, "IA1", price=60, product="annual"),
            award("G", "A", 70, "CPT", price=134),
            year=year,
        )
        assert market.held("cleared_mw", day) == {"G A": 70 + ia_mw}
        assert market.paid("auction_credit", day) == {"A": 70 * 134 + ia_mw * 60}


def test_an_available_transfer_moves_icap_on_its_days(market):
    market.open(
        resource("G", "A"),
        rating("G", "A", 100, ucap_factor="0.9"),
        sale("available", "A", "B", 30, "G", **on(DAY)),
    )
    assert market.held("owned_mw") == {"G A": 63, "G B": 27}  # 70 and 30, x 0.9
    assert market.held("owned_mw", "2029-07-19") == {"G A": 90}


def test_an_unoffered_transfer_changes_nobodys_owned_mw(market):
    market.open(
        resource("G", "A"),
        rating("G", "A", 100, unoffered_mw=30),
        sale("unoffered", "A", "B", 20, "G"),
    )
    assert market.held("owned_mw") == {"G A": 70, "G B": 0}


def test_a_cleared_transfer_moves_credit_commitment_and_icap(market):
    market.open(
        G,
        rating("G", "A", 150, ucap_factor="0.8"),
        sale("cleared", "A", "B", 40, "G", auction="BRA"),
    )
    assert market.held("committed_mw") == {"G A": 60, "G B": 40}
    assert market.held("owned_mw") == {"G A": 80, "G B": 40}  # 40 / 0.8 = 50 MW of ICAP moves
    assert market.paid("auction_credit") == {"A": 6000, "B": 4000}


def test_a_cleared_transfer_moves_no_more_icap_than_the_seller_owns(market):
    market.open(plant("G", "A", 100, icap_mw=25), sale("cleared", "A", "B", 40, "G", auction="BRA"))
    assert market.held("owned_mw") == {"G A": 0, "G B": 25}
    assert market.held("deficiency_mw") == {"G A": 60, "G B": 15}


def test_a_transfer_must_say_which_holding_where_several_fit(market):
    market.open(plant("G", "A", 60, icap_mw=100), award("G", "A", 40, product="base", price=50))
    assert "must name a product" in market.refusal(sale("cleared", "A", "B", 5, "G", auction="BRA"))
    market.add(sale("cleared", "A", "B", 5, "G", auction="BRA", product="base"))
    assert market.paid("auction_credit") == {"A": 60 * 100 + 35 * 50, "B": 5 * 50}


def test_a_seasonal_holding_moves_only_in_its_season(market):
    market.open(
        plant("G", "A", 60, icap_mw=100),
        award("G", "A", 40, season="summer"),
        sale("cleared", "A", "B", 10, "G", auction="BRA", season="summer"),
    )
    assert market.held("cleared_mw") == {"G A": 90, "G B": 10}
    assert market.held("cleared_mw", WINTER_DAY) == {"G A": 60}


def test_an_auction_specific_transfer_moves_money_alone(market):
    market.open(G, load("L", 100), sale("auction_specific", "A", "B", "12.5", "G", auction="BRA"))
    assert market.held("committed_mw") == {"G A": 100}
    assert market.paid("auction_credit") == {"A": 10_000}
    assert market.paid("transfer_charge") == {"A": -1250}
    assert market.paid("transfer_credit") == {"B": 1250}
    assert market.unbalanced() == {}


def test_a_buy_bid_transfer_moves_its_mw_and_charge(market):
    market.open(
        G,
        plant("H", "B", 20),
        bid("A", 30, price=20),
        sale("buy_bid", "A", "B", 10, lda="RTO", auction="IA1"),
        replace("H", "B", 10, with_buy_bid="IA1"),
    )
    assert market.paid("buy_bid_charge") == {"A": -400, "B": -200}
    assert market.held("committed_mw") == {"G A": 100, "H B": 10}


def test_locational_ucap_commits_the_seller_and_lets_the_buyer_replace(market):
    market.open(
        G,
        plant("H", "B", 10, icap_mw=50),
        sale("locational_ucap", "B", "A", 25, "H"),
        replace("G", "A", 20, with_locational_ucap="H"),
    )
    assert market.held("committed_mw") == {"G A": 80, "H B": 35}
    assert market.paid("auction_credit") == {"A": 10_000, "B": 1000}


def test_a_replacement_moves_the_commitment_and_never_the_credit(market):
    market.open(G, plant("H", "A", 0, icap_mw=50), replace("G", "A", 30, with_resource="H"))
    assert market.held("committed_mw") == {"G A": 70, "H A": 30}
    credits = market.lines(day=DAY, item="auction_credit")
    assert [pick(row, "resource amount") for row in credits] == [("G", 10_000)]


def test_only_a_replacement_from_outside_the_lda_is_warned_of(market):
    market.open(plant("W", "A", 10, icap_mw=20), plant("E", "A", 10, lda="EAST", icap_mw=20))
    assert market.add(replace("W", "A", 5, with_resource="E")).warnings == []
    (warning,) = market.add(replace("E", "A", 5, with_resource="W")).warnings
    assert "spare import capability" in warning


def test_warcp_is_not_rounded_before_use(market):
    market.open(plant("G", "A", 1000, icap_mw=0), award("G", "A", 2000, "IA1", price=200))
    assert market.held("warcp") == {"G A": Decimal("166.666667")}
    assert market.paid("deficiency_charge") == {"A": -600_000}  # 3,000 x 500 / 3 x 1.2


def test_a_qtu_owns_all_its_approved_mw_offered_or_not(market):
    market.open(
        resource("LINE", "WIRES", "qtu", "EAST"), rating("LINE", "WIRES", 90, unoffered_mw=20)
    )
    assert market.held("owned_mw") == {"LINE WIRES": 90}
