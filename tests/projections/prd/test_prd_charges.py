"""PRD's credit and its two charges."""

from tests.projections.frr_and_prd import prd
from tests.projections.market import (
    DAY,
    YEAR,
    dollars,
    event,
    load,
    on,
    plant,
    rating,
    sale,
    void,
)

LATER = "2029-10-01"


def posted(zone="WEST", **figures):
    return event("zonal_price_posted", zone=zone, **figures)


def registered(party, mw, zone="WEST", **more):
    return event("prd_registered", party=party, zone=zone, mw=mw, **more)


def prd_test(party, nominated_mw, actual_mw, **more):
    mws = {"nominated_mw": nominated_mw, "actual_mw": actual_mw}
    return event("prd_tested", party=party, zone="WEST", day=DAY, **mws, **more)


def participant(market, *events, **figures):
    figures = {"price": 200, "scaling_factor": "1.1"} | figures
    return market.open(posted(**figures), *events, scope="participant", fpr="0.9")


def test_ia3_mw_are_paid_and_charged_at_their_share(market):
    participant(market, prd("J", 6), prd("J", 4, auction="IA3", registered=False))
    assert market.paid("prd_credit") == market.paid("prd_commitment_charge") == {}
    assert "give ia3_share in a zonal_price_posted" in market.warned()
    market.add(posted(ia3_share="0.25"))
    # 7 MW are paid. The price is 200 x 7 / 10, so 4 MW pay 0.9 x 168 each.
    assert market.paid("prd_credit") == dollars(J=1386)
    assert market.paid("prd_commitment_charge") == dollars(J="-604.80")


def test_any_registration_earns_the_whole_credit_and_none_earns_nothing(market):
    participant(market, prd("J", 10, registered=False), registered("J", 25, **on(DAY)), price=50)
    assert market.paid("prd_credit") == dollars(J=495)
    assert market.paid("prd_commitment_charge") == {}
    assert market.paid("prd_credit", LATER) == {}
    assert market.paid("prd_commitment_charge", LATER) == dollars(J=-9 * 70)


def test_a_transfer_moves_the_commitment_and_no_registration(market):
    sold = sale("prd", "J", "K", 4, zone="WEST", auction="BRA", **on(DAY))
    participant(market, prd("J", 10), sold, registered("K", 1))
    assert market.paid("prd_credit") == dollars(J=6 * 198, K=4 * 198)
    assert market.paid("prd_commitment_charge") == dollars(K=-3 * 216)
    assert market.paid("prd_credit", LATER) == dollars(J=1980)


def test_a_sale_of_more_than_its_auction_committed_is_refused(market):
    participant(market, prd("J", 10), prd("J", 2, auction="IA3"))
    refusal = market.refusal(sale("prd", "J", "K", 3, zone="WEST", auction="IA3", **on(DAY)))
    assert "J's IA3 PRD in zone WEST would be below zero from 2029-07-18: short by 1 MW" in refusal


def test_a_seller_whose_commitment_is_withdrawn_counts_as_zero(market):
    committed = event("prd_committed", party="J", zone="WEST", mw=4, auction="BRA", id="c")
    participant(market, committed, sale("prd", "J", "K", 4, zone="WEST", auction="BRA"))
    market.add(void("c"))
    assert market.paid("prd_commitment_charge") == dollars(K=-4 * 216)
    assert "J's BRA PRD in zone WEST would be below zero, and counts as zero" in market.warned()


def test_rpm_and_frr_are_worked_apart_and_billed_in_one_line(market):
    participant(
        market,
        prd("J", 10),
        registered("J", 12),
        prd("J", 5, frr=True, registered=False),
        event("rate_posted", item="deficiency_charge", lda="RTO", rate=50),
        prd_test("J", 12, 7, untested_mw=3),
        prd_test("J", 4, 3, frr=True),
    )
    assert market.paid("prd_commitment_charge") == dollars(J=-5 * 54)
    # The targets are 10 x 12 / 15 = 8 MW and 4 MW.
    (line,) = market.lines(day=LATER, item="prd_test_charge")
    assert line["amount"] == -216 - 54
    market.add(prd_test("J", 12, 9))
    assert market.paid("prd_test_charge") == dollars(J=-54)


def test_a_test_keeps_the_commitment_and_derived_price_of_its_day(market):
    market.open(
        posted(scaling_factor=1),
        plant("UNIT", "S", 90),
        load("A", 100),
        load("A", 60, **on(DAY)),
        prd("J", 10),
        sale("prd", "J", "K", 10, zone="WEST", auction="BRA", **on(LATER)),
        prd_test("J", 10, 8),
        fpr=1,
    )
    # On the test's day the FZCP is 9,000 / (60 - 10) = 180, so 2 MW pay 216 each.
    assert market.paid("prd_test_charge", LATER) == dollars(J=-432)
    assert market.paid("prd_test_charge", year=YEAR) == dollars(J=-432 * 365)
    assert market.paid("prd_test_credit", LATER) == dollars(S=432)
    assert market.unbalanced(LATER) == market.unbalanced() == {}
    root, *steps = market.explain(day=LATER, party="J", item="prd_test_charge")
    assert root["amount"] == -432
    assert {"PRD test target", "weighted FZCP", "FZCP"} <= {step["name"] for step in steps}


def test_sellers_share_by_revenue_net_of_deficiencies(market):
    market.open(
        posted(price=100),
        plant("ONE", "S", 30),
        plant("TWO", "T", 22),
        plant("DEAD", "U", 5, icap_mw=0),
        rating("TWO", "T", 12, **on(DAY)),
        prd("J", 10, registered=False),
        fpr=1,
    )
    # T earns 2,200 less 1,200, and U less than nothing.
    assert market.paid("prd_commitment_credit", party="T") == dollars(T=300)
    assert market.paid("prd_commitment_credit") == dollars(S=900, T=300)


def test_a_missing_price_is_missed_on_every_day_of_a_test(market):
    market.open(prd("J", 10), prd_test("J", 10, 8), scope="participant", fpr=1)
    assert "zone WEST has no FZCP" in market.warned(LATER)


def test_a_test_of_nothing_committed_is_doubted(market):
    participant(market, prd("J", 10), prd_test("J", 10, 0, frr=True))
    assert market.paid("prd_test_charge") == {}
    assert "J's FRR PRD in zone WEST was tested on 2029-07-18" in market.warned(LATER)


def test_a_posted_credit_is_paid_as_well_with_a_warning(market):
    participant(market, event("credit_posted", party="J", label="PRD", amount=5))
    assert "both are paid" not in market.warned()
    market.add(prd("J", 10))
    assert (market.paid("other_credit"), market.paid("prd_credit")) == ({"J": 5}, {"J": 1980})
    assert "both are paid" in market.warned()
