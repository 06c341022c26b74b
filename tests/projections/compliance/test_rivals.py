"""A MW short for one five-minute interval costs $365, and a MW of any rival $120 a day."""

from collections import Counter
from datetime import date

import pytest

from tests.projections.compliance.results import daily, failed, rated_at
from tests.projections.market import DAY, dollars, interval, load, on, plant, rating

NON_PERFORMANCE, DEFICIENCY = "non_performance_charge", "deficiency_charge"
RATING, OPERATIONAL = "rating_test_charge", "operational_test_charge"
BASE = [*plant("G", "A", 100), *plant("SPARE", "B", 0, icap_mw=10), *load("L", 100)]
ORDER = "which is compared first"


def short(mw, day=DAY):
    return interval({"G": 100 - mw, "SPARE": 10}, f"{day}T16:00", balancing_ratio=1)


def short_until(day, mw=1):
    """From July 10."""
    failing = rated_at("G", "summer", 100 - mw, start="2029-07-10")
    return [*failing, *rated_at("G", "summer", 100, start=day)]


def charges(market):
    rows = market.statement(year="2029/2030", party="A")
    return {row["item"]: row["amount"] for row in rows if row["item"].endswith("charge")}


@pytest.mark.parametrize(
    ("mw", "paid"), [(3, {RATING: -1200}), (4, {NON_PERFORMANCE: -1460})], ids=["rival", "storm"]
)
def test_the_smaller_total_is_waived_before_the_pots_are_shared(market, mw, paid):
    market.open(BASE, short_until("2029-07-20"), short(mw))
    assert charges(market) == paid
    assert market.paid("bonus_credit").get("B", 0) == -paid.get(NON_PERFORMANCE, 0)
    assert market.paid("rating_test_credit", "2029-07-10").get("L", 0) * 10 == -paid.get(RATING, 0)
    (row,) = market.performance(day=DAY, party="A", by="resource")
    assert (row["waived"], row["deficiency_waived"]) == (1095 if mw == 3 else 0, 0)
    assert not market.warned()


def test_a_tie_waives_the_rival(market):
    market.open(BASE, failed("G", DAY, share="0.73"), short(24))
    assert charges(market) == {NON_PERFORMANCE: -8760}


def test_a_run_ends_with_the_season(market):
    market.open(BASE, rated_at("G", "summer", 99), short(100))
    assert charges(market) == {NON_PERFORMANCE: -36500, RATING: -31 * 120}


def test_days_that_the_operational_test_takes_do_not_break_a_rating_run(market):
    market.open(BASE, short_until("2029-07-20"), failed("G", "2029-07-12"), short(3))
    # Nine days of $120 against $1,095. The failure's own day has no emergency.
    assert charges(market) == {NON_PERFORMANCE: -1095, OPERATIONAL: -12000}


def test_rivals_are_never_added_together(market):
    derate = rating("G", "A", 99, **on("2029-07-10", "2029-07-19"))
    market.open(BASE, derate, short_until("2029-07-20", 2), short(4))
    assert charges(market) == {NON_PERFORMANCE: -1460}
    assert ORDER not in market.warned()


def test_a_waiver_is_final_and_an_order_that_matters_is_doubtful(market):
    derate = rating("G", "A", 99, **on("2029-07-17", DAY))
    market.open(BASE, derate, short_until("2029-07-30", 2), short(4))
    # $240 of deficiency loses to $1,460, which loses to 18 days of 2 MW and 2 days of 1 MW.
    assert charges(market) == {RATING: -38 * 120}
    assert ORDER in market.warned("2029-07-17")
    assert not market.statement(day=DAY, party="B").warnings


def test_charges_waived_by_one_rival_do_not_count_against_the_next(market):
    second = short(2, "2029-07-11")
    market.open(BASE, failed("G", DAY), short_until("2029-07-20"), short(50), second)
    assert charges(market) == {NON_PERFORMANCE: -(18250 + 730)}
    market.add(failed("G", "2029-07-19"))
    # The failure's $24,000 beats $18,250. That leaves $730 against eight days of $120.
    assert charges(market) == {OPERATIONAL: -24000, RATING: -960}
    assert daily(market, NON_PERFORMANCE, "A", "2029-07-11") == [0]


def test_an_aggregates_members_count_together(market):
    members = plant("G", "A", 50, aggregate="BOTH"), plant("H", "A", 50, aggregate="BOTH")
    failures = failed("G", "2029-07-17", share="0.1"), failed("H", DAY, share="0.1")
    market.open(*members, *failures, interval({"G": 50, "H": 47}, balancing_ratio=1))
    assert charges(market) == {OPERATIONAL: -1200}
    assert market.paid(OPERATIONAL) == dollars(A=-600)


def test_each_day_alone_agrees_with_the_month(market):
    derate = rating("G", "A", 90, **on("2029-07-08", "2029-07-11"))
    storms = short(12, "2029-07-11"), short(9)
    market.open(BASE, derate, short_until("2029-07-20", 2), failed("G", "2029-07-14"), *storms)
    whole = Counter(
        (row["day"], row["party"], row["item"], row["amount"])
        for row in market.lines(start="2029-07-07", end="2029-07-20")
    )
    alone = Counter(
        (row["day"], row["party"], row["item"], row["amount"])
        for number in range(7, 21)
        for party in "ABL"
        for row in market.lines(day=date(2029, 7, number), party=party)
    )
    assert alone == whole


def test_a_waived_test_charge_shows_both_totals(market):
    market.open(BASE, short_until("2029-07-20"), short(4))
    steps = market.explain(day="2029-07-10", party="A", item=RATING)
    values = {step["name"]: step["value"] for step in steps}
    assert values["rating test charges"] == 1200 and values["non-performance charges"] == 1460
