"""What someone sees who opens the results database with SQL."""

import json
from collections import Counter

import pytest
from sqlite_utils import Database

from ledger.reports.cells import cell_text
from ledger.results.layout import results_path
from tests.pages import blocks
from tests.projections.market import load, on
from tests.support import ROOT, run, write_feed

STORM = {"start": "2030-01-16", "end": "2030-01-18"}


@pytest.fixture
def db(refreshed_demo):
    with Database(results_path(refreshed_demo.path)) as database:
        yield database


def from_the_log(ledger, name, **options):
    return getattr(ledger, name)(as_of="2199-01-01", **options)


def summed(rows, keys, figure):
    totals = Counter()
    for row in rows:
        totals[tuple(cell_text(row[key], "text") for key in keys)] += figure(row)
    return totals


@pytest.mark.parametrize("name", ["lines", "positions", "prices", "reconcile", "performance"])
def test_a_view_has_its_reports_rows_with_money_in_cents(refreshed_demo, db, name):
    report = from_the_log(refreshed_demo, name, **STORM)

    def stored(cell, column):
        if cell is None or column.unit == "count":
            return cell
        return int(cell * 100) if column.unit == "money" else cell_text(cell, column.unit)

    expected = [tuple(map(stored, row, report.columns)) for row in report.rows()]
    where = f"substr({report.columns[0].name}, 1, 10) BETWEEN :start AND :end"
    rows = [tuple(row.values()) for row in db[name].rows_where(where, STORM)]
    assert list(db[name].columns_dict) == [column.name for column in report.columns]
    assert expected
    assert sorted(rows, key=repr) == sorted(expected, key=repr)


def test_the_documented_queries(refreshed_demo, db):
    (page,) = (ROOT / "docs").rglob("results.md")
    paid, deficient, costliest = (db.execute(sql).fetchall() for sql in blocks(page, "sql"))

    january = from_the_log(refreshed_demo, "statement", month="2030-01")
    cents = summed(january, ["party"], lambda row: 100 * row["amount"])
    assert paid == [(*key, amount) for key, amount in reversed(cents.most_common())]

    short = [row for row in from_the_log(refreshed_demo, "positions") if row["deficiency_mw"]]
    days = summed(short, ["resource", "party"], lambda _: 1)
    assert days
    assert {row[:2]: row[2] for row in deficient} == days

    storm = from_the_log(refreshed_demo, "performance", **STORM)
    charges = summed(storm, ["start"], lambda row: 100 * row["charge"])
    by_cost = sorted(((*key, cents) for key, cents in charges.items()), key=lambda row: row[::-1])
    assert costliest == by_cost[:5]


def test_append_refreshes_when_asked(demo, tmp_path):
    zone = next(iter(demo.lines(day="2030-04-17", item="reliability_charge")))["zone"]
    feed = write_feed(tmp_path / "late.jsonl", load("NEW", 5, zone, **on("2030-04-17")))
    assert "Settled" not in run("append", feed, "--refresh", "--dry-run", db=demo.path).output
    result = run("append", feed, "--refresh", "--format", "json", db=demo.path)
    assert "Settled 1 day. " in result.stderr
    with Database(results_path(demo.path)) as db:
        (built,) = db["built_from"].rows
        assert built["head_hash"] == json.loads(result.stdout)["head"]["hash"]
        assert "NEW has no obligation" in next(db["warnings"].rows)["finding"]
    assert "No day needed settling" in run("refresh", db=demo.path).stdout
    demo.append(load("NEW", 6, zone, **on("2030-04-18")), refresh=True)
    assert demo.refresh().settled == []


def test_a_failed_refresh_says_that_the_append_stands(demo, tmp_path):
    results_path(demo.path).unlink()
    results_path(demo.path).mkdir()
    invoice = {"type": "invoice_received", "party": "LOAD-1", "month": "2030-04", "amount": "1"}
    feed = write_feed(tmp_path / "late.jsonl", [invoice | {"item": "ctr_credit"}])
    result = run("append", feed, "--refresh", db=demo.path)
    assert result.exit_code == 1
    assert "the events were appended, but the refresh failed" in result.stderr
