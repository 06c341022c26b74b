"""Doubtful readings settle as given, with one warning on the reports that rest on them."""

import pytest

from tests.projections.market import DAY, interval, load, on, plant, rating, resource, sale

POSTED = {"balancing_ratio": 1, "bonus_rate": 10}
G = plant("G", "A", 100)
SCHEDULED_DOWN = {"actual_mw": 0, "scheduled_mw": 0}


def count(word, report):
    return sum(word in warning for warning in report.warnings)


@pytest.mark.parametrize(
    ("more", "actual_mw", "warnings"),
    [
        ([], "125", 0),
        ([], "125.001", 1),
        (rating("G", "B", 100), 250, 0),
        (rating("G", "B", 100), 251, 1),
        (rating("G", "A", 100, unit_icap_mw=400), 500, 0),
        (rating("G", "A", 100, unit_icap_mw=400), 501, 1),
    ],
)
def test_a_reading_far_above_its_icap(market, more, actual_mw, warnings):
    starts = f"{DAY}T16:00", f"{DAY}T17:00", "2029-07-20T16:00"
    storm = [interval({"G": actual_mw, "WIND": 900}, start, **POSTED) for start in starts]
    market.open(G, resource("WIND", "A", "energy_only"), more, *storm, scope="participant")
    assert count("unit_icap_mw", market.statement(month="2029-07")) == warnings


@pytest.mark.parametrize(
    ("reading", "warnings"),
    [
        ({"actual_mw": 60, "scheduled_mw": 60}, 1),
        ({"actual_mw": 60, "scheduled_mw": 60, "excused_mw": 0}, 0),
        ({"actual_mw": 60, "scheduled_mw": 100}, 0),
        ({"actual_mw": 100, "scheduled_mw": 60}, 0),
        ({"actual_mw": 60}, 0),
    ],
)
def test_a_shortfall_while_scheduled_down(market, reading, warnings):
    market.open(G, interval({"G": reading}, **POSTED), scope="participant")
    assert count("excused_mw", market.statement(day=DAY)) == warnings


def test_it_is_on_each_report_until_it_is_corrected(market):
    market.open(G, interval({"G": SCHEDULED_DOWN}, **POSTED), scope="participant")
    reports = market.lines(day=DAY), market.performance(day=DAY), market.billing(month="2029-10")
    assert [count("excused_mw", report) for report in reports] == [1, 1, 1]
    replay = market.run("replay", "--strict")
    assert (replay.exit_code, "doubtful input" in replay.output) == (0, True)
    assert count("excused_mw", market.statement(month="2029-08")) == 0
    market.add(interval({"G": {"actual_mw": 0, "excused_mw": 100}}))
    assert count("excused_mw", market.statement(day=DAY)) == 0


@pytest.mark.parametrize(("scope", "told"), [("participant", "AC"), ("market", "ABC")])
def test_it_goes_to_those_whose_figures_rest_on_it(market, scope, told):
    sold = sale("auction_specific", "A", "C", 10, "G", auction="BRA")
    storm = interval({"G": 400, "H": 100}, **POSTED)
    market.open(G, plant("H", "B", 100), sold, load("L", 200), storm, scope=scope)
    reports = {party: market.statement(day=DAY, party=party) for party in "ABCL"}
    assert "".join(party for party in reports if count("unit_icap_mw", reports[party])) == told


def test_the_stop_loss_carries_it_to_later_days(market):
    # The limit is 12.5 hours of this outage.
    starts = [f"{DAY}T{hour:02}:00" for hour in range(12)]
    storm = [interval({"G": SCHEDULED_DOWN}, start, minutes=60, **POSTED) for start in starts]
    within = interval({"G": 0}, "2029-08-01T16:00", **POSTED)
    beyond = interval({"G": 0}, "2029-09-01T16:00", minutes=60, **POSTED)
    market.open(G, *storm, within, beyond, scope="participant")
    assert count("excused_mw", market.statement(month="2029-08")) == 0
    assert count("excused_mw", market.statement(month="2029-09")) == 1


def test_the_greater_of_rule_carries_it_to_earlier_days(market):
    derate = rating("G", "A", 99, **on("2029-07-10", "2029-07-20"))
    market.open(G, derate, interval({"G": SCHEDULED_DOWN}, **POSTED), scope="participant")
    assert count("excused_mw", market.statement(day="2029-07-11")) == 1
    assert count("excused_mw", market.statement(day="2029-07-09")) == 0


def test_a_file_in_kw_gets_one_warning_that_names_the_resources(market):
    storm = interval({"G": 90_000, "H": 80_000}, **POSTED)
    market.open(G, plant("H", "B", 100), storm, scope="participant")
    (everyones,), (own,) = (market.lines(day=DAY, party=party).warnings for party in (None, "B"))
    assert "G (first at 2029-07-18T16:00" in everyones and "H (first" in everyones
    assert "H (first" in own and "G (first" not in own
