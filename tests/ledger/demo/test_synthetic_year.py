import json
import os
import subprocess
import sys
from collections import Counter
from datetime import datetime
from decimal import Decimal

import pytest
from attrs import evolve

from events.calendar import DeliveryYear
from events.codec import EVENT_TYPES, WRITTEN_BY, event_from
from events.definitions import DEFINITIONS, RESOURCE_KINDS
from ledger.demo import FULL, SMALL, SyntheticYear
from tests.support import ROOT, run, write_feed

MEDIUM = evolve(
    FULL, resources=150, sellers=20, loads=20, intervals=12, trades=12, derates=40, corrections=20
)


def of_type(rows, name):
    return [row for row in rows if row["type"] == name]


def values(rows, name, field):
    return {row.get(field) for row in of_type(rows, name)}


@pytest.mark.parametrize("seed", range(20))
def test_the_small_market_has_one_of_everything(seed):
    rows = list(SyntheticYear(seed=seed))
    assert {type(event_from(row)) for row in rows} == set(EVENT_TYPES.values()) - WRITTEN_BY.keys()
    assert values(rows, "resource_registered", "kind") == set(RESOURCE_KINDS)
    assert len(values(rows, "bilateral_transfer", "kind")) == 9
    means = {name for row in of_type(rows, "replacement") for name in row}
    assert means >= {"with_resource", "with_buy_bid", "with_locational_ucap", "with_excess_credit"}
    assert values(rows, "auction_cleared", "season") == {None, "summer", "winter"}
    assert values(rows, "ia_cleared", "side") == {"sell", "buy"}
    assert values(rows, "ictr_granted", "grandfathered") == {None, True}
    assert "PSNORTH" in values(rows, "zone_defined", "sub_lda")
    aggregates = Counter(row.get("aggregate") for row in of_type(rows, "resource_registered"))
    assert aggregates["HYBRID-1"] == 2
    owners = {(row["resource"], row["party"]) for row in of_type(rows, "capacity_rated")}
    assert max(Counter(resource for resource, _ in owners).values()) == 2
    assert "Synthetic" in rows[0]["note"]


def test_no_number_is_a_float():
    text = json.dumps(list(SyntheticYear(MEDIUM)))
    floats = []
    json.loads(text, parse_float=floats.append)
    assert floats == []


def test_a_seed_gives_the_same_rows_in_any_process():
    code = "import json, ledger.demo as d; print(json.dumps(list(d.SyntheticYear())))"
    for hash_seed in ("1", "2"):
        env = os.environ | {"PYTHONHASHSEED": hash_seed}
        output = subprocess.check_output([sys.executable, "-c", code], env=env, cwd=ROOT)
        assert json.loads(output) == list(SyntheticYear())


def test_a_market_can_be_read_twice_and_seeds_differ():
    market = SyntheticYear(seed=2)
    assert list(market) == list(market) != list(SyntheticYear(seed=3))


def test_a_market_has_the_size_asked_for():
    rows = list(SyntheticYear(MEDIUM))
    resources = values(rows, "resource_registered", "resource")
    assert len(resources) == 150
    assert len(values(rows, "resource_registered", "party")) == 20
    originals = [row for row in rows if "supersedes" not in row and "note" not in row]
    assert len(of_type(originals, "obligation_set")) == 20 * 365
    intervals = of_type(originals, "pai_recorded")
    assert len(intervals) == 12
    assert all({each["resource"] for each in row["performance"]} == resources for row in intervals)


def test_definitions_come_first_and_the_rest_in_order_of_posting():
    rows = list(SyntheticYear(MEDIUM))
    defining = [row["type"] in {cls.TYPE for cls in DEFINITIONS} for row in rows]
    assert defining == sorted(defining, reverse=True)
    times = [datetime.fromisoformat(row["posted_at"]) for row in rows[sum(defining) :]]
    assert times == sorted(times)


def test_the_zones_forecasts_sum_to_what_the_auctions_bought():
    rows = list(SyntheticYear(MEDIUM))
    net_mw = sum(
        Decimal(row["mw"]) * (-1 if row.get("side") == "buy" else 1)
        for row in of_type(rows, "auction_cleared") + of_type(rows, "ia_cleared")
        if row.get("season") != "winter" and not row.get("resource", "").startswith("QTU")
    )
    assert sum(Decimal(row["peak_forecast_mw"]) for row in of_type(rows, "zone_defined")) == net_mw


def test_too_few_loads_or_resources_are_refused():
    with pytest.raises(ValueError, match="5 zones need at least as many loads"):
        evolve(SMALL, loads=4)
    with pytest.raises(ValueError, match="need at least 330 resources"):
        evolve(FULL, resources=100)


@pytest.mark.parametrize(
    ("size", "seed", "start_years"),
    [
        (SMALL, 2, [2029]),
        (SMALL, 3, [2024]),
        (SMALL, 4, [2030, 2031]),
        (SMALL, 6, [2021]),
        (SMALL, 7, [2027]),
        (MEDIUM, 5, [2029]),
    ],
)
def test_a_market_appends_and_replays_with_no_warning_or_finding(tmp_path, size, seed, start_years):
    db, years = tmp_path / "ledger.db", list(map(DeliveryYear, start_years))
    for year in years:
        feed = write_feed(tmp_path / "feed.jsonl", SyntheticYear(size, seed, year))
        appended = run("append", feed, db=db)
        assert appended.exit_code == 0, appended.output
        assert "Warning" not in appended.output
    for year in years:
        replayed = run("replay", "--year", year, "--strict", db=db)
        assert replayed.exit_code == 0, replayed.output
        assert replayed.stderr == ""
