"""EAST clears 300 MW at an adder of $50 and has 400 MW of load, so it imports 100 MW."""

from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    dollars,
    event,
    load,
    on,
    pick,
    plant,
    price,
    sale,
    void,
)

JULY = on("2029-07-01", "2029-07-31")
MARKET = (
    plant("W", "SELLER", 700),
    plant("E", "SELLER", 300, lda="EAST"),
    load("INLAND", 600),
    load("ALDER", 300, "COAST"),
    load("BIRCH", 100, "COAST"),
)


def grant(party, mw, lda="EAST", **more):
    return event("ictr_granted", party=party, lda=lda, mw=mw, **more)


def ictr(seller, buyer, mw, lda="EAST", **more):
    return sale("ictr", seller, buyer, mw, lda=lda, **more)


def ctr(seller, buyer, mw, zone="COAST", **more):
    return sale("ctr", seller, buyer, mw, zone=zone, **more)


def posted(zone="COAST", **figures):
    return event("zonal_price_posted", zone=zone, **figures)


def city(adder, cleared_mw):
    """An LDA inside EAST, with a zone of its own that has 100 MW of load."""
    return [
        *event("lda_defined", lda="CITY", parent="EAST"),
        *event("zone_defined", zone="TOWN", lda="CITY"),
        *price("BRA", "CITY", 150 + adder),
        *plant("C", "SELLER", cleared_mw, lda="CITY"),
        *load("URBAN", 100, "TOWN"),
    ]


def balanced(market):
    return not any(row["difference"] for row in market.reconcile(day=DAY))


def test_a_chain_of_ctr_sales_moves_credit_for_its_days_and_leaves_the_charges(market):
    charges = market.open(*MARKET).paid("reliability_charge")
    market.add(ctr("TRADER", "FUND", 4, **JULY), ctr("ALDER", "TRADER", 10, **JULY))
    assert market.paid("ctr_credit") == dollars(ALDER=3250, BIRCH=1250, TRADER=300, FUND=200)
    assert market.paid("ctr_credit", "2029-08-01") == dollars(ALDER=3750, BIRCH=1250)
    assert market.paid("ctr_credit", year=str(market.year), party="FUND") == dollars(FUND=6200)
    assert market.paid("reliability_charge") == charges
    [line] = market.lines(day=DAY, party="ALDER", item="ctr_credit")
    assert pick(line, "zone mw rate") == ("COAST", 65, 50)
    assert balanced(market)
    assert market.lines(day=DAY).warnings == []


def test_each_pair_of_traders_is_rounded_once(market):
    sales = [ctr("ALDER", buyer, "0.1") for buyer in ("X", "X", "Y")]
    market.open(*MARKET, posted(ctr_settlement_rate="-10.06"), *sales)
    # 0.2 x 10.06 = 2.012 and 0.1 x 10.06 = 1.006
    expected = dollars(ALDER="3753.02", BIRCH=1250, X="-2.01", Y="-1.01")
    assert market.paid("ctr_credit") == expected
    assert balanced(market)


@pytest.mark.parametrize(
    ("adder", "rights", "ctr_mw", "rate"),
    [
        # EAST imports 500 - 320 = 180 MW, of which TOWN has a fifth: 36 MW, worth $1,800.
        (20, [], 80, "42.5"),  # (1,800 + 80 x 20) / 80
        (0, [], 80, "22.5"),  # an LDA with no adder counts too
        (0, [grant("WIRES", 30, "CITY")], 50, "36"),  # and its ICTRs come off, though unpaid
        (-10, [grant("WIRES", 30, "CITY")], 80, "12.5"),  # (1,800 - 80 x 10) / 80
        (20, [grant("WIRES", 60, "CITY")], 36, "61.111111"),  # (1,800 + 20 x 20) / 36
    ],
)
def test_a_zones_ctr_mw_are_the_greatest_of_its_ldas(market, adder, rights, ctr_mw, rate):
    market.open(*MARKET, city(adder, 20), *rights)
    assert market.zonal("ctr_mw") == {"WEST": 0, "COAST": 144, "TOWN": ctr_mw}
    assert round(market.zonal("ctr_settlement_rate")["TOWN"], 6) == Decimal(rate)


def test_a_zone_that_exports_has_a_settlement_rate_of_zero(market):
    market.open(plant("E", "SELLER", 300, lda="EAST"), load("ALDER", 200, "COAST"))
    market.add(ctr("ALDER", "TRADER", 10))
    assert market.paid("ctr_credit") == dollars(ALDER=-5000)


def test_a_posted_ctr_rate_does_not_set_the_settlement_rate(market):
    market.open(*MARKET, posted(ctr_rate=10), ctr("ALDER", "TRADER", 10))
    assert market.paid("ctr_credit") == dollars(ALDER=2500, BIRCH=1000, TRADER=500)


