"""What delivering nothing would cost."""

from decimal import Decimal

import pytest

from ledger import Ledger, LedgerError
from tests.ledger.queries.unit import (
    ALL_YEAR,
    RATE,
    STOP_LOSS_PER_MW,
    YEAR,
    committed,
    derate,
    idle_hour,
    ledger_of,
    market,
    one_unit,
    registered,
)
from tests.support import run

HOURLY, LIMIT = 450 * RATE, 500 * STOP_LOSS_PER_MW  # at a ratio of 0.9: 50 hours


def exposure(book, day="2027-02-01", hours=10, ratio="0.9", **options):
    return book.exposure(day=day, hours=hours, ratio=ratio, **options)


def figures(row):
    return row["charge_per_hour"], row["charge"], row["stop_loss_left"], row["hours_to_stop_loss"]


@pytest.mark.parametrize("day", ["2026-06-01", "2026-11-01", "2027-03-14", "2027-05-31"])
@pytest.mark.parametrize("hours", ["0.25", "2.5", "30", "60"])
def test_every_hour_is_on_the_days_own_terms(day, hours, tmp_path):
    book = one_unit(tmp_path)
    stored = book.path.read_bytes()
    report = exposure(book, day, hours)
    (row,) = report
    assert figures(row) == (HOURLY, -min(Decimal(hours) * HOURLY, LIMIT), LIMIT, 50)
    assert (row["committed_mw"], row["year_change"], report.warnings) == (500, row["charge"], [])
    assert book.path.read_bytes() == stored


def test_more_hours_than_a_day_has_starts_for(tmp_path):
    book = one_unit(tmp_path)
    assert [row["charge"] for row in exposure(book, hours=8760)] == [-LIMIT]
    with pytest.raises(LedgerError, match="at most 900"):
        exposure(book, hours=8760, ratio="0.01")


@pytest.mark.parametrize("start", ["01-15T08:00", "02-01T06:00", "02-01T06:10", "02-01T23:00"])
def test_real_intervals_up_to_the_days_end_have_used_the_stop_loss(start, tmp_path):
    (row,) = exposure(one_unit(tmp_path, idle_hour(f"2027-{start}")), hours=60)
    assert figures(row) == (HOURLY, HOURLY - LIMIT, LIMIT - HOURLY, 49)


def test_a_later_emergency_is_then_charged_less(tmp_path):
    report = exposure(one_unit(tmp_path, idle_hour("2027-03-01T08:00")), hours=60)
    assert [(row["charge"], row["year_change"]) for row in report] == [(-LIMIT, HOURLY - LIMIT)]
    assert "G1" in report.summary[0][1]


def test_the_greater_of_rule_waives_the_deficiency(tmp_path):
    (row,) = exposure(one_unit(tmp_path, derate(400)), "2026-07-10")
    assert (row["charge"], row["year_change"]) == (-10 * HOURLY, 100 * 360 * 31 - 10 * HOURLY)


def test_the_scale_cuts_the_charge_and_not_the_hours(tmp_path):
    (row,) = exposure(one_unit(tmp_path, rules={"performance_charge_scale": "0.5"}), hours=60)
    assert figures(row) == (HOURLY / 2, -LIMIT / 2, LIMIT, 50)


def test_a_monthly_stop_loss_binds_first(tmp_path):
    (row,) = exposure(one_unit(tmp_path, rules={"monthly_stop_loss": "0.3"}), hours=60)
    assert figures(row) == (HOURLY, -LIMIT / 5, LIMIT / 5, 10)


