"""Demand's netting, hours and partial dispatch. A MW short costs $365 in five minutes."""

from decimal import Decimal

import pytest

from tests.projections.market import DAY, award, interval, plant, rating, resource

POSTED = {"balancing_ratio": 1, "bonus_rate": 10}
MW = "expected_mw shortfall_mw bonus_mw"
NET = "shortfall_mw bonus_mw"


def demand(*names, party="A", mw=100, **more):
    return [each for name in names for each in plant(name, party, mw, "demand", **more)]


def test_a_net_shortfall_is_shared_by_shortfall_and_rounded(market):
    readings = {"D1": 90, "D2": 80, "D3": 120, "OTHER": 120}
    market.open(demand("D1", "D2", "D3"), demand("OTHER", party="B"), interval(readings))
    assert market.assessed(f"{NET} charge") == {
        "D1 A": (Decimal("3.333"), 0, Decimal("-1216.55")),  # 10 x 10 / 30
        "D2 A": (Decimal("6.667"), 0, Decimal("-2433.46")),
        "D3 A": (0, 0, 0),
        "OTHER B": (0, 20, 0),
    }
    assert market.paid("bonus_credit") == {"B": Decimal("3650.01")}


def test_the_ratio_counts_the_net_bonus(market):
    readings = {"D1": 90, "D2": 110, "D3": {"actual_mw": 125, "scheduled_mw": 120}, "G": 50}
    market.open(demand("D1", "D2", "D3"), plant("G", "B", 100), interval(readings))
    assert market.assessed(f"balancing_ratio {NET}") == {
        "D1 A": (Decimal("0.7"), 0, 0),  # (50 + 10 + 20 - 10) / 100
        "D2 A": (Decimal("0.7"), 0, Decimal("6.667")),
        "D3 A": (Decimal("0.7"), 0, Decimal("13.333")),
        "G B": (Decimal("0.7"), 20, 0),
    }


def test_only_assessed_demand_outside_aggregates_offsets(market):
    readings = {"D": 70, "MEMBER": 110, "FAR": 110, "EE": 110, "G": 110}
    readings["IDLE"] = {"actual_mw": 110, "dispatched": False}
    market.open(
        demand("D", "IDLE", lda="EAST"),
        demand("MEMBER", lda="EAST", aggregate="AGG"),
        demand("FAR"),
        plant("EE", "A", 100, "efficiency", "EAST"),
        plant("G", "A", 100, lda="EAST"),
        interval(readings, area="EAST", **POSTED),
    )
    expected = {"D A": (30, 0), "AGG A": (0, 10), "EE A": (0, 10), "G A": (0, 10)}
    assert market.assessed(NET) == expected


def test_each_joint_owner_nets_its_own_part(market):
    market.open(
        demand("JOINT", mw=60),
        rating("JOINT", "B", 40),
        award("JOINT", "B", 40),
        demand("OWN"),
        interval({"JOINT": 50, "OWN": 120}, **POSTED),
        scope="participant",
    )
    assert market.assessed(NET) == {"JOINT A": (10, 0), "JOINT B": (20, 0), "OWN A": (0, 0)}


def test_an_offset_covers_cp_before_base(market):
    market.open(
        plant("D", "A", 60, "demand", icap_mw=100),
        award("D", "A", 40, product="base"),
        demand("SPARE"),
        interval({"D": 50, "SPARE": 115}, minutes=60, **POSTED),
    )
    # 15 MW cover the 10 of CP and 5 of Base's 40, whose rate is $100 x 365 / 30.
    assert market.paid("non_performance_charge") == {"A": Decimal("-42583.33")}


