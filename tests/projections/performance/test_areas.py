"""Emergencies in several areas, and aggregates that span LDAs."""

from decimal import Decimal

import pytest

from tests.projections.market import DAY, event, interval, pick, plant, resource

POSTED = {"balancing_ratio": 1, "bonus_rate": 0}
NESTED = event("lda_defined", lda="CITY", parent="EAST", net_cone=1080)
SIBLING = event("lda_defined", lda="NORTH", parent="RTO")
DAY_2024 = "2024-07-18"


def in_zone(name, party, zone):
    return plant(name, party, 100) + resource(name, party, zone=zone)


def test_ldas_and_zones_make_one_emergency(market):
    market.open(
        NESTED,
        plant("IN-LDA", "A", 100, lda="CITY"),
        in_zone("IN-ZONE", "B", "WEST"),
        plant("OUTSIDE", "C", 100),
        plant("Q", "C", 10, "qtu", "EAST"),
        resource("IMPORT", "C", "import", "EAST"),
        interval({"IN-LDA": 20, "IN-ZONE": 100, "OUTSIDE": 0, "IMPORT": 50}, areas="WEST+EAST"),
    )
    assert market.assessed("area balancing_ratio charge credit") == {
        "IN-LDA A": ("EAST+WEST", Decimal("0.6"), -40 * 365, 0),
        "IN-ZONE B": ("EAST+WEST", Decimal("0.6"), 0, 40 * 365),
    }


def test_a_resource_in_two_of_the_areas_counts_once(market):
    market.open(NESTED, plant("G", "A", 100, lda="CITY"))
    market.add(interval({"G": 90}, areas=["EAST", "CITY", "COAST"], **POSTED))
    assert market.paid("non_performance_charge") == {"A": -3650}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"areas": ["EAST", "WEST"]}, {"areas": ["WEST", "EAST"]}),
        ({"area": "EAST"}, {"areas": ["EAST"]}),
    ],
)
def test_the_same_areas_correct_an_interval(market, first, second):
    market.open(plant("G", "A", 100, lda="EAST"), interval({"G": 0}, **first, **POSTED))
    market.add(interval({"G": 90}, **second))
    assert market.paid("non_performance_charge") == {"A": -3650}


@pytest.mark.parametrize(
    ("areas", "words"),
    [
        ({"area": "RTO", "areas": ["EAST"]}, "cannot be given with area"),
        ({"areas": []}, "is not a list of LDAs or zones"),
        ({"areas": "EAST+"}, "has a name that is empty"),
    ],
)
def test_bad_areas_are_refused(market, areas, words):
    assert words in market.open().refusal(interval({}, **areas))


@pytest.mark.parametrize(
    "other",
    [{}, {"area": "CITY"}, {"areas": ["COAST"]}, {"areas": ["WEST"]}, {"area": "NORTH"}],
    ids=["the RTO", "a nested LDA", "a zone in the LDA", "the same zone", "a resource in both"],
)
def test_no_place_is_in_two_emergencies_at_once(market, other):
    straddler = resource("G", "A", lda="NORTH", zone="WEST")
    market.open(NESTED, SIBLING, straddler, interval({}, areas=["EAST", "WEST"]))
    assert "in EAST+WEST" in market.refusal(interval({}, **other))


def test_separate_places_may_have_emergencies_at_once(market):
    market.open(SIBLING, plant("G", "A", 100, lda="NORTH"), interval({}, areas=["EAST", "WEST"]))
    market.add(interval({"G": 90}, area="NORTH", **POSTED))
    assert market.paid("non_performance_charge") == {"A": -3650}


def members(**ldas):
    return [
        x for name, lda in ldas.items() for x in plant(name, "A", 100, lda=lda, aggregate="AGG")
    ]


def test_an_aggregates_rate_is_weighted_by_its_members_shortfalls(market):
    readings = {"W": 70, "E": 90, "C": 120}
    market.open(
        NESTED,
        members(W="RTO", E="EAST", C="CITY"),
        interval(readings, f"{DAY_2024}T16:00", **POSTED),
        interval(readings | {"C": 95}, f"{DAY_2024}T17:00", area="EAST", **POSTED),
        year="2024/2025",
    )
    # In five minutes a MW costs $365 in the RTO, $730 in EAST and $1,095 in CITY.
    assert [pick(row, "shortfall_mw charge") for row in market.performance(day=DAY_2024)] == [
        (20, -20 * Decimal(30 * 365 + 10 * 730) / 40),
        (15, -(10 * 730 + 5 * 1095)),
    ]


@pytest.mark.parametrize(("other", "net_cone"), [("CITY", 1080), ("EAST", 720), ("NORTH", 360)])
def test_an_aggregates_stop_loss_is_that_of_the_lda_that_holds_it(market, other, net_cone):
    storm = interval({"X": 100, "Y": 100}, f"{DAY_2024}T16:00", **POSTED)
    market.open(NESTED, SIBLING, members(X="CITY", Y=other), storm, year="2024/2025")
    (row,) = market.performance(day=DAY_2024, by="resource")
    assert row["stop_loss_left"] == Decimal("1.5") * 365 * 200 * net_cone


def test_an_aggregate_with_its_own_award_is_not_assessed_in_part(market):
    market.open(
        plant("AGG", "A", 100),
        resource("NEAR", "A", lda="EAST", aggregate="AGG"),
        resource("FAR", "A", aggregate="AGG"),
        interval({"NEAR": 40, "FAR": 0}, area="EAST", balancing_ratio=1, bonus_rate=10),
    )
    assert market.paid("bonus_credit", DAY) == {}
    assert "put its awards on its members" in market.warned()


def test_a_later_registration_that_puts_a_resource_in_two_emergencies_is_found(market):
    market.open(
        plant("G", "A", 100, lda="EAST"),
        in_zone("H", "B", "WEST"),
        interval({"G": 90}, area="EAST", minutes=10, **POSTED),
        interval({"G": 90, "H": 100}, f"{DAY}T16:05", areas="WEST", **POSTED),
        interval({"G": 90}, f"{DAY}T16:10", area="EAST", **POSTED),
    )
    assert market.performance(day=DAY).warnings == []
    market.add(resource("G", "A", lda="EAST", zone="WEST"))
    [warning] = market.performance(day=DAY).warnings
    assert warning.startswith("G is inside two emergencies at once")
    assert "first at 2029-07-18T16:05" in warning
