"""Ways in which one resource's or day's events bear on another's, each held equal to the log."""

import pytest

from tests.ledger.results.comparing import contents, printed, without_results
from tests.projections.market import (
    DAY,
    WINTER_DAY,
    YEAR,
    award,
    event,
    interval,
    load,
    on,
    plant,
    rating,
    replace,
    resource,
    sale,
)


def assert_refreshed_as_in_full(market, change):
    market.refresh()
    market.add(change)
    market.refresh()
    cold = without_results(market)
    assert printed(market, "statement", year=YEAR) == printed(cold, "statement", year=YEAR)
    cold.refresh()
    assert contents(market) == contents(cold)


def assert_warm_equals_cold(market, **options):
    market.refresh()
    cold = without_results(market)
    assert printed(market, "statement", **options) == printed(cold, "statement", **options)


def test_an_aggregates_own_deficiency_lengthens_its_members_run(market):
    market.open(
        plant("M", "A", 100, aggregate="AGG"),
        plant("AGG", "A", 100),
        plant("H", "B", 200),
        load("L", 400),
        rating("M", "A", 90, **on("2029-07-09", "2029-08-31")),
        interval({"M": 0, "AGG": 100, "H": 200}, minutes=60),
    )
    assert_refreshed_as_in_full(market, rating("AGG", "A", 0, **on("2029-09-01", "2029-12-31")))


def test_a_base_stop_loss_counts_the_whole_years_credits(market):
    market.open(
        event("price_posted", auction="BRA", lda="RTO", price=1, product="base"),
        plant("G", "A", 100, product="base"),
        plant("H", "B", 100),
        load("L", 200),
        *(interval({"G": 0, "H": 200}, f"{DAY}T{hour:02}:00", minutes=60) for hour in range(12)),
    )
    sold = sale("cleared", "A", "B", 100, "G", auction="BRA", **on("2029-08-01", "2030-05-31"))
    assert_refreshed_as_in_full(market, sold)


def test_a_demand_test_rests_on_the_kind_of_the_commitments_moved_onto_it(market):
    summer = on("2029-06-01", "2029-09-30")
    market.open(
        resource("D", "A", "demand", zone="WEST"),
        rating("D", "A", 20, ucap_factor=1),
        resource("G", "A"),
        rating("G", "A", 100),
        award("G", "A", 10, season="summer"),
        award("G", "B", 10),
        rating("G", "B", 10),
        load("L", 20),
        replace("G", "A", 10, with_resource="D", **summer),
        event("demand_tested", resource="D", nominated_mw=10, actual_mw=0),
    )
    sold = sale("cleared", "B", "A", 10, "G", auction="BRA", **summer)
    assert_refreshed_as_in_full(market, sold)


@pytest.mark.parametrize("start", ["2029-06-01", "2029-09-01"])
def test_a_rating_gap_that_starts_within_a_partys_unrated_days(market, start):
    market.open(
        resource("G", "A"),
        rating("G", "A", 100, **on("2029-10-01", "2030-05-31")),
        resource("K", "B"),
        award("K", "B", 10),
        load("L", 10),
        sale("cleared", "B", "A", 10, "K", auction="BRA", **on("2029-08-01", "2029-09-30")),
    )
    assert_warm_equals_cold(market, **on(start, "2029-10-31"))


def test_a_doubtful_reading_and_a_party_that_is_assessed_only_in_a_later_storm(market):
    market.open(
        plant("G", "A", 100),
        plant("H", "B", 100),
        load("L", 200),
        interval({"G": 90_000, "H": 100}),
        sale("available", "B", "L", 10, "H", **on(WINTER_DAY)),
        interval({"G": 100, "H": 100}, f"{WINTER_DAY}T08:00"),
    )
    assert market.statement(month="2029-07", party="A").warnings
    assert_warm_equals_cold(market, month="2029-07", party="L")


def test_own_load_beside_imported_load_that_holds_for_part_of_the_year(market):
    market.open(
        plant("G", "A", 100),
        load("ALL", 90, imported=True, **on("2029-06-01", "2029-08-31")),
        load("L", 10),
    )
    assert_warm_equals_cold(market, month="2029-10")


@pytest.mark.parametrize("end", [DAY, "2030-05-31"])
def test_a_load_that_starts_on_a_day_that_is_priced_first_for_a_prd_test(market, end):
    prd = {"party": "L", "zone": "WEST"}
    market.open(
        plant("G", "A", 100),
        load("L", 100),
        load("M", 7, **on(DAY, end)),
        event("zonal_price_posted", zone="WEST", stage="final", scaling_factor=1),
        event("prd_committed", auction="BRA", mw=10, **prd),
        event("prd_tested", day=DAY, nominated_mw=10, actual_mw=0, **prd),
        fpr=1,
    )
    assert_warm_equals_cold(market, month="2029-07")