@pytest.mark.parametrize(
    ("year", "start", "expected_mw"),
    [
        ("2026/2027", "2026-07-15T09:55", 0),
        ("2026/2027", "2026-07-15T10:00", 100),
        ("2026/2027", "2026-10-31T21:55", 100),  # already November in UTC
        ("2026/2027", "2026-07-15T22:00", 0),
        ("2026/2027", "2026-11-01T10:55Z", 0),  # 05:55, as the clocks have gone back
        ("2026/2027", "2026-11-01T11:00Z", 100),
        ("2026/2027", "2027-03-14T09:55Z", 0),
        ("2026/2027", "2027-03-14T10:00Z", 100),  # 06:00, as they have gone forward
        ("2026/2027", "2027-04-30T21:00", 0),
        ("2026/2027", "2027-05-01T06:00", 0),
        ("2026/2027", "2027-05-31T23:00", 0),
        ("2027/2028", "2027-06-01T00:00", 100),
    ],
)
def test_demands_hours(market, year, start, expected_mw):
    readings = {"D": 30, "EE": 30}
    efficiency = plant("EE", "B", 50, "efficiency")
    market.open(demand("D"), efficiency, interval(readings, start, **POSTED), year=year, fpr=1)
    assert market.assessed(MW, start[:10]) == {
        "D A": (100, 70, 0) if expected_mw else (0, 0, 30),
        "EE B": (50, 20, 0),
    }


def test_outside_its_hours_demand_needs_no_reading(market):
    night, noon = (
        interval({}, start, **POSTED) for start in ("2027-01-15T03:00", "2027-01-16T12:00")
    )
    market.open(demand("D"), night, noon, year="2026/2027", scope="participant")
    assert "no reading" not in market.warned("2027-01-15")
    assert "no reading" in market.warned("2027-01-16")


def test_base_demand_does_not_keep_cps_hours(market):
    market.open(
        plant("D", "A", 60, "demand", icap_mw=100),
        award("D", "A", 40, product="base_dr"),
        interval({"D": 10}, "2018-07-18T09:00", **POSTED),
        year="2018/2019",
    )
    assert market.assessed(MW, "2018-07-18") == {"D A": (40, 30, 0)}


def test_joint_owners_split_the_dispatched_mw_and_a_correction_keeps_them(market):
    market.open(
        demand("D", mw=75),
        rating("D", "B", 25),
        award("D", "B", 5),
        interval({"D": {"actual_mw": 99, "dispatched_mw": 40}}, **POSTED),
    )
    market.add(interval({"D": 24}))
    assert market.assessed(MW) == {"D A": (30, 12, 0), "D B": (5, 0, 1)}
    market.add(interval({"D": {"actual_mw": 24, "dispatched_mw": 0}}))
    assert market.assessed(MW) == {"D A": (0, 0, 18), "D B": (0, 0, 6)}


def test_an_aggregate_is_dispatched_for_as_much_as_its_members(market):
    members = [resource(name, "A", "demand", aggregate="AGG") for name in ("M1", "M2")]
    readings = {name: {"actual_mw": 10, "dispatched_mw": 15} for name in ("M1", "M2")}
    market.open(demand("AGG"), *members, interval(readings, **POSTED))
    assert market.assessed(MW) == {"AGG A": (30, 10, 0)}


def test_dispatched_mw_do_not_excuse_a_generator(market):
    reading = {"actual_mw": 40, "dispatched_mw": 40}
    market.open(plant("G", "A", 100), interval({"G": reading}, **POSTED))
    assert market.assessed(MW) == {"G A": (100, 60, 0)}
    assert "its dispatched_mw is not used" in market.warned()


def test_the_working_shows_the_netting(market):
    market.open(demand("D1", "D2"), interval({"D1": 70, "D2": 110}, **POSTED))
    words = "explain", "--day", DAY, "--party", "A", "--item", "non_performance_charge"
    working = market.run(*words).stdout
    assert (
        "share of the net shortfall MW (D1, A, 2029-07-18T16:00:00-04:00) = 20  [M18 8.6]"
        in working
    )
    assert "= max(30 + 0 - (10 + 0), 0)" in working
    assert "balancing" not in working
