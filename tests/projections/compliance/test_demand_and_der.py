from tests.projections.compliance.results import daily, rated_at, reduced
from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    dollars,
    load,
    on,
    plant,
    price,
    rating,
    replace,
    resource,
)

DEMAND, DER = "demand_test_charge", "der_test_charge"


def demand(name, party, mw, zone="WEST", icap_mw=None, factor="0.8", **terms):
    return [
        *resource(name, party, "demand", zone=zone),
        *rating(name, party, icap_mw or 100, ucap_factor=factor),
        *(award(name, party, mw, **terms) if mw else ()),
    ]


def test_results_net_within_a_zone_and_party_only(market):
    market.open(
        *(demand("D1", "A", 16), reduced("D1", 20, 14)),
        *(demand("D2", "A", 8), reduced("D2", 12, 12)),  # its target is its 10 MW commitment
        *(demand("D3", "A", 8, "COAST"), reduced("D3", 10, 19)),
        *(demand("D4", "B", 8), reduced("D4", 10, 19)),
        load("L", 40),
    )
    assert market.paid(DEMAND, year="2029/2030") == dollars(A=-384 * 365)  # 4 x 0.8 x $120
    assert market.paid("demand_test_credit") == dollars(L=384)
    assert not market.unbalanced()
    assert not market.warned()


def test_excused_registrations_take_their_part_of_the_commitment(market):
    market.open(demand("D", "A", 16), reduced("D", 15, 7, untested_mw=10))
    assert market.paid(DEMAND) == dollars(A=-480)  # the target is 20 x 15 / 25 = 12
    market.add(reduced("D", 15, -3))
    assert market.paid(DEMAND) == dollars(A=-1440)


def test_the_commitment_is_the_mean_of_june_to_september(market):
    moved = replace("D", "A", 16, with_resource="E", **on("2029-08-01", "2030-05-31"))
    market.open(demand("D", "A", 16), demand("E", "A", 0), moved, reduced("D", 20, 5))
    # 20 MW on 61 of 122 days.
    assert daily(market, DEMAND, "A", DAY, WINTER_DAY) == [-480, -480]


def test_parties_share_by_commitment_and_frr_mw_pay_the_ldas_rate(market):
    planned = rating("D", "B", 10, frr_mw=10)
    market.open(demand("D", "A", 24, "COAST", price=50), planned, reduced("D", 40, 30))
    assert market.paid(DEMAND) == dollars(A=-6 * 70, B=-2 * 180)


def test_summer_only_mw_pay_their_own_rate_in_summer_alone(market):
    market.open(
        demand("D", "A", 24, price=200),
        award("D", "A", 8, season="summer", price=30),
        demand("UNTESTED", "A", 8, price=400),
        reduced("D", 40, 30),
    )
    # 6 annual MW at 1.2 x $250, and 2 summer-only MW at $50.
    days = "2029-10-31", "2029-11-01", "2030-04-30", "2030-05-01"
    assert daily(market, DEMAND, "A", *days) == [-1900, -1800, -1800, -1900]


def test_a_demand_resource_with_no_zone_is_left_out(market):
    market.open(demand("D", "A", 16, None), reduced("D", 20, 0))
    assert market.paid(DEMAND) == {}
    assert "D has no zone" in market.warned()


FLEET = [
    *resource("CELLS", "A", "storage", aggregate="FLEET"),
    *rating("CELLS", "A", 10, ucap_factor="0.5"),
    *award("CELLS", "A", 5, price=200),
    *resource("HOMES", "A", "demand", zone="WEST", aggregate="FLEET"),
    *rating("HOMES", "A", 10, ucap_factor="0.8", frr_mw=5),
    *award("HOMES", "A", 4),
]


def test_a_der_shortfall_is_spread_over_the_members(market):
    market.open(FLEET, rated_at("FLEET", "der", 15), load("L", 9))
    market.add(rated_at("FLEET", "der", 20, start=WINTER_DAY))
    # A quarter of 5 MW at $240, and of 8 MW at $120.
    (row,) = market.lines(day=DAY, item=DER)
    assert (row["resource"], row["amount"]) == ("FLEET", -540)
    assert market.paid("der_test_credit") == dollars(L=540)
    assert market.paid(DER, WINTER_DAY) == {}
    assert not market.warned()


def test_deficient_mw_are_not_in_a_der_commitment(market):
    market.open(FLEET, rating("CELLS", "A", 6), rated_at("FLEET", "der", 12))
    assert market.paid(DER) == dollars(A=-(180 + 240))  # a quarter of 16 MW


def test_a_der_test_of_one_resource_charges_each_owner(market):
    joint = rating("G", "B", 10, unit_icap_mw=80), award("G", "B", 10, price=10)
    market.open(plant("G", "A", 30), *joint, rated_at("G", "der", 72))
    assert market.paid(DER) == dollars(A=-3 * 120, B=-30)


def test_a_der_test_displaces_its_members_own(market):
    own = rated_at("CELLS", "summer", 0), reduced("HOMES", 10, 0), rated_at("CELLS", "der", 0)
    market.open(FLEET, rated_at("FLEET", "der", 15), *own)
    tests = {r["item"]: r["amount"] for r in market.statement(day=DAY) if "test" in r["item"]}
    assert tests == {DER: -540}
    assert "CELLS, HOMES" in market.warned() and "its own is ignored" in market.warned()


def test_the_test_of_a_resource_whose_kind_changed_is_ignored(market):
    market.open(demand("D", "A", 16), reduced("D", 20, 0)).add(resource("D", "A", "efficiency"))
    assert market.paid(DEMAND) == {}
    assert "its demand_tested is ignored" in market.warned()


def test_a_der_resource_with_no_award_pays_the_ldas_annual_price(market):
    others = (
        plant("G", "B", 10),
        price("IA1", "RTO", 500),
        award("G", "B", 10, "IA1", season="summer"),
    )
    market.open(*others, demand("D", "A", 0), rating("D", "A", 10, frr_mw=10))
    market.add(rated_at("D", "der", 5))
    assert market.paid(DER) == dollars(A=-4 * 120)
