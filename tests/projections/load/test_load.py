"""Obligations, zonal prices, transfer rights and the reliability charge."""

from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    bid,
    dollars,
    event,
    load,
    pick,
    plant,
    price,
)

# EAST has 100 MW of load and 60 of supply, so 40 MW of CTRs, at an adder of $50.
TWO_ZONES = [
    *plant("W", "A", 140),
    *plant("E", "B", 60, lda="EAST"),
    *load("L", 100),
    *load("M", 100, "COAST"),
]


def right(party, mw, lda="EAST", **more):
    return event("ictr_granted", party=party, lda=lda, mw=mw, **more)


def posted(zone="WEST", **figures):
    return event("zonal_price_posted", zone=zone, **figures)


def test_two_zones_pay_their_own_prices_and_the_importer_gets_ctrs(market):
    market.open(TWO_ZONES)
    assert market.zonal("fzcp") == market.zonal("preliminary_price") == {"COAST": 150, "WEST": 100}
    assert market.zonal("ctr_rate") == {"COAST": 20, "WEST": 0}  # 40 x 50 / 100
    assert market.zonal("net_load_price") == {"COAST": 130, "WEST": 100}
    assert market.paid("ctr_credit") == {"M": 2000}
    assert market.paid("reliability_charge") == {"L": -10_000, "M": -15_000}


def test_a_posted_credit_scales_every_zones_price_alike(market):
    market.open(TWO_ZONES, event("credit_posted", party="P", label="PRD", amount=2500))
    assert market.paid("other_credit") == {"P": 2500}
    assert market.zonal("fzcp") == {"COAST": 165, "WEST": 110}  # x 27,500 / 25,000


def test_odd_cents_go_to_the_largest_remainder_then_by_party_then_by_zone(market):
    market.open(
        event("zone_defined", zone="NORTH", lda="RTO"),
        plant("G", "A", 1),
        load("M", 1, "NORTH"),
        load("L", 1, "WEST"),
        load("L", 1, "NORTH"),
    )
    lines = market.lines(day=DAY, item="reliability_charge")
    assert [f"{row['party']} {row['zone']} {row['amount']}" for row in lines] == [
        "L NORTH -33.34",
        "L WEST -33.33",
        "M NORTH -33.33",
    ]
    market.add(load("M", 4, "NORTH"), load("L", 2, "WEST"))
    # Sevenths of $100: 14.2857, 28.5714 and 57.1428.
    assert market.paid("reliability_charge") == dollars(L="-42.86", M="-57.14")


def test_the_scaling_factor_is_derived_unless_it_is_posted(market):
    market.open(
        event("zone_defined", zone="WEST", lda="RTO", peak_forecast_mw=300, summer_peak_mw=250),
        event("zone_defined", zone="COAST", lda="EAST", peak_forecast_mw=100, summer_peak_mw=90),
        plant("G", "A", 440),
        load("L", peak_load_mw=50),
        fpr="1.1",
    )
    # The factor is (440 x 3/4) / (1.1 x 250) = 1.2.
    assert market.zonal("obligation_mw")["WEST"] == 66  # 50 x 1.2 x 1.1
    market.add(posted(scaling_factor="1.04"))
    assert market.zonal("obligation_mw")["WEST"] == Decimal("57.2")  # 50 x 1.04 x 1.1


def test_a_scaling_factor_that_cannot_be_derived_names_the_zone_at_fault(market):
    market.open(
        event("zone_defined", zone="WEST", lda="RTO", peak_forecast_mw=300, summer_peak_mw=250),
        load("L", peak_load_mw=50),
        fpr="1.1",
    )
    assert "without a peak_forecast_mw for COAST" in market.warned()


def test_loads_that_differ_only_in_case_or_spacing_are_pointed_out(market):
    market.open(plant("G", "A", 2), load("ACME Power", 1), load("acme  power", 1))
    assert "'ACME Power' and 'acme  power' are billed as separate loads" in market.warned()


def test_prices_are_weighted_by_net_mw_across_auctions(market):
    market.open(
        TWO_ZONES,
        price("IA1", "RTO", 40),
        price("IA1", "EAST", 50),
        award("W", "A", 30, "IA1"),
        award("E", "B", 25, "IA1"),
        bid("C", 5, lda="EAST"),
    )
    # System: (200 x 100 + 50 x 40) / 250 = 88. Adder: (60 x 50 + 20 x 10) / 80 = 40.
    assert market.zonal("preliminary_price") == {"COAST": 128, "WEST": 88}


