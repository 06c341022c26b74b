"""What counts as a commitment, and whose a reading is. A MW short costs $365 in five minutes."""

from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    interval,
    on,
    pick,
    plant,
    rating,
    replace,
    resource,
    sale,
)

POSTED = {"balancing_ratio": 1, "bonus_rate": 10}
MW = "expected_mw shortfall_mw bonus_mw"
PARTS = "shortfall_mw frr_shortfall_mw bonus_mw frr_bonus_mw"


def with_frr(name, party, rpm_mw, frr_mw, kind="generation", **more):
    icap_mw = rpm_mw + frr_mw
    return plant(name, party, rpm_mw, kind, **more) + rating(name, party, icap_mw, frr_mw=frr_mw)


def test_only_the_rpm_part_pays_or_shares_the_pot(market):
    market.open(
        with_frr("SHORT", "A", 100, 200),
        with_frr("LONG", "B", 30, 60),
        with_frr("ALL-FRR", "C", 0, 100),
        plant("RPM", "D", 110),
        interval({"SHORT": 50, "LONG": 85, "ALL-FRR": 70, "RPM": 95}),
    )
    # The ratio is 300 / 600. A third of 100 MW pays $12,166.67, shared as 40 / 3 to 40.
    third = Decimal("33.333333")
    assert market.assessed(f"{PARTS} charge credit") == {
        "SHORT A": (third, Decimal("66.666667"), 0, 0, Decimal("-12166.67"), 0),
        "LONG B": (0, 0, Decimal("13.333333"), Decimal("26.666667"), 0, Decimal("3041.67")),
        "ALL-FRR C": (0, 0, 0, 20, 0, 0),
        "RPM D": (0, 0, 40, 0, 0, Decimal("9125.00")),
    }


def test_frr_mw_take_the_factor_and_stay_out_of_the_stop_loss(market):
    hours = [interval({"G": 0}, f"{DAY}T{h:02}:00", minutes=60, **POSTED) for h in range(24)]
    rated = rating("G", "A", 100, frr_mw=75, ucap_factor="0.8")
    market.open(plant("G", "A", 20), rated, *hours, scope="participant")
    (row,) = market.performance(day=DAY, by="resource")
    limit = Decimal("1.5") * 100 * 365 * 20
    assert pick(row, "shortfall_mwh frr_shortfall_mwh charge") == (24 * 20, 24 * 60, -limit)


def test_demand_is_netted_before_its_frr_part_is_set_aside(market):
    market.open(
        with_frr("D", "A", 25, 75, "demand"),
        plant("SPARE", "A", 100, "demand"),
        interval({"D": 40, "SPARE": 120}, **POSTED),
    )
    assert market.assessed(PARTS) == {"D A": (10, 30, 0, 0), "SPARE A": (0, 0, 0, 0)}


def test_an_aggregates_frr_part_goes_by_the_members_assessed(market):
    market.open(
        with_frr("NEAR", "A", 30, 10, lda="EAST", aggregate="AGG"),
        plant("FAR", "A", 60, aggregate="AGG"),
        interval({"NEAR": 20, "FAR": 60}, **POSTED),
        interval({"NEAR": 20}, f"{DAY}T17:00", area="EAST", **POSTED),
    )
    rows = market.performance(day=DAY)
    assert [pick(row, PARTS) for row in rows] == [(18, 2, 0, 0), (15, 5, 0, 0)]


@pytest.mark.parametrize("kind", ["import", "energy_only"])
def test_a_resource_is_generation_on_the_days_when_it_is_committed(market, kind):
    readings = {"X": -10, "G": 100}
    market.open(
        plant("X", "A", 100, kind, "EAST", season="summer"),
        plant("G", "B", 100, lda="EAST"),
        interval(readings, area="EAST"),
        interval(readings | {"X": 10}, f"{WINTER_DAY}T08:00", area="EAST"),
    )
    assert market.assessed(MW) == {"X A": (50, 50, 0), "G B": (50, 0, 50)}
    assert market.assessed(MW, WINTER_DAY).get("X A") == (None if kind == "import" else (0, 0, 10))


