"""Nothing is written that cannot be read, and what a release did write so is read whole."""

import shutil
from decimal import Decimal

import openpyxl
import pytest
from attrs import evolve

from events.codec import event_from, event_of, payload_of
from events.problems import InvalidRecord
from ledger.admission import append
from ledger.errors import InputError
from ledger.sourced import Sourced
from tests.ledger.store.logs import add, award, market, obligation, sql, void
from tests.support import FIXTURES, rows, run

FOLDER = FIXTURES / "oversized-close"
HEAD = (FOLDER / "README.md").read_text(encoding="utf-8").split()[-1]
JUNE = ("--month", "2029-06")
CREDIT = 1_234_567_890_123 * 200 * 30


@pytest.fixture
def ruined(tmp_path):
    return shutil.copy(FOLDER / "ledger.db", tmp_path)


def credit(db):
    [row] = rows("statement", *JUNE, "--item", "auction_credit", db=db)
    return row


def test_the_releases_oversized_close_verifies_reports_and_replays(ruined, tmp_path):
    assert {(c["status"], c["head_hash"]) for c in rows("verify", db=ruined)} == {("ok", HEAD)}
    assert Decimal(credit(ruined)["as_closed"]) == Decimal(credit(ruined)["amount"]) == CREDIT
    replayed = run("replay", "--out", tmp_path / "pack", db=ruined)
    assert replayed.exit_code == 0
    assert "no line differs" in replayed.output  # it was closed under earlier rules
    assert len(rows("log", db=ruined)) == 8
    assert "-5.00" in run("compare", "--month", "2029-07", db=ruined).stdout


def test_it_exports_and_restores_whole(ruined, tmp_path):
    copy = tmp_path / "copy.db"
    assert HEAD in run("restore", "-", db=copy, input=run("export", db=ruined).stdout_bytes).stdout
    assert sql(copy, "SELECT * FROM events") == sql(ruined, "SELECT * FROM events")


def test_its_feeds_add_nothing_and_its_typo_can_be_put_right(ruined):
    again = run("append", FOLDER / "feed.jsonl", FOLDER / "late.jsonl", db=ruined)
    assert again.stdout.startswith("Added 0 events")
    add(ruined, award("123", supersedes="typo"))
    assert Decimal(credit(ruined)["after_close"]) == 123 * 200 * 30 - CREDIT
    add(ruined, void("close-2029-06-at-6"))
    assert run("close", *JUNE, db=ruined).exit_code == 0
    assert run("verify", "--head", HEAD, db=ruined).exit_code == 0


def test_a_close_that_is_past_the_limits_is_refused(tmp_path):
    db = tmp_path / "new.db"
    run("append", FOLDER / "feed.jsonl", db=db)
    before = db.read_bytes()
    result = run("close", *JUNE, db=db)
    assert result.exit_code == 1
    assert "2029-06 was not closed" in result.stderr and "15 digits" in result.stderr
    assert db.read_bytes() == before


@pytest.mark.parametrize(
    ("row", "change"),
    [
        (award(), {"mw": Decimal(10**15)}),
        (award(), {"price": Decimal("1e-31")}),
        (award(), {"note": "x" * 10_001}),
        (award(), {"id": "x" * 201}),
        (obligation(), {"ucap_mw": Decimal(10**15)}),
        (obligation(), {"ucap_mw": Decimal(-1)}),
    ],
)
def test_an_event_made_in_code_is_read_back_before_it_commits(tmp_path, row, change):
    db = market(tmp_path)
    made = evolve(event_from(row), **change)
    with pytest.raises(InputError) as caught:
        append(db, [Sourced(event_from(award("1"))), Sourced(made, "book.xlsx", 7)])
    [problem] = caught.value.problems
    assert problem[:3] == ("book.xlsx", 7, f"{made.TYPE}.{next(iter(change))}")
    assert sql(db, "SELECT count(*) FROM events") == [(5,)]


def test_an_event_too_long_for_a_line_of_an_export_is_refused(tmp_path, monkeypatch):
    db = market(tmp_path)
    monkeypatch.setattr("ledger.store.read_back.MAX_PAYLOAD", 500)
    with pytest.raises(InputError, match="too long"):
        add(db, award(note="x" * 500))


def test_a_stored_name_may_be_long_but_a_stored_figure_must_make_sense():
    event = evolve(event_from(award()), supersedes="x" * 230)
    assert event_of(event.TYPE, 1, payload_of(event)) == event
    with pytest.raises(InvalidRecord, match="negative"):
        event_of(event.TYPE, 1, payload_of(evolve(event, mw=Decimal(-1))))


@pytest.mark.parametrize(
    "moment", ["1990-01-01T00:00+23:59", "1990-01-01T00:00+05:00", "2199-12-31T23:59-23:59"]
)
def test_a_time_at_the_edge_of_the_calendar_reads_back(tmp_path, moment):
    assert run("verify", db=market(tmp_path, award(posted_at=moment))).exit_code == 0


def test_a_workbook_keeps_as_text_a_figure_that_excel_would_round(tmp_path):
    db, book = market(tmp_path, award("1234567890123", price="200.01")), tmp_path / "s.xlsx"
    run("statement", *JUNE, "--item", "auction_credit", "-o", book, db=db)
    assert openpyxl.load_workbook(book).active["C2"].value == "7407777711105036.9"
    assert Decimal("7407777711105036.9") == 1_234_567_890_123 * Decimal("200.01") * 30


def test_the_largest_figures_are_reported_to_the_cent(tmp_path):
    most = 10**15 - 1
    db = market(tmp_path, award(str(most), price=str(most)), obligation())
    assert credit(db)["amount"] == f"{most * most * 30}.00"
    assert f"{most * most * 30:,}.00" in run("statement", *JUNE, db=db).stdout
    assert run("replay", "--out", tmp_path / "pack", db=db).exit_code == 0
