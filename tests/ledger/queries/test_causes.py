"""From an amount to the events behind it: diff, explain and log."""

import json

from tests.ledger.queries.invoiced import seller
from tests.projections.market import (
    DAY,
    award,
    interval,
    on,
    plant,
    rating,
    resource,
    void,
)


def test_diff_says_what_each_cause_changed(market):
    then = seller(market).head
    market.add(rating("G", "A", 400, id="derate", **on(DAY)), award("G", "A", 5, id="more"))
    changes = {row["item"]: row["changes"] for row in market.diff(day=DAY, since_seq=then)}
    assert changes["deficiency_charge"].startswith(
        f"derate (capacity_rated G, A, {DAY}): icap_mw 500 -> 400; more ("
    )
    assert "gives mw 5," in changes["auction_credit"]
    then = market.head
    market.add(void("more", id="undo"))
    assert "voids more, which gave" in next(iter(market.diff(day=DAY, since_seq=then)))["changes"]


def test_explain_starts_with_the_intervals_that_carry_money(market):
    starts = [f"{DAY}T{hour:02}:{minute:02}" for hour in (14, 15) for minute in range(0, 60, 5)]
    actual = dict.fromkeys(starts, 400) | {starts[-2]: 388}
    seller(market, *(interval({"G": mw}, at, balancing_ratio="0.8") for at, mw in actual.items()))
    rows = market.explain(day=DAY, party="A", item="non_performance_charge")
    first = next(row for row in rows if row["name"] == "interval charge")
    assert (first["value"], starts[-2] in first["subject"]) == (4380, True)


def test_the_log_finds_an_interval_by_whose_readings_it_holds(market):
    seller(
        market,
        plant("H", "B", 10, aggregate="PAIR"),
        resource("G2", "C"),
        rating("G", "D", 5, **on(DAY)),
        interval({"G": 1}, id="g"),
        interval({"G": 1, "H": 1}, "2029-08-01T10:00", id="both"),
    )

    def found(*words):
        result = market.run("log", "--type", "pai_recorded", "--format", "json", *words)
        return [row["id"] for row in json.loads(result.stdout)]

    assert found("--party", "A") == found("--resource", "G") == ["g", "both"]
    assert found("--party", "B") == found("--resource", "PAIR") == ["both"]
    assert found("--party", "C") == []
    assert found("--party", "D") == ["g"]
