"""A refresh settles what new events can touch, and leaves the file as a full one would."""

import json
from decimal import Decimal

import pytest

from events.calendar import DeliveryYear
from ledger.store import open_log
from projections.core.in_force import EventsInForce
from projections.reach import LOAD_ITEMS
from projections.settlement import Settlement
from tests.ledger.results.comparing import contents, printed, without_results
from tests.projections.market import (
    DAY,
    WINTER_DAY,
    YEAR,
    event,
    interval,
    load,
    on,
    plant,
    rating,
    void,
)

WHOLE_YEAR = ["2029-06-01 to 2030-05-31"]


@pytest.fixture
def stormy(market):
    """G does nothing in an hour of July's emergency, and is deficient in the ten days up to it."""
    market.open(
        plant("G", "A", 100),
        plant("H", "B", 100),
        load("L", 200),
        rating("G", "A", 90, id="derate", **on("2029-07-09", DAY)),
        interval({"G": 0, "H": 100}, minutes=60),
    )
    market.refresh()
    return market


def settled(ledger):
    days = list(map(str, ledger.refresh().settled))
    rebuilt = without_results(ledger)
    rebuilt.refresh()
    assert contents(ledger) == contents(rebuilt)
    return days


@pytest.mark.parametrize(
    ("change", "days"),
    [
        (load("L", 150, **on("2029-07-17", "2029-08-02")), ["2029-07-17 to 2029-08-02"]),
        (load("M", 5, **on("2029-06-03")) + load("M", 5, **on(DAY)), ["2029-06-03", DAY]),
        (rating("H", "B", 70, **on("2029-08-01", "2029-08-09")), ["2029-08-01 to 2029-08-09"]),
        (rating("H", "B", 70, **on("2029-07-30")), WHOLE_YEAR),  # in the stop-loss's month
        (void("derate"), WHOLE_YEAR),
        (event("credit_posted", party="P", label="ILR", amount=1), WHOLE_YEAR),
        (event("invoice_received", party="L", month="2029-07", item="ctr_credit", amount=1), []),
    ],
)
def test_the_days_that_a_change_settles(stormy, change, days):
    stormy.add(change)
    assert settled(stormy) == days


def test_a_later_derate_reaches_back_by_the_greater_of_rule(stormy, settled_windows):
    # 10 MW x $120 is $1,200 a day. The hour is 50 MW short (a ratio of 0.5) at $4,380: $219,000.
    stormy.add(rating("G", "A", 90, **on("2029-07-19", "2029-12-31")))  # 176 days: $211,200
    stormy.refresh()
    assert stormy.paid("deficiency_charge", "2029-07-09") == {}
    stormy.add(rating("G", "A", 90, **on("2030-01-01", "2030-01-07")))  # 183 days: $219,600
    assert settled(stormy) == WHOLE_YEAR
    settled_windows.clear()
    assert stormy.paid("deficiency_charge", "2029-07-09") == {"A": Decimal(-1200)}
    assert stormy.paid("non_performance_charge") == {}
    assert settled_windows == []


def test_an_obligation_on_the_day_of_a_failed_prd_test_settles_the_year(demo):
    tests = (json.loads(row["payload"]) for row in demo.log(type="prd_tested"))
    day = next(t["day"] for t in tests if Decimal(t["actual_mw"]) < Decimal(t["nominated_mw"]))
    zone = next(iter(demo.prices(day=day)))["zone"]
    demo.append(load("LOAD-1", 7, zone, **on(day)))
    assert settled(demo) == WHOLE_YEAR


def test_but_not_if_the_test_is_charged_at_a_posted_price(market):
    prd = {"party": "L", "zone": "WEST"}
    market.open(
        plant("G", "A", 100),
        load("L", 100),
        event("zonal_price_posted", zone="WEST", stage="final", price=100, scaling_factor=1),
        event("prd_committed", auction="BRA", mw=10, **prd),
        event("prd_tested", day=DAY, nominated_mw=10, actual_mw=0, **prd),
        fpr=1,
    )
    market.refresh()
    market.add(load("M", 7, **on(DAY)))
    assert settled(market) == [DAY]
    assert market.paid("prd_test_charge", WINTER_DAY) == {"L": -1200}  # 10 MW x ($100 + $20)


def test_other_years_are_left_alone_and_one_that_is_voided_goes(stormy):
    stormy.append(event("year_opened", id="next", delivery_year="2030/2031", scope="participant"))
    assert settled(stormy) == ["2030-06-01 to 2031-05-31"]
    stormy.void("next")
    assert settled(stormy) == []


@pytest.mark.parametrize(
    "days",
    [{"year": YEAR}, {"month": "2029-09"}, {"month": "2029-10"}, on("2029-09-09", "2029-09-12")],
)
def test_a_gap_is_warned_of_as_each_window_sees_it(market, days, settled_windows):
    market.open(
        plant("G", "A", 100),
        load("L", 100),
        load("M", 5, **on("2029-09-01", "2029-09-10")),
        load("m", 5, **on("2029-10-01", "2029-10-10")),
        event("resource_registered", resource="H", party="B", kind="generation", lda="RTO"),
        rating("H", "B", 10, **on("2029-06-01", "2029-09-10")),
    )
    market.refresh()
    settled_windows.clear()
    warm = printed(market, "statement", **days)
    assert settled_windows == []
    assert warm[1]
    assert warm == printed(without_results(market), "statement", **days)


def test_closed_months_need_no_settling_unless_they_are_reached(stormy, settled_windows):
    for month in "2029-06", "2029-07":
        stormy.add(load("L", 150, **on(f"{month}-20")), load("M", 50, **on(f"{month}-20")))
        stormy.close(month)
    stormy.add(load("L", 100, **on("2029-07-21")), load("M", 100, **on("2029-07-21")))
    stormy.refresh()
    settled_windows.clear()
    rows = stormy.statement(month="2029-08", party="M", item="reliability_charge")
    assert [row["prior_period_adjustment"] for row in rows] == [-10_000]  # half of 200 MW x $100
    assert settled_windows == []


def test_the_items_that_rest_on_load_are_those_that_are_settled_daily(refreshed_demo):
    with open_log(refreshed_demo.path) as log:
        settlement = Settlement(EventsInForce(log), DeliveryYear(2029).period)
        daily = {line.item for day in settlement.days(emergencies=False) for line in day.lines}
        assert daily == LOAD_ITEMS
        assert LOAD_ITEMS.isdisjoint(line.item for _, line in settlement.runs)