def test_an_lda_with_no_net_mw_has_the_bras_adder(market):
    market.open(plant("W", "A", 100), load("M", 100, "COAST"))
    assert market.zonal("preliminary_price")["COAST"] == 150
    assert market.zonal("net_load_price")["COAST"] == 100


def test_make_whole_falls_on_the_load_inside_the_resources_own_lda(market):
    market.open(
        TWO_ZONES,
        award("W", "A", 0, make_whole_amount=400),
        award("E", "B", 0, make_whole_amount=300),
    )
    assert market.zonal("preliminary_price") == {"COAST": 150 + 2 + 3, "WEST": 100 + 2}


def test_seasonal_mw_count_as_the_lesser_season_and_make_whole_by_its_days(market):
    market.open(
        TWO_ZONES,
        award("E", "B", 15, season="summer", make_whole_amount=365),
        award("E", "B", 10, season="winter"),
    )
    assert market.zonal("ctr_rate")["COAST"] == 15  # (100 - 60 - 10) x 50 / 100
    # $365 x 184 summer days / 365, over 100 MW.
    assert market.zonal("preliminary_price", WINTER_DAY)["COAST"] == Decimal("151.84")


@pytest.mark.parametrize("terms", [{"product": "base"}, {"auction": "IA1"}])
def test_seasons_are_matched_across_auctions_and_products(market, terms):
    market.open(
        TWO_ZONES,
        price("IA1", "RTO", 100) + price("IA1", "EAST", 150),
        award("E", "B", 15, season="summer"),
        award("E", "B", 10, season="winter", **terms),
    )
    assert market.zonal("ctr_rate")["COAST"] == 15  # (100 - 60 - 10) x 50 / 100


def test_an_auctions_price_is_weighted_by_the_seasons_that_it_matched(market):
    market.open(
        plant("G", "A", 90),
        load("L", 100),
        price("IA1", "RTO", 20),
        award("G", "A", 30, season="summer"),
        award("G", "A", 10, "IA1", season="summer") + award("G", "A", 25, "IA1", season="winter"),
    )
    assert market.zonal("preliminary_price")["WEST"] == 92  # (90 x 100 + 10 x 20) / 100


@pytest.mark.parametrize(
    ("rights", "credits", "load_mw"),
    [
        (right("I", 10), {"I": 10}, 30),
        (right("I", 60) + right("J", 20), {"I": 30, "J": 10}, 0),
        (right("I", 60) + right("OLD", 25, grandfathered=True), {"I": 15, "OLD": 25}, 0),
        (right("I", 60) + right("OLD", 45, grandfathered=True), {"OLD": 45}, -5),
        (right("I", 60) + plant("Q", "T", 32, "qtu", "EAST"), {"I": 8}, 0),
        (event("ctr_posted", lda="EAST", mw=12), {}, 12),
    ],
)
def test_who_gets_the_40_mw_of_transfer_rights(market, rights, credits, load_mw):
    market.open(TWO_ZONES, rights)
    assert market.paid("ictr_credit") == {party: mw * 50 for party, mw in credits.items()}
    assert market.zonal("ctr_rate")["COAST"] == Decimal(load_mw) * 50 / 100
    assert market.unbalanced() == {}


def test_a_negative_adder_gives_ictrs_nothing_and_charges_grandfathered_rights(market):
    rights = right("I", 10) + right("OLD", 5, grandfathered=True)
    market.open(TWO_ZONES, price("BRA", "EAST", 90), rights)
    assert market.paid("ictr_credit") == {"OLD": 5 * -10}
    assert market.paid("ctr_credit") == {"M": 35 * -10}


def test_an_lda_with_no_obligation_has_no_ctrs(market):
    market.open(plant("W", "A", 10), load("L", 10), right("OLD", 5, grandfathered=True))
    assert market.paid("ictr_credit") == market.paid("ctr_credit") == {}


def test_nested_ldas_each_add_an_adder_and_a_ctr_rate(market):
    market.open(
        TWO_ZONES,
        event("lda_defined", lda="CITY", parent="EAST"),
        event("zone_defined", zone="TOWN", lda="CITY"),
        price("BRA", "CITY", 180),
        plant("C", "B", 40, lda="CITY"),
        load("N", 100, "TOWN"),
    )
    assert market.zonal("preliminary_price")["TOWN"] == 100 + 50 + 30
    # EAST: (200 - 100) x 50 / 200 = 25. CITY: (100 - 40) x 30 / 100 = 18.
    assert market.zonal("ctr_rate") == {"COAST": 25, "TOWN": 25 + 18, "WEST": 0}


