"""A log that an earlier release wrote still opens, and means what it meant."""

import csv
import shutil
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import pytest

from tests.ledger.store.logs import sql
from tests.support import FIXTURES, rows, run

HEAD = (FIXTURES / "format-1" / "README.md").read_text(encoding="utf-8").split()[-1]
HELD = ("fzcp-2009", "ia-replacement-option-2", "performance-summer", "backstop-three-zones")
YEARS = ("2009/2010", "2017/2018", "2018/2019", "2029/2030", "2032/2033")


@pytest.fixture
def db(tmp_path):
    return shutil.copy(FIXTURES / "format-1" / "ledger.db", tmp_path)


def test_it_verifies_to_its_head(db):
    assert sql(db, "PRAGMA user_version") == [(1,)]
    checks = rows("verify", db=db)
    assert {(check["status"], check["head_hash"]) for check in checks} == {("ok", HEAD)}


def test_it_gives_pjms_figures(db):
    with (FIXTURES / "examples" / "expected.csv").open(newline="") as file:
        cases = [case for case in csv.DictReader(file) if case["example"] in HELD]
    report = cache(lambda name, day: rows(name, "--day", day, db=db))
    assert len(cases) == 71
    for case in cases:
        wanted = {tuple(condition.split("=")) for condition in case["where"].split()}
        found = [row for row in report(case["report"], case["day"]) if wanted <= row.items()]
        total = sum((Decimal(row[case["column"]]) for row in found), Decimal(0))
        assert total.quantize(Decimal(case["value"]), ROUND_HALF_UP) == Decimal(case["value"]), case


def test_every_year_gives_the_references_statement(db):
    with (FIXTURES / "format-1" / "expected.csv").open(newline="") as file:
        expected = {tuple(row.values()) for row in csv.DictReader(file)}
    found = {
        (year, row["party"], row["item"], row["amount"])
        for year in YEARS
        for row in rows("statement", "--year", year, db=db)
        if Decimal(row["amount"])
    }
    assert found == expected


def test_its_close_reproduces_and_its_invoices_match(db):
    found = rows("replay", "--month", "2018-07", "--findings", db=db)
    [finding] = [row for row in found if "was closed" in row["finding"]]
    assert (finding["kind"], finding["finding"].split(": ")[-1]) == ("note", "no line differs")
    assert [row["status"] for row in rows("compare", db=db)] == ["ok"] * 3


def test_its_feeds_are_still_duplicates_and_it_can_still_grow(db):
    feeds = [FIXTURES / "examples" / f"{name}.jsonl" for name in HELD]
    assert run("append", *feeds, db=db).stdout.startswith("Added 0 events")
    year = '{"type": "year_opened", "delivery_year": "2040/41", "scope": "market"}'
    assert run("append", "-", db=db, input=year).stdout.startswith("Added 1 event")
    assert run("verify", "--head", HEAD, db=db).exit_code == 0
