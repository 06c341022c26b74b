"""No writer goes on from a damaged append, and each commit is synced."""

import pytest

from ledger.store import open_log, rehashing
from ledger.store.writing import writing
from tests.ledger.pjm_import import synthetic
from tests.ledger.store.logs import add, award, interval, market, obligation, sql, tamper
from tests.support import run, write_feed


@pytest.fixture(autouse=True, params=["one page", "threads"])
def pages(request, monkeypatch):
    if request.param == "threads":
        monkeypatch.setattr(rehashing, "_JOINED_ROWS", 2)
        monkeypatch.setattr(rehashing, "_ROWS_WORTH_SHARING", 0)


@pytest.fixture
def db(tmp_path):
    """Two appends: events 1 to 5, and 6 to 9."""
    db = market(tmp_path)
    add(db, award(), *(obligation(party=name) for name in "ABC"))
    return db


@pytest.mark.parametrize(
    ("harm", "seq"),
    [
        ("UPDATE events SET payload = replace(payload, '10', '11') WHERE seq = 6", 6),
        ("UPDATE events SET source_row = 99 WHERE seq = 8", 8),
        ("UPDATE events SET hash = upper(hash) WHERE seq = 9", 9),
        ("UPDATE events SET tally = '{}' WHERE seq = 8", 8),
        ("UPDATE events SET tally = NULL WHERE seq = 9", 9),
        ("UPDATE events SET id = CAST(id AS BLOB) WHERE seq = 7", 7),
        ("UPDATE events SET payload = payload || char(10) WHERE seq = 7", 7),
        ("UPDATE events SET payload = '' WHERE seq = 7", 7),
        ("DELETE FROM events WHERE seq = 7", 7),
        ("DELETE FROM events WHERE seq = 9", 9),
        ("DELETE FROM events WHERE seq = 5", 5),
    ],
)
@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_a_damaged_last_append_is_not_extended(db, tmp_path, harm, seq, options):
    tamper(db, harm)
    before = db.read_bytes()
    result = run("append", write_feed(tmp_path / "f.jsonl", [award("1")]), *options, db=db)
    assert result.exit_code == 1
    assert f"event {seq} " in result.stderr
    assert "Nothing was written" in result.stderr and "backup" in result.stderr
    assert db.read_bytes() == before


def test_import_and_close_refuse_it_too(db, tmp_path):
    add(db, {"type": "year_opened", "delivery_year": "2040/41", "scope": "market"}, award("2"))
    add(
        db,
        *(
            {"type": "year_opened", "delivery_year": f"{y}/{y + 1}", "scope": "market"}
            for y in (2041, 2042, 2043)
        ),
    )
    tamper(db, "UPDATE events SET source_row = 99 WHERE seq = 13")  # no part of 2029/2030
    book = synthetic.results(tmp_path / "results.xlsx", year="2030/2031")
    for words in (["import", book], ["close", "--month", "2029-06"]):
        result = run(*words, db=db)
        assert result.exit_code == 1 and "event 13 " in result.stderr
    assert sql(db, "SELECT count(*) FROM events") == [(14,)]


def test_the_quick_check_vouches_for_any_text_and_reads_long_payloads(db):
    odd = award("3", id='é "\\\x01\x7f\u2028😀', note="a\nb")
    last = add(db, odd, interval(readings={"UNIT": "5"})).head.seq
    with open_log(db) as log:
        assert rehashing.surely_linked(log.database, 1, last)
        tamper(db, f"UPDATE events SET payload = replace(payload, '5', '6') WHERE seq = {last}")
        assert not rehashing.surely_linked(log.database, 1, last)


def test_a_writer_has_sqlite_sync_all_of_a_commit(db):
    with writing(db) as log:
        assert log.database.value("PRAGMA synchronous") == 3  # EXTRA
        assert log.database.value("PRAGMA fullfsync") == 1
        assert log.database.value("PRAGMA journal_mode") == "delete"