def test_selling_more_ctrs_than_are_held_is_settled_with_a_warning(market):
    market.open(*MARKET, ctr("ALDER", "BIRCH", 5), ctr("BIRCH", "TRADER", 30))
    assert market.lines(day=DAY).warnings == []  # BIRCH has 25 MW, and bought 5
    market.add(ctr("BIRCH", "TRADER", 1, **JULY))
    assert market.paid("ctr_credit")["BIRCH"] == -50
    [warning] = market.lines(day=DAY).warnings
    assert "BIRCH sells more CTR MW in zone COAST than it holds" in warning
    assert market.lines(day=DAY, party="ALDER").warnings == []


def test_a_participant_needs_the_posted_settlement_rate(market):
    market.open(ctr("OTHER", "US", 10), scope="participant")
    assert market.paid("ctr_credit") == {}
    assert "give ctr_settlement_rate in a zonal_price_posted" in market.lines(day=DAY).warnings[0]
    market.add(posted(ctr_settlement_rate=20, stage="preliminary"))
    assert "preliminary figures" in market.lines(day=DAY, party="US").warnings[0]
    market.add(posted(ctr_settlement_rate="20.46"))
    assert market.paid("ctr_credit") == dollars(US="204.60", OTHER="-204.60")
    assert market.lines(day=DAY).warnings == []


def test_a_dated_grant_comes_off_loads_ctrs_on_its_days_alone(market):
    market.open(*MARKET, grant("WIRES", 20, **JULY), grant("LATE", 8, start="2029-07-31"))
    assert market.paid("ictr_credit", year=str(market.year)) == dollars(
        WIRES=31 * 1000, LATE=305 * 400
    )
    for day, rate in ("06-30", "12.5"), ("07-01", "10"), ("07-31", "9"), ("08-01", "11.5"):
        assert market.zonal("ctr_rate", f"2029-{day}")["COAST"] == Decimal(rate)


def test_grandfathered_mw_are_sold_last_and_are_not_cut(market):
    market.open(*MARKET, grant("A", 40, grandfathered=True), grant("A", 80), grant("B", 40))
    assert market.paid("ictr_credit") == dollars(A=4000, B=1000)  # 60 MW are left for 120
    charges = market.paid("reliability_charge")
    market.add(ictr("A", "C", 90, **JULY))  # 80 MW cut by half, and 10 in full
    assert market.paid("ictr_credit") == dollars(A=1500, B=1000, C=2500)
    market.add(ictr("C", "D", 84, **JULY))
    assert market.paid("ictr_credit") == dollars(A=1500, B=1000, C=300, D=2200)
    assert market.paid("reliability_charge") == charges
    assert balanced(market)


def test_a_sold_right_into_a_sub_zone_earns_the_sub_zones_adder(market):
    market.open(
        event("lda_defined", lda="TIP", parent="EAST"),
        event("zone_defined", zone="COAST", lda="EAST", sub_lda="TIP"),
        price("BRA", "TIP", 180),
        *MARKET,
        plant("T", "SELLER", 50, lda="TIP"),
        grant("A", 10, "TIP"),
        ictr("A", "B", 4, "TIP"),
    )
    assert market.paid("ictr_credit") == dollars(A=180, B=120)
    assert "A's ICTR MW in EAST would be below zero" in market.refusal(ictr("A", "B", 1))


def test_a_sale_of_more_ictrs_than_are_held_is_refused(market):
    market.open(*MARKET, grant("A", 10, end="2029-07-31"), ictr("A", "B", 6, **JULY))
    assert "from 2029-07-01: short by 1 MW" in market.refusal(ictr("A", "C", 5, **JULY))
    assert "from 2029-08-01" in market.refusal(ictr("A", "C", 1, **on(DAY, "2029-08-01")))
    assert "B's ICTR MW" in market.refusal(ictr("B", "C", 7, **JULY))
    market.add(ictr("C", "D", 6, **JULY), ictr("B", "C", 6, **JULY))  # in either order
    assert market.paid("ictr_credit") == dollars(A=200, D=300)


def test_a_grant_that_is_voided_after_its_sale_leaves_the_buyer_paid(market):
    market.open(*MARKET, grant("A", 10, id="grant"), ictr("A", "B", 6))
    [warning] = market.add(void("grant")).warnings
    assert "it counts as zero" in str(warning)
    assert market.paid("ictr_credit") == dollars(B=300)
    assert balanced(market)


def test_explain_shows_a_transfers_steps(market):
    market.open(*MARKET, grant("A", 20), ictr("A", "B", 5), ctr("ALDER", "B", 10))
    for item, amount, step in (
        ("ctr_credit", 500, "zonal CTR MW"),
        ("ictr_credit", 250, "ICTR MW held"),
    ):
        steps = list(market.explain(day=DAY, party="B", item=item))
        assert steps[0]["amount"] == amount
        assert step in {each["name"] for each in steps}
        assert "bilateral_transfer" in {each["event_type"] for each in steps}


def test_sales_in_a_circle_are_judged_by_what_is_left(market):
    market.open(*MARKET, grant("A", 10, grandfathered=True), ictr("A", "B", 15), ictr("B", "A", 7))
    assert market.paid("ictr_credit") == dollars(A=100, B=400)
    assert market.lines(day=DAY).warnings == []
