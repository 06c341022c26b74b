import json
import pickle
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from freezegun import freeze_time

from events.calendar import DeliveryYear
from ledger.errors import LedgerError
from ledger.store import BrokenChain, check_chain
from ledger.store.schema import COLUMNS
from tests.ledger.store.logs import (
    MARKET,
    add,
    award,
    market,
    obligation,
    opening,
    rehash,
    sql,
    tamper,
)
from tests.support import ROOT, rows, run

THIS, NEXT = DeliveryYear(2029), DeliveryYear(2030)


@pytest.fixture
def db(tmp_path):
    """Events 1 to 7 are of this year but for 4, of none; 8 to 14 are of the next."""
    db = market(tmp_path, award(id='é "\\\x01\x7f\u2028😀'), award("20", id="a"))
    add(db, *opening(str(NEXT)), *(award(mw, delivery_year=str(NEXT)) for mw in "123"))
    add(db, award("4", delivery_year=str(NEXT)))
    return db


def fault(db, year=None, through=None):
    try:
        check_chain(db, year, through)
    except BrokenChain as broken:
        return broken.seq, broken.damage
    return None


def checks(db, *options):
    result = run("verify", *options, "--format", "json", db=db)
    found = {row["check"]: row for row in json.loads(result.stdout)}
    assert result.exit_code == any(row["status"] == "failed" for row in found.values())
    return found


def test_the_manuals_checker_finds_the_head_and_a_change(db):
    manual = (ROOT / "docs" / "reference" / "log-format.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)` \| (?:integer|text)", manual, re.M) == list(COLUMNS)
    command = [sys.executable, "-I", "-c", re.search(r"```python\n(.*?)```", manual, re.S)[1], db]
    assert (
        subprocess.check_output(command, text=True).strip() == rows("verify", db=db)[0]["head_hash"]
    )
    tamper(db, "UPDATE events SET source_row = 99 WHERE seq = 3")
    assert "event 3 " in subprocess.run(command, text=True, capture_output=True).stderr


def test_the_same_events_at_the_same_time_give_the_same_head(tmp_path):
    def head(name, now):
        with freeze_time(now):
            return add(tmp_path / name, *MARKET).head

    market(tmp_path)  # imports nothing while time is frozen
    assert head("a", "2029-06-01") == head("b", "2029-06-01") != head("c", "2029-06-02")


@pytest.mark.parametrize("column", COLUMNS[1:])
def test_a_change_to_any_column_is_named(db, column):
    tamper(db, f"UPDATE events SET {column} = coalesce({column} || '0', '') WHERE seq = 5")
    assert fault(db) == fault(db, THIS) == (5, "altered")


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("DELETE FROM events WHERE seq = 1", (1, "removed")),
        ("DELETE FROM events WHERE seq = 5", (5, "removed")),
        ("DELETE FROM events WHERE seq = 11", (11, "removed")),
        ("DELETE FROM events WHERE seq > 11", (12, "removed")),
        (
            "DELETE FROM events WHERE seq = 5; UPDATE events SET seq = seq - 1 WHERE seq > 5",
            (5, "altered"),
        ),
        (
            "UPDATE events SET seq = -seq WHERE seq IN (5, 6);"
            "UPDATE events SET seq = 11 + seq WHERE seq < 0",
            (5, "reordered"),
        ),
        ("UPDATE events SET delivery_year = 2030 WHERE seq = 2", (2, "altered")),
        ("UPDATE events SET delivery_year = 2030 WHERE seq = 7", (7, "altered")),
        ("UPDATE events SET supersedes = 'a' WHERE seq = 12", (12, "altered")),
        ("UPDATE events SET first_day = CAST(first_day AS BLOB) WHERE seq = 5", (5, "altered")),
        ("UPDATE events SET id = CAST(x'ff' AS TEXT) WHERE seq = 5", (5, "altered")),
        ("UPDATE events SET payload = CAST(x'ff' AS TEXT) WHERE seq = 4", (4, "altered")),
        ("UPDATE events SET tally = '{}' WHERE seq = 14", (14, "altered")),
    ],
)
def test_the_first_bad_event_is_named_by_every_check(db, script, expected):
    tamper(db, script)
    assert fault(db) == fault(db, THIS) == expected
    chain = checks(db)["chain"]
    assert (int(chain["seq"]), chain["status"], chain["head_hash"]) == (expected[0], "failed", None)
    assert expected[1] in chain["detail"]


def test_one_year_is_checked_without_hashing_the_others(db):
    tamper(db, "UPDATE events SET payload = '{}' WHERE seq = 12")
    assert (fault(db, THIS), fault(db, NEXT)) == (None, (12, "altered"))