def test_owners_aggregates_and_demand(tmp_path):
    book = ledger_of(
        tmp_path,
        *market(),
        *(registered(), *committed(mw=300), *committed(party="BIRCH", mw=200)),
        *(registered("WIND", aggregate="PAIR"), *committed("WIND", mw=30)),
        *(registered("SUN", aggregate="PAIR"), *committed("SUN", mw=10)),
        *(registered("DR", kind="demand"), *committed("DR", mw=20)),
        derate(20, resource="DR", ucap_factor=1, **ALL_YEAR),
        registered("UNCOMMITTED"),
    )
    report = exposure(book, hours=20, ratio="0.5")
    assert {(row["resource"], row["party"]): row["charge"] for row in report} == {
        ("DR", "ALDER"): -20 * RATE * 20,  # whatever the ratio, and past demand's 15 hours
        ("G1", "ALDER"): -150 * RATE * 20,
        ("G1", "BIRCH"): -100 * RATE * 20,
        ("PAIR", "ALDER"): -20 * RATE * 20,
    }
    assert report.warnings == []
    assert [row["resource"] for row in exposure(book, resource="SUN")] == ["PAIR"]
    assert [row["committed_mw"] for row in exposure(book, party="BIRCH")] == [200]


def test_base_is_charged_only_in_summer_and_up_to_its_revenue(tmp_path):
    year = {"delivery_year": "2018/2019"}
    rating, award = committed(mw=100, product="base", price=60, **year)
    rating |= {"start": "2018-06-01", "end": "2019-05-31"}
    book = ledger_of(tmp_path, *(each | year for each in market()), registered(), rating, award)
    (summer,), (winter,) = (exposure(book, day, 40, 1) for day in ("2018-07-01", "2019-01-10"))
    assert figures(summer) == (100 * 730, -100 * 60 * 365, 100 * 60 * 365, 30)
    assert figures(winter) == (0, 0, None, None)


def test_a_partys_prd_shares_one_stop_loss(tmp_path):
    zones = [{"type": "zone_defined", "zone": zone, "lda": "RTO", **YEAR} for zone in "AB"]
    prd = [
        {"type": "prd_committed", "party": "P", "zone": zone, "mw": 10, "auction": "BRA", **YEAR}
        for zone in "AB"
    ]
    first, second = exposure(ledger_of(tmp_path, *market(fpr=1), *zones, *prd))
    assert figures(first) == (10 * RATE, -100 * RATE, 20 * STOP_LOSS_PER_MW, 45)
    assert (second["zone"], *figures(second)) == ("B", 10 * RATE, -100 * RATE, None, 45)


def test_an_area_leaves_out_those_outside_it(tmp_path):
    east = {"type": "lda_defined", "lda": "EAST", "parent": "RTO", **YEAR}
    book = one_unit(tmp_path, east, registered("G2", lda="EAST"), *committed("G2", price=300))
    assert [row["resource"] for row in exposure(book, area="east")] == ["G2"]


def test_a_missing_net_cone_gives_no_figure(tmp_path):
    opened, lda, price = market()
    del lda["net_cone"]
    report = exposure(ledger_of(tmp_path, opened, lda, price, registered(), *committed()))
    assert [figures(row) for row in report] == [(None,) * 4]
    assert "no Net CONE" in report.warnings[0]


def test_it_follows_a_what_if_and_a_position_in_the_log(tmp_path):
    book, storm = one_unit(tmp_path), [idle_hour("2027-01-15T08:00")]
    assert [row["hours_to_stop_loss"] for row in exposure(book, with_events=storm)] == [49]
    book.append(storm)
    assert [row["hours_to_stop_loss"] for row in exposure(book, seq=6)] == [50]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"hours": 0}, "--hours"),
        ({"hours": "0.001"}, "whole number of minutes"),
        ({"ratio": "90"}, "--ratio"),
        ({"ratio": 0.9}, "--ratio"),
        ({"day": "2027-06-01"}, "2027/2028 is not open"),
        ({"area": "MARS"}, "not an LDA"),
        ({"party": "ALDR"}, "ALDER"),
    ],
)
def test_refusals(options, words, tmp_path):
    with pytest.raises(LedgerError, match=words):
        exposure(one_unit(tmp_path), **options)


def test_the_synthetic_market_gives_no_warning(tmp_path):
    run("demo", db=tmp_path / "demo.db")
    report = exposure(Ledger(tmp_path / "demo.db"), "2030-02-01")
    assert "HYBRID-1" in {row["resource"] for row in report}  # tested as DER, and not registered
    assert report.warnings == []
