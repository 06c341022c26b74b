"""Whatever happens to the results database, no answer changes."""

import random
import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing

import pytest

from ledger import Ledger, LedgerError, version
from ledger.results import file, layout
from ledger.results.building.writing import ResultsWriter, writing
from ledger.results.layout import results_path
from projections import parameters
from tests.ledger.results.comparing import contents, printed, select
from tests.projections.market import DAY, load, on, plant
from tests.support import ROOT

LATE = load("L", 50, **on(DAY)) + load("M", 50, **on(DAY))


@pytest.fixture
def small(market):
    market.open(plant("G", "A", 100), load("L", 100))
    market.expected = answers(market)
    market.refresh()
    market.results = results_path(market.path)
    return market


def answers(ledger):
    return [printed(ledger, name, month="2029-07") for name in ("statement", "lines", "positions")]


def test_reports_read_it_and_write_nothing(small, settled_windows):
    before = {path: path.read_bytes() for path in small.path.parent.iterdir()}
    assert answers(small) == small.expected
    assert settled_windows == []
    assert {path: path.read_bytes() for path in small.path.parent.iterdir()} == before
    assert len(before) == 2


@pytest.mark.parametrize(
    "when",
    [{"seq": 11}, {"as_of": "2199-01-01"}, {"with_events": LATE}],
    ids=lambda w: next(iter(w)),
)
def test_it_answers_only_for_the_present(small, when, settled_windows):
    small.statement(day=DAY, **when)
    assert settled_windows


def test_close_and_verify_never_open_it(small, monkeypatch):
    monkeypatch.setattr(file, "opened", pytest.fail)
    assert not small.verify().failed
    assert not small.close("2029-07").failed


def test_the_version_that_it_records_is_the_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["version"] == version.VERSION, "set the same version in ledger/version.py"


@pytest.mark.parametrize("what", ["head", "rules", "package"])
def test_all_three_must_match(small, what, monkeypatch, settled_windows):
    if what == "head":
        small.add(LATE)
    elif what == "rules":
        monkeypatch.setattr(parameters, "RULES_VERSION", parameters.RULES_VERSION + 1)
    else:
        monkeypatch.setattr(version, "VERSION", "99")
    settled_windows.clear()
    small.statement(day=DAY)
    assert len(settled_windows) == 1
    assert not any("results database" in text for text in small.replay().warnings)
    assert sum(days.day_count for days in small.refresh().settled) == (1 if what == "head" else 365)


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE _lines SET amount = amount + 1",
        "UPDATE _monthly_totals SET amount = amount + 1",
        "UPDATE _positions SET owned_mw = '7'",
        "DELETE FROM _lines",
        "DELETE FROM _parts WHERE party = 'L'",
        "DELETE FROM _spans WHERE name = 'monthly_totals'",
        "UPDATE _parts SET party = 'X' WHERE party = 'L'",
        "INSERT INTO _lines SELECT * FROM _lines",
        "DELETE FROM _days WHERE number = 3",
        "DROP VIEW lines",
        "DROP TABLE _notes",
        "DELETE FROM built_from",
    ],
)
def test_an_edit_is_ignored_by_reports_told_by_replay_and_mended_by_refresh(small, edit):
    built = contents(small)
    select(small, edit)
    assert answers(small) == small.expected
    replayed = small.replay(strict=True)
    assert replayed.failed
    assert "results database" in replayed.warnings[0]
    assert "was damaged" in small.refresh().warnings[0]
    assert contents(small) == built


def test_replay_tells_of_wrong_figures_under_right_digests(small):
    with writing(small.results) as writer:
        wrong = {"A": [("auction_credit", "G", None, None, 1)]}
        writer.replace(layout.TOTALS, "2029-07-01", wrong)
        writer.seal(writer.built_from)
    replayed = small.replay(month="2029-07")
    assert "it has 0.01 for A auction_credit G in 2029-07, not 310,000.00" in replayed.warnings[0]
    assert next(iter(replayed))["amount"] == 310_000