def test_a_forged_hash_is_caught_by_the_next_row_of_any_year(db):
    tamper(db, "UPDATE events SET payload = replace(payload, '\"20\"', '\"21\"') WHERE seq = 7")
    rehash(db, 7, 7)
    assert fault(db, THIS) == (8, "altered")


def test_another_years_correction_cannot_be_hidden(db):
    add(
        db,
        *(
            award(mw, delivery_year=str(NEXT), supersedes=id)
            for mw, id in (("5", None), ("6", "a"), ("7", None), ("8", None))
        ),
    )
    tamper(db, "UPDATE events SET supersedes = NULL WHERE seq = 16")
    assert fault(db, THIS) == (16, "altered")


def test_through_stops_at_the_end_of_its_append(db):
    tamper(db, "UPDATE events SET payload = '{}' WHERE seq = 14")
    assert fault(db, None, 9) is fault(db, NEXT, 9) is None
    assert fault(db, NEXT, 14) == (14, "altered")


def test_the_verdict_crosses_threads_and_processes(db):
    tamper(db, "DELETE FROM events WHERE seq = 5")
    with ThreadPoolExecutor() as pool:
        broken = pool.submit(check_chain, db, THIS).exception()
    assert "event 5 was removed" in str(pickle.loads(pickle.dumps(broken)))


@pytest.mark.parametrize("forgery", ["truncated", "rewritten"])
def test_only_a_kept_head_shows_truncation_or_a_rewritten_chain(db, forgery):
    head = checks(db)["chain"]["head_hash"]
    assert checks(db, "--head", head.upper())["head"]["status"] == "ok"
    if forgery == "truncated":
        tamper(db, "DELETE FROM events WHERE seq = 14")
    else:
        tamper(db, "UPDATE events SET source_row = 9 WHERE seq = 13")
        rehash(db, 13, 14)
    found = checks(db, "--head", head)
    assert (found["chain"]["status"], found["head"]["status"]) == ("ok", "failed")


def test_the_empty_logs_hash_vouches_for_no_other(db):
    assert checks(db, "--head", "0" * 64)["head"]["status"] == "failed"


def test_an_earlier_head_passes_and_says_so(db):
    head = checks(db)["chain"]["head_hash"]
    grown = add(db, award("9")).head
    result = run("verify", "--head", head, db=db)
    assert result.exit_code == 0
    assert "head at event 14; the log has grown" in result.stdout
    assert grown.hash in result.stdout
    assert run("verify", "--head", "abc", db=db).exit_code == 2


def test_columns_that_belie_the_payload_fail_even_when_rehashed(db):
    tamper(db, "UPDATE events SET last_day = '2030-06-30' WHERE seq = 14")
    rehash(db, 14, 14)
    found = checks(db)
    assert (found["chain"]["status"], found["payloads"]["seq"]) == ("ok", "14")


@pytest.mark.parametrize("given", [{}, {"posted_at": "2029-05-01T12:00Z"}])
def test_a_backdated_posting_time_fails_even_when_rehashed(db, given):
    seq = add(db, award("7", **given)).head.seq
    tamper(db, f"UPDATE events SET posted_at = '2020-01-01T00:00:00.000000Z' WHERE seq = {seq}")
    rehash(db, seq, seq)
    found = checks(db)
    assert found["chain"]["status"] == "ok"
    assert (found["payloads"]["status"], found["payloads"]["seq"]) == ("failed", str(seq))


def test_a_missing_trigger_is_reported(db):
    sql(db, "DROP TRIGGER events_no_delete")
    triggers = checks(db)["triggers"]
    assert triggers["status"] == "warning"
    assert "events_no_delete" in triggers["detail"]


def test_an_index_that_hides_a_row_is_reported(db):
    [(honest,)] = sql(db, "SELECT sql FROM sqlite_master WHERE name = 'events_by_days'")
    tamper(
        db,
        f"DROP INDEX events_by_days; {honest} WHERE seq != 5; PRAGMA writable_schema = ON;"
        f"UPDATE sqlite_master SET sql = '{honest}' WHERE name = 'events_by_days'",
    )
    found = checks(db)
    assert (found["chain"]["status"], found["indexes"]["status"]) == ("ok", "failed")
    with pytest.raises(LedgerError, match="index"):
        check_chain(db, THIS)


def test_a_log_cut_in_mid_append_is_not_extended(db):
    tamper(db, "DELETE FROM events WHERE seq > 11")
    with pytest.raises(LedgerError, match="event 12 was removed"):
        add(db, obligation())
