"""Months that the first release closed, under the rules that followed."""

import shutil

import pytest

from tests.support import FIXTURES, rows, run

FOLDER = FIXTURES / "format-1-rules-1"


@pytest.fixture
def db(tmp_path):
    return shutil.copy(FOLDER / "ledger.db", tmp_path)


def deficiencies(db, month, *columns):
    found = rows("statement", "--month", month, "--item", "deficiency_charge", db=db)
    return {row["party"]: tuple(row[name] for name in columns) for row in found}


def test_the_pinned_amounts_stay_and_the_difference_is_carried(db):
    # 31 days at $240: 10 MW as closed, and 7.5 and 2.5 MW under version 2.
    assert deficiencies(db, "2026-07", "amount", "as_closed", "billed") == {
        "ALDER": ("-55800.00", "-74400.00", "-74400.00"),
        "BIRCH": ("-18600.00", "0.00", "0.00"),
    }
    carried = deficiencies(db, "2026-08", "prior_period_adjustment")
    assert carried == {"ALDER": ("18600.00",), "BIRCH": ("-18600.00",)}


def test_replay_names_the_rules_change_only_where_a_line_differs(db):
    found = rows("replay", "--findings", db=db)
    [change] = [row for row in found if row["kind"] == "rules change"]
    assert change["first_day"] == "2026-07-01"
    assert "BIRCH deficiency_charge -18,600.00" in change["finding"]
    assert run("replay", "--month", "2026-06", "--strict", db=db).exit_code == 0
    assert run("replay", "--month", "2026-07", "--strict", db=db).exit_code != 0


def test_its_feed_adds_nothing(db):
    assert run("append", FOLDER / "feed.jsonl", db=db).stdout.startswith("Added 0 events")
