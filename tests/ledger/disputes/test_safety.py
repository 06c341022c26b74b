"""The later writers keep the guarantees of the first."""

import stat
import sys

import pytest

from tests.ledger.store.logs import award, market, sql, tamper
from tests.support import run

INVOICE = {"type": "invoice_received", "party": "A", "month": "2029-06", "item": "x", "amount": "1"}


@pytest.fixture
def db(tmp_path):
    db = market(tmp_path, award(id="AWARD"), INVOICE)
    opening = run("dispute", "open", "--party", "A", "--month", "2029-06", "--item", "x", db=db)
    assert opening.exit_code == 0, opening.output
    return db


@pytest.mark.parametrize(
    "words",
    ["init 2025/26", "void AWARD", "dispute note D1 asked", "dispute close D1 --outcome withdrawn"],
)
def test_none_goes_on_from_a_damaged_append(db, words):
    [(last,)] = sql(db, "SELECT max(seq) FROM events")
    tamper(db, f"UPDATE events SET source_row = 99 WHERE seq = {last}")
    before = db.read_bytes()
    result = run(*words.split(), db=db)
    assert result.exit_code == 1 and f"event {last} " in result.stderr
    assert db.read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
@pytest.mark.parametrize("name", ["claim.html", "claim.xlsx"])
def test_evidence_keeps_the_permissions_of_the_file_that_it_replaces(db, tmp_path, name):
    (path := tmp_path / name).touch(0o600)
    assert run("dispute", "evidence", "D1", "-o", path, db=db).exit_code == 0
    assert path.stat().st_size and stat.S_IMODE(path.stat().st_mode) == 0o600