def test_flipped_bytes_and_truncation(small):
    dice, whole = random.Random(1), small.results.read_bytes()
    used = [place for place, byte in enumerate(whole) if byte]
    for turn in range(60):
        damaged = bytearray(whole)
        for place in dice.sample(used, 3):
            damaged[place] ^= 1 << dice.randrange(8)
        small.results.write_bytes(damaged[: dice.choice(used)] if turn % 5 == 0 else damaged)
        assert answers(small) == small.expected
        if turn % 12 == 0:
            small.refresh()
            assert not small.replay(day=DAY, strict=True).failed


@pytest.mark.parametrize("full", [False, True])
def test_broken_pages_are_not_blamed_on_the_log(small, full):
    built, whole = contents(small), small.results.read_bytes()
    half = len(whole) // 2
    small.results.write_bytes(whole[:half] + b"\xff" * (len(whole) - half))
    assert "results.db was damaged" in small.refresh(full=full).warnings[0]
    assert contents(small) == built


@pytest.mark.parametrize("content", [b"x", b"my notes" * 999])
def test_a_file_that_is_no_database_is_set_aside(small, content):
    small.results.write_bytes(content)
    assert answers(small) == small.expected
    assert "kept as" in small.refresh().warnings[0]
    assert next(small.path.parent.glob("*.unreadable-1")).read_bytes() == content


def test_another_database_is_never_written_over(small):
    shutil.copy(small.path, small.results)
    assert answers(small) == small.expected
    with pytest.raises(LedgerError, match="is not a results database"):
        small.refresh()
    assert small.results.read_bytes() == small.path.read_bytes()


def test_another_ledgers_results_are_not_used(small, refreshed_demo):
    shutil.copy(results_path(refreshed_demo.path), small.results)
    assert answers(small) == small.expected
    small.refresh()
    assert select(small, "SELECT DISTINCT party FROM lines ORDER BY 1") == [("A",), ("L",)]


def test_a_refresh_that_dies_leaves_the_file_as_it_was(small):
    built = contents(small)
    code = (
        "import os, sys; from ledger import Ledger; from ledger.results.building import writing;"
        "start = writing.ResultsWriter.start_again;"
        # With so small a cache, pages reach the file before the commit.
        "writing.ResultsWriter.start_again = lambda s: (s.select('PRAGMA cache_size=1'), start(s));"
        "writing.ResultsWriter.seal = lambda *_: os._exit(9);"
        "Ledger(sys.argv[1]).refresh(full=True)"
    )
    assert subprocess.run([sys.executable, "-c", code, small.path], cwd=ROOT).returncode == 9
    assert list(small.path.parent.glob("*-journal"))
    assert answers(small) == small.expected
    assert not small.replay(day=DAY, strict=True).failed
    assert small.refresh().settled == []
    assert contents(small) == built


def test_reports_do_not_wait_for_a_refresh_nor_a_refresh_for_an_open_file(small):
    with closing(sqlite3.connect(small.results, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        assert answers(small) == small.expected
        other.execute("COMMIT")
        small.add(LATE)
        small.refresh()
        sql = "SELECT amount FROM lines WHERE party = 'M'"
        assert other.execute(sql).fetchall() == [(-500_000,)]


def test_an_append_during_a_refresh_leaves_the_file_out_of_date(small, monkeypatch):
    seal = ResultsWriter.seal
    monkeypatch.setattr(ResultsWriter, "seal", lambda *given: (small.add(LATE), seal(*given)))
    small.refresh(full=True)
    assert small.paid("reliability_charge") == {"L": -5000, "M": -5000}


def test_nothing_is_made_beside_a_missing_ledger(tmp_path):
    with pytest.raises(LedgerError, match="there is no ledger"):
        Ledger(tmp_path / "typo.db").refresh()
    assert list(tmp_path.iterdir()) == []


def test_an_amount_too_large_for_sqlite_is_refused_whole(small):
    built = contents(small)
    small.add(plant("HUGE", "A", 10**11, price=10**11))
    with pytest.raises(LedgerError, match="too large for SQLite"):
        small.refresh()
    assert contents(small) == built


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such permissions")
def test_it_is_as_private_as_the_ledger(small):
    small.results.unlink()
    small.path.chmod(0o600)
    small.refresh()
    assert small.results.stat().st_mode & 0o777 == 0o600