WITH_SUB_ZONE = [
    *TWO_ZONES,
    *event("lda_defined", lda="TIP", parent="EAST"),
    *event("zone_defined", zone="COAST", lda="EAST", sub_lda="TIP"),
]


def test_a_zone_and_its_sub_zone_are_one_lda_for_load(market):
    market.open(
        WITH_SUB_ZONE,
        price("BRA", "TIP", 190),
        plant("T", "B", 20, lda="TIP", make_whole_amount=100),
        right("I", 6, "TIP"),
    )
    # The adder is 50 + 40 x 20 / 80 = 60, and the right counts as 6 x 40 / 60 = 4 MW.
    assert market.zonal("preliminary_price")["COAST"] == 100 + 60 + 1
    assert market.paid("ictr_credit") == {"I": 4 * 60}
    assert market.paid("ctr_credit") == {"M": (100 - 80 - 4) * 60}


def test_an_ictr_into_an_area_with_a_negative_adder_is_not_charged(market):
    market.open(
        WITH_SUB_ZONE,
        price("BRA", "TIP", 110),
        plant("T", "B", 20, lda="TIP"),
        right("I", 1, "TIP") + right("J", 8),
    )
    # The adder is 50 - 40 x 20 / 80 = 40, and J's right counts as 8 x 50 / 40 = 10 MW.
    assert market.paid("ictr_credit") == {"J": 10 * 40}
    assert market.paid("ctr_credit") == {"M": (100 - 80 - 10) * 40}


def test_a_posted_price_is_billed_and_the_derived_one_shown_beside_it(market):
    market.open(TWO_ZONES, posted(price=101))
    (west,) = market.prices(day=DAY, zone="WEST")
    assert pick(west, "fzcp posted_fzcp net_load_price") == (100, 101, 101)
    assert market.paid("reliability_charge") == {"L": -10_100, "M": -15_000}
    assert market.unbalanced() == {"capacity": -100}


def test_the_latest_stage_wins_and_an_earlier_one_warns(market):
    market.open(
        TWO_ZONES, posted(price=102, stage="adjusted"), posted(price=9, stage="preliminary")
    )
    assert market.zonal("posted_fzcp")["WEST"] == 102
    assert "final ones (2029-07-18): zonal price" in market.warned()
    market.add(posted(price=103, posted_at="2020-01-01"))
    assert market.zonal("posted_fzcp")["WEST"] == 103
    assert market.warned() == ""


def test_a_participant_is_billed_only_at_posted_figures(market):
    market.open(plant("G", "M", 10, icap_mw=9), load("M", 40, "COAST"), scope="participant")
    assert {row["item"] for row in market.lines(day=DAY)} == {"auction_credit", "deficiency_charge"}
    assert "no zonal price is posted for zone COAST" in market.warned()
    assert "no CTR rate is posted for zone COAST" in market.warned()
    market.add(posted("COAST", price=160, ctr_rate="2.5"))
    assert market.paid("reliability_charge") == {"M": -40 * 160}
    assert market.paid("ctr_credit") == {"M": 100}
    (coast,) = market.prices(day=DAY, zone="COAST")
    assert pick(coast, "preliminary_price ctr_rate fzcp") == (None, None, None)
    assert coast["net_load_price"] == Decimal("157.5")


def test_a_participants_peak_load_waits_for_a_posted_scaling_factor(market):
    market.open(load("L", peak_load_mw=50), posted(price=100), scope="participant", fpr="1.1")
    assert market.paid("reliability_charge") == {}
    assert "need a scaling_factor" in market.warned()
    market.add(posted(scaling_factor="1.2"))
    assert market.paid("reliability_charge") == {"L": -6600}  # 50 x 1.2 x 1.1 x 100


def test_a_participants_share_of_each_pot_comes_from_a_posted_rate(market):
    rates = {"deficiency_credit": "0.25", "cfd_charge": 3, "shortfall_credit": 2}
    market.open(
        load("L", 40),
        event("rbp_target_set", party="L", zone="WEST", mw=10),
        bid("L", 5, price=20),
        *(event("rate_posted", item=item, rate=rate) for item, rate in rates.items()),
        event("rate_posted", item="make_whole_charge", auction="IA1", rate=4),
        scope="participant",
    )
    assert {row["item"]: row["amount"] for row in market.statement(day=DAY)} == {
        "buy_bid_charge": -5 * 20,
        "make_whole_charge": -5 * 4,
        "deficiency_credit": 10,  # 40 x 0.25
        "cfd_charge": -10 * 3,
        "shortfall_credit": 10 * 2,
    }
