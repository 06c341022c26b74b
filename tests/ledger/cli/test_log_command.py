import json

import pytest
from freezegun import freeze_time

from tests.ledger.store.logs import add, interval, market, obligation, transfer, void
from tests.support import rows, run


@pytest.fixture
def db(tmp_path):
    db = market(tmp_path, obligation(id="o", start="2029-07-01", end="2029-07-31"))
    with freeze_time("2031-01-15 17:00"):
        add(db, transfer(note="a\x1b[2J b"), interval(readings={"UNIT": "5"}), void("o", id="v"))
    return db


@pytest.mark.parametrize(
    ("options", "seqs"),
    [
        ("", range(1, 10)),
        ("--seq 2", [1, 2]),
        ("--as-of 2031-01-14", range(1, 7)),
        ("--as-of 2031-01-15T12:00", range(1, 10)),
        ("--month 2029-08", [1, 2, 3, 4, 5, 7, 9]),
        ("--party BUYER", [7, 8]),  # it bought some of the resource that was read
        ("--party SELLER --type capacity_rated", [5]),
        ("--resource UNIT", [4, 5, 7, 8]),
        ("--zone PS", [3, 6]),
        ("--id o", [6]),
    ],
)
def test_filters(db, options, seqs):
    assert [int(row["seq"]) for row in rows("log", *options.split(), db=db)] == list(seqs)


def test_a_row_has_its_source_its_times_and_its_content(db):
    assert rows("log", "--id", "v", db=db) == [
        {
            "seq": "9",
            "id": "v",
            "type": "event_voided",
            "posted_at": "2031-01-15T12:00:00-05:00",
            "recorded_at": "2031-01-15T12:00:00-05:00",
            "supersedes": "o",
            "source_file": "feed.jsonl",
            "source_row": "3",
            "summary": "",
        }
    ]
    [row] = rows("log", "--type", "pai_recorded", "--payload", db=db)
    assert json.loads(row["payload"])["performance"] == [{"resource": "UNIT", "actual_mw": "5"}]


def test_the_table_fits_a_narrow_terminal_and_shows_text_as_text(db, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    table = run("log", db=db).stdout
    assert max(map(len, table.splitlines()[1:])) <= 80
    assert "Recorded 2031-01-15 12:00 EST from feed.jsonl" in table
    assert "supersedes=o" in table and "\x1b" not in table


@pytest.mark.parametrize(
    "options", ["--party X", "--resource X", "--zone X", "--id X", "--year 2040/41", "--seq 10"]
)
def test_what_the_log_does_not_know_is_an_error_not_an_empty_table(db, options):
    result = run("log", *options.split(), db=db)
    assert (result.exit_code, result.stdout) == (1, "")


def test_a_long_log_is_listed_whole(tmp_path):
    db = market(tmp_path, *(obligation(party=f"P{n}") for n in range(250)))
    before = db.read_bytes()
    assert [int(row["seq"]) for row in rows("log", db=db)] == list(range(1, 256))
    assert (db.read_bytes(), list(tmp_path.iterdir())) == (before, [db])
