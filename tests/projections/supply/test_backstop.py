import pytest

from tests.projections.market import DAY, event, load, plant, resource

TARGETS = [
    *event("rbp_target_set", party="L", zone="WEST", mw=30),
    *event("rbp_target_set", party="M", zone="COAST", mw=10),
    *load("L", 1),
    *load("M", 99, "COAST"),
]


def backstop(mw=50, price=300):
    return event("rbp_cleared", resource="G", party="A", mw=mw, price=price)


@pytest.mark.parametrize(
    ("cleared_mw", "owned_mw", "delivered_mw"), [(60, 70, 50), (40, 70, 40), (60, 30, 30)]
)
def test_the_least_of_rbp_cleared_and_owned_is_delivered(
    market, cleared_mw, owned_mw, delivered_mw
):
    market.open(plant("G", "A", cleared_mw, icap_mw=owned_mw), backstop())
    assert market.paid("cfd_credit") == {"A": delivered_mw * (300 - 100)}
    assert market.held("shortfall_mw") == {"G A": 50 - delivered_mw}


def test_both_totals_go_to_load_by_target_whatever_its_obligation(market):
    market.open(plant("G", "A", 40), backstop(), TARGETS)
    assert market.paid("cfd_charge") == {"L": -6000, "M": -2000}  # 40 x 200, 3 to 1
    assert market.paid("shortfall_charge") == {"A": -600}  # 10 x 20% x 300
    assert market.paid("shortfall_credit") == {"L": 450, "M": 150}
    assert market.unbalanced() == {}


def test_the_contract_pays_load_when_the_auction_clears_higher(market):
    market.open(plant("G", "A", 50), backstop(price=80), TARGETS)
    assert market.paid("cfd_credit") == {"A": 50 * (80 - 100)}
    assert market.paid("cfd_charge") == {"L": 750, "M": 250}


@pytest.mark.parametrize(("assessed_mw", "delivered_mw"), [(25, 25), (5, 40)])
def test_an_assessed_shortfall_replaces_the_derived_one_and_caps_delivery(
    market, assessed_mw, delivered_mw
):
    assessment = event("shortfall", resource="G", party="A", mw=assessed_mw)
    market.open(plant("G", "A", 40), backstop(), assessment)
    assert market.paid("shortfall_charge") == {"A": -assessed_mw * 60}
    assert market.paid("cfd_credit") == {"A": delivered_mw * 200}


@pytest.mark.parametrize(("rule", "days"), [("always", 31), ("until_operation", 17)])
def test_until_operation_charges_only_before_the_in_service_date(market, rule, days):
    market.open(resource("G", "A", in_service=DAY), backstop(), rbp_shortfall=rule)
    assert market.paid("shortfall_charge", month="2029-07") == {"A": -days * 50 * 60}


def test_until_operation_charges_for_three_years_at_most(market):
    for year in "29/30", "30/31", "31/32", "32/33":
        late = resource("G", "A", in_service="2035-01-01")
        market.open(late, backstop(), year=year, rbp_shortfall="until_operation")
    assert market.paid("shortfall_charge", "2032-05-31") == {"A": -50 * 60}
    assert market.paid("shortfall_charge", "2032-06-01") == {}
