import pytest

from tests.projections.market import DAY, WINTER_DAY, award, event, load, on, plant, price, replace


@pytest.mark.parametrize(
    ("warcp", "rules", "rate"),
    [(200, {}, 200 + 40), (50, {}, 50 + 20), (50, {"deficiency_floor": 0}, 50 + 10)],
)
def test_the_rate_is_warcp_plus_the_greater_of_a_fifth_and_the_floor(market, warcp, rules, rate):
    market.open(plant("G", "A", 100, icap_mw=90, price=warcp), **rules)
    assert market.paid("deficiency_charge") == {"A": -10 * rate}


@pytest.mark.parametrize(("assessed_mw", "charged"), [(4, {"A": -480}), (0, {})])
def test_an_assessed_deficiency_replaces_the_derived_one(market, assessed_mw, charged):
    assessment = event("deficiency", resource="G", party="A", mw=assessed_mw, **on(DAY))
    market.open(plant("G", "A", 100, icap_mw=90), assessment)
    assert market.paid("deficiency_charge") == charged
    assert market.paid("deficiency_charge", WINTER_DAY) == {"A": -10 * 120}


def test_with_no_warcp_the_ldas_prices_are_weighted_by_the_mw_awarded_inside(market):
    market.open(
        plant("FAR", "B", 1000),
        plant("G", "A", 50, lda="EAST", icap_mw=100, make_whole_mw=10),
        price("IA1", "EAST", 50),
        award("G", "A", 40, "IA1"),
        plant("SPARE", "A", 0, lda="EAST"),
        replace("G", "A", 5, with_resource="SPARE"),
    )
    # (60 x 150 + 40 x 50) / 100 = 110, and 1.2 x 110 = 132.
    assert market.paid("deficiency_charge") == {"A": -5 * 132}


def test_with_no_award_inside_the_nearest_parents_are_the_weights(market):
    market.open(
        plant("G", "A", 30, icap_mw=40),
        price("IA1", "RTO", 50),
        award("G", "A", 10, "IA1"),
        plant("SPARE", "A", 0, lda="EAST"),
        replace("G", "A", 5, with_resource="SPARE"),
    )
    # EAST's prices by the RTO's MW: (30 x 150 + 10 x 50) / 40 = 125, and 1.2 x 125 = 150.
    assert market.paid("deficiency_charge") == {"A": -5 * 150}


@pytest.mark.parametrize(("net_cone", "rate"), [(720, 720), (170, 180)])
def test_a_late_qtu_pays_the_greater_of_net_cone_and_a_fifth_over_the_price(market, net_cone, rate):
    east = event("lda_defined", lda="EAST", net_cone=net_cone)
    market.open(plant("Q", "T", 20, "qtu", "EAST", icap_mw=0), east)
    assert market.paid("deficiency_charge") == {"T": -20 * rate}  # 1.2 x 150 = 180


def test_the_charges_go_to_load_by_obligation_whatever_its_price(market):
    market.open(plant("G", "A", 100, icap_mw=90), load("L", 75), load("M", 25, "COAST"))
    assert market.paid("deficiency_credit") == {"L": 900, "M": 300}


def test_a_pot_with_nobody_to_share_it_stays_as_a_difference(market):
    market.open(plant("G", "A", 100, icap_mw=90))
    assert market.unbalanced() == {"capacity": 10_000, "deficiency": -1200}
