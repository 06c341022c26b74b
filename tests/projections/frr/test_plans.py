"""FRR deficiency and insufficiency. The RTO's point 1 is $400, and EAST's is $500."""

import pytest

from tests.projections.frr_and_prd import frr_load, prd
from tests.projections.market import (
    DAY,
    award,
    dollars,
    event,
    load,
    on,
    pick,
    plant,
    price,
    rating,
    resource,
    sale,
)

POINTS = [
    *event("lda_defined", lda="RTO", vrr_point_1=400, cone=300),
    *event("lda_defined", lda="EAST", parent="RTO", vrr_point_1=500),
]
SHORE = event("zone_defined", zone="SHORE", lda="EAST")


def planned(name, party, mw, lda="RTO", **more):
    return [*resource(name, party, lda=lda), *rating(name, party, mw, frr_mw=mw, **more)]


def short_plan(party, mw, zone="WEST"):
    return event("frr_insufficiency_set", party=party, zone=zone, mw=mw)


def by_zone(market, item, day=DAY):
    rows = market.lines(day=day, item=item)
    return {f"{row['party']} {row['zone']}": float(row["amount"]) for row in rows if row["amount"]}


def test_zones_share_the_internal_and_other_shortages(market):
    market.open(
        POINTS,
        SHORE,
        planned("NEAR", "H", 50, "EAST", ucap_factor="0.8"),
        planned("FAR", "H", 100),
        frr_load("H", 100),
        frr_load("H", 60, "COAST", internal_mw=45),
        frr_load("H", 40, "SHORE", internal_mw=15),
        load("A", 30),
        load("B", 10, "COAST"),
    )
    # Inside EAST, 60 - 40 = 20 MW go 15 and 5. The other 200 - 140 - 20 = 40 go 20, 12 and 8.
    assert by_zone(market, "frr_deficiency_charge") == {
        "H WEST": -20 * 400,
        "H COAST": -27 * 500,
        "H SHORE": -13 * 500,
    }
    assert market.paid("frr_deficiency_credit") == dollars(A=21000, B=7000)
    assert "frr_deficiency" not in market.unbalanced()
    steps = {row["name"] for row in market.explain(day=DAY, party="H", zone="SHORE")}
    assert {"internal FRR shortage", "other FRR shortage", "FRR cover", "vrr_point_1"} <= steps


def test_the_shortage_follows_derates_joint_owners_and_prd(market):
    market.open(
        POINTS,
        planned("OWN", "H", 100),
        rating("OWN", "OTHER", 70, frr_mw=70),
        frr_load("H", 109),
        prd("H", 10, frr=True),
        rating("OWN", "H", 90, **on("2029-07-10", "2029-07-12")),
        sale("prd", "H", "J", 5, zone="WEST", frr=True, **on("2029-07-12", "2029-07-13")),
        fpr="0.9",
    )
    # 109 - 9 = 100 MW are covered, but for a derate of 10 MW and a sale worth 4.5 MW.
    days = {"09": 0, "10": 10, "12": 14.5, "13": 4.5, "14": 0}
    for day, mw in days.items():
        charged = by_zone(market, "frr_deficiency_charge", f"2029-07-{day}")
        assert charged == ({"H WEST": -400 * mw} if mw else {})
    assert market.paid("frr_deficiency_charge", year="2029/2030") == dollars(H=-400 * 39)


def test_through_2024_the_rate_is_on_the_ldas_weighted_price(market):
    market.open(
        price("IA1", "EAST", 30),
        plant("UNIT", "S", 30, lda="EAST", icap_mw=40),
        award("UNIT", "S", 10, "IA1"),
        frr_load("H", 5, "COAST"),
        year="2024/2025",
    )
    # 1.2 x (30 x 150 + 10 x 30) / 40 = 144
    assert market.paid("frr_deficiency_charge", "2024-07-01") == dollars(H=-720)


def test_a_participant_posts_the_warcp_and_its_credits(market):
    def rate(item, rate, **more):
        return event("rate_posted", item=item, rate=rate, **more)

    market.open(
        frr_load("H", 5),
        load("H", 20),
        rate("deficiency_charge", 50, lda="RTO"),
        rate("deficiency_charge", 100, lda="RTO", **on("2024-07-02")),
        rate("frr_deficiency_credit", "0.5"),
        rate("frr_insufficiency_credit", 2),
        year="2024/2025",
        scope="participant",
    )
    two_days = {"start": "2024-07-01", "end": "2024-07-02"}
    assert market.paid("frr_deficiency_charge", **two_days) == dollars(H=-300 - 600)
    assert market.paid("frr_deficiency_credit", "2024-07-01") == dollars(H=10)
    assert market.paid("frr_insufficiency_credit", "2024-07-01") == dollars(H=50)


def test_a_rate_is_missed_only_where_there_is_a_shortage(market):
    market.open(planned("OWN", "H", 100), frr_load("H", 100), frr_load("H", 101, **on(DAY)))
    assert "give vrr_point_1 in an lda_defined" in market.warned()
    assert "vrr_point_1" not in market.warned("2029-07-19")


def test_prd_with_no_fpr_leaves_the_charge_out(market):
    market.open(POINTS, frr_load("H", 100), prd("H", 10, frr=True))
    assert market.paid("frr_deficiency_charge") == {}
    assert "give fpr in a year_opened" in market.warned()


@pytest.mark.parametrize(
    ("year", "charged"),
    [(2024, {"H": -1200}), (2025, {}), (2028, {}), (2029, {"H": -1000})],
)
def test_the_insufficiency_rate_of_each_era(market, year, charged):
    market.open(POINTS, short_plan("H", 2, "COAST"), year=f"{year}/{year + 1}")
    assert market.paid("frr_insufficiency_charge", f"{year}-07-01") == charged


def test_each_payer_pays_all_the_others(market):
    market.open(
        POINTS,
        load("A", 50),
        load("H", 10, "COAST"),
        frr_load("H", 40),
        frr_load("I", 30),
        prd("I", 5, frr=True),
        short_plan("H", 9),
        short_plan("I", 1),
        fpr=1,
    )
    market.add(short_plan("H", 3))
    # H's $1,200 go 50 : 25 to A and I. I's $400 go 50 : 10 : 40 to A and H.
    assert by_zone(market, "frr_insufficiency_credit") == {
        "A WEST": 800 + 200,
        "H COAST": 40,
        "H WEST": 160,
        "I WEST": 400,
    }
    assert "frr_insufficiency" not in market.unbalanced()
    (own,) = market.lines(day=DAY, party="A", item="frr_insufficiency_credit")
    assert pick(own, "mw rate") == (50, 20)
    root, *steps = market.explain(day=DAY, party="A", item="frr_insufficiency_credit")
    assert root["amount"] == 1000
    assert "frr_insufficiency_set" in {step["event_type"] for step in steps}
