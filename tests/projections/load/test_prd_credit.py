"""Sellers are paid $115,000 a day. At the preliminary prices load pays $120,000, and CTRs $5,000.

PRD of 40 MW in COAST, with a scaling factor of 1.25 and an FPR of 0.8, is credited for 40 MW.
"""

from decimal import Decimal

from tests.projections.market import DAY, WINTER_DAY, dollars, event, load, on, plant, sale

MARKET = (
    plant("W", "SELLER", 700),
    plant("E", "SELLER", 300, lda="EAST"),
    load("INLAND", 600),
    load("ALDER", 400, "COAST"),
)


def posted(zone="COAST", **figures):
    return event("zonal_price_posted", zone=zone, **figures)


def prd(mw=40, zone="COAST", **days):
    return [
        *event("prd_committed", party="JUNIPER", zone=zone, mw=mw, auction="BRA"),
        *event("prd_registered", party="JUNIPER", zone=zone, mw=mw, **days),
        *posted(zone, scaling_factor="1.25"),
    ]


def capacity_difference(market):
    return next(row for row in market.reconcile(day=DAY) if row["pool"] == "capacity")["difference"]


def test_the_fzcp_raises_the_credit_that_it_sets(market):
    market.open(*MARKET, prd(**on(DAY)), fpr="0.8")
    # 150 x 120,000 / (600 x 100 + 360 x 150) = 157.894737
    assert round(market.zonal("fzcp")["COAST"], 6) == Decimal("157.894737")
    assert market.paid("prd_credit") == dollars(JUNIPER="6315.79")
    assert market.paid("reliability_charge") == dollars(ALDER="-63157.90", INLAND="-63157.89")
    assert market.zonal("ctr_rate")["COAST"] == Decimal("12.5")
    assert capacity_difference(market) == 0
    assert market.zonal("fzcp", WINTER_DAY) == {"COAST": 150, "WEST": 100}  # none is registered


def test_a_credit_at_a_posted_price_is_in_the_pot_and_its_mw_stay(market):
    market.open(*MARKET, prd(), prd(100, "WEST"), posted(price=150), fpr="0.8")
    # WEST: 100 x (120,000 + 6,000) / (500 x 100 + 400 x 150) = 114.545455
    lines = market.lines(day=DAY, item="prd_credit")
    assert {row["zone"]: row["amount"] for row in lines} == dollars(COAST=6000, WEST="11454.55")


def test_a_zone_with_prd_and_no_load_is_funded_by_the_rest(market):
    market.open(plant("W", "SELLER", 700), load("INLAND", 760), prd(), fpr="0.8")
    # 70,000 / (760 x 100 - 40 x 150) = 1
    assert market.paid("prd_credit") == dollars(JUNIPER=6000)
    assert market.paid("reliability_charge") == dollars(INLAND=-76000)


def test_prd_that_leaves_no_load_to_pay_is_left_out(market):
    market.open(*MARKET, prd(800), fpr="0.8")
    assert market.paid("prd_credit") == {}
    assert "leave no load to fund it" in market.lines(day=DAY).warnings[0]
    assert capacity_difference(market) == 0


def test_a_participant_is_told_each_input_that_the_credit_lacks(market):
    def warning():
        return next(each for each in market.lines(day=DAY).warnings if "prd_credit" in each)

    market.open(prd()[:2], scope="participant")
    assert "give fpr in a year_opened" in warning()
    market.add(event("year_opened", scope="participant", fpr="0.8"))
    assert "give scaling_factor in a zonal_price_posted" in warning()
    market.add(posted(scaling_factor="1.25"))
    assert "give price in a zonal_price_posted" in warning()
    market.add(posted(price="200.01"))
    assert market.paid("prd_credit") == dollars(JUNIPER="8000.40")


def test_a_sale_of_more_prd_than_is_committed_is_refused(market):
    def sold(mw, **terms):
        return sale("prd", "JUNIPER", "OAK", mw, zone="COAST", **terms)

    market.open(*MARKET, prd(), sold(30, auction="BRA", **on(DAY)), fpr="0.8")
    assert f"from {DAY}: short by 1 MW" in market.refusal(sold(11, auction="BRA"))
    assert "below zero" in market.refusal(sold(1, auction="IA3"))
    assert "below zero" in market.refusal(sold(1, frr=True))


def test_explain_shows_how_load_funds_the_credit(market):
    market.open(*MARKET, prd(), fpr="0.8")
    steps = list(market.explain(day=DAY, party="ALDER", item="reliability_charge"))
    values = {step["name"]: step["value"] for step in steps}
    assert steps[0]["amount"] == Decimal("-63157.90")
    assert (values["credited MW"], values["preliminary PRD credits"]) == (40, 6000)