@pytest.mark.parametrize(("first", "shortfall_mw"), [(2019, 0), (2020, 100)])
def test_annual_means_cp_once_that_is_the_only_product(market, first, shortfall_mw):
    day, year = f"{first}-07-18", f"{first}/{first + 1}"
    unit = plant("G", "A", 100, product="annual")
    market.open(unit, interval({"G": 0}, f"{day}T16:00", **POSTED), year=year)
    assert market.assessed(MW, day) == {"G A": (100, shortfall_mw, 0)}


@pytest.mark.parametrize(("first", "warnings"), [(2027, 0), (2028, 1)])
def test_a_must_run_unit_is_not_assessed(market, first, warnings):
    day = f"{first}-07-18"
    market.open(
        plant("RMR", "A", 100),
        resource("RMR", "A", must_run=True),
        plant("G", "B", 100),
        interval({"RMR": 120, "G": 40}, f"{day}T16:00"),
        interval({"G": 40}, f"{day}T17:00"),
        year=f"{first}/{first + 1}",
    )
    assert market.assessed(f"balancing_ratio {MW}", day) == {"G B": (Decimal("0.4"), 40, 0, 0)}
    assert market.warned(day).count("RMR") == warnings


@pytest.mark.parametrize(
    ("in_service", "readings", "actual_mw"),
    [(None, {}, 100), ("2029-07-17", {}, 100), (DAY, {}, 0), (DAY, {"Q": 70}, 70)],
)
def test_a_qtu_needs_no_reading(market, in_service, readings, actual_mw):
    market.open(
        plant("Q", "A", 100, "qtu", "EAST"),
        resource("Q", "A", "qtu", "EAST", in_service=in_service),
        interval(readings, area="EAST", **POSTED),
    )
    assert market.assessed("actual_mw shortfall_mw") == {"Q A": (actual_mw, 100 - actual_mw)}
    assert "no reading" not in market.warned()


def test_a_qtu_performs_its_cleared_mw_whatever_is_replaced(market):
    market.open(
        plant("Q", "A", 100, "qtu", "EAST"),
        plant("G", "A", 0, lda="EAST", icap_mw=30),
        replace("Q", "A", 30, with_resource="G"),
        interval({"G": 30}, area="EAST", **POSTED),
    )
    assert market.assessed(MW)["Q A"] == (70, 0, 30)


def test_owners_outside_the_ledger_take_their_share_of_every_figure(market):
    reading = {"actual_mw": 600, "excused_mw": 100, "scheduled_mw": 500}
    market.open(
        plant("G", "A", 200),
        rating("G", "A", 250, unit_icap_mw=1000),
        sale("available", "A", "B", 50, "G"),
        interval({"G": reading}, **POSTED),
        scope="participant",
    )
    assert market.assessed(f"actual_mw excused_mw {MW}") == {
        "G A": (120, 20, 200, 60, 0),
        "G B": (30, 5, 0, 0, 25),
    }


@pytest.mark.parametrize(("icap_mw", "actual_mw"), [(400, 100), (0, 0)])
def test_an_owners_share_is_from_none_to_all(market, icap_mw, actual_mw):
    market.open(
        resource("G", "A"),
        award("G", "A", 100),
        rating("G", "A", 100, unit_icap_mw=200),
        rating("G", "A", icap_mw, **on(DAY)),
        interval({"G": 100}, **POSTED),
    )
    assert market.assessed("actual_mw") == {"G A": (actual_mw,)}


def test_unrated_efficiency_is_expected_at_the_fpr(market):
    unrated = resource("EE", "A", "efficiency") + award("EE", "A", 110)
    market.open(unrated, interval({"EE": 90}, **POSTED), fpr="1.1")
    assert market.assessed(MW) == {"EE A": (100, 10, 0)}
