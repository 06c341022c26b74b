"""The log under real processes: kills, races, full disks and closed pipes."""

import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest

from tests.ledger.store.logs import add, award, market, obligation, opening, sql, transfer
from tests.support import rows, run, write_feed

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")

# A background job starts with Ctrl-C ignored, and its children inherit that.
MAIN = (
    "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    "from ledger.__main__ import main; main()"
)
# A small cache makes a small batch reach the file before its commit, as a year's does.
SPILLING = "import ledger.store.writing as w; w._CACHE_KIB = 64; "
BATCH = 3000


def start(db, *words, prelude="", **options):
    command = [sys.executable, "-c", prelude + MAIN, "--db", db, *words]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def finish(process):
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in err and "locked" not in err, err
    return process.returncode, out, err


def loads(folder, name, count):
    return write_feed(
        folder / f"{name}.jsonl", [obligation(party=f"{name}-{n}") for n in range(count)]
    )


def wait_until(happened, process):
    while not happened() and process.poll() is None:
        time.sleep(0.0005)


def count(db):
    """Verifies the log, and counts its events."""
    assert run("verify", db=db).exit_code == 0
    return sql(db, "SELECT count(*) FROM events")[0][0]


def test_a_killed_append_leaves_all_or_nothing(tmp_path):
    db, dice, undone = market(tmp_path), random.Random(5), 0
    for attempt, delay in enumerate([0, *(dice.uniform(0, 0.08) for _ in range(4))]):
        before, size = count(db), db.stat().st_size
        process = start(db, "append", loads(tmp_path, f"k{attempt}", BATCH), prelude=SPILLING)
        wait_until(lambda size=size: db.stat().st_size > size, process)
        time.sleep(delay)
        process.kill()
        _, out, _ = finish(process)
        added = count(db) - before
        assert added in ((BATCH,) if "Added" in out else (0, BATCH))
        undone += not added
    assert undone, "no kill landed inside an append"
    assert add(db, award()).added == 1


def test_what_was_acknowledged_survives_a_kill(tmp_path):
    db = market(tmp_path)
    process = start(db, "append", loads(tmp_path, "a", 10))
    assert process.stdout.readline().startswith("Added 10 ")
    process.kill()
    finish(process)
    assert count(db) == 15


READER = """
import sys
from events.calendar import ALL_TIME
from events.load import ObligationSet
from ledger.store import check_chain, open_log
from ledger.store.copying import backup
import time
db, copy = sys.argv[1:]
for turn in range(8):
    with open_log(db) as log:
        check_chain(db)
        assert len(log.entries(ObligationSet, ALL_TIME)) == log.head.seq - 3
    print(backup(db, f"{copy}-{turn}").seq - 3)
    time.sleep(0.1)
"""


def test_eight_writers_race_to_create_a_ledger_while_others_read_and_back_up(tmp_path):
    db, shared = tmp_path / "ledger.db", write_feed(tmp_path / "year.jsonl", opening())
    writers = [start(db, "append", shared, loads(tmp_path, f"w{n}", 100)) for n in range(8)]
    wait_until(lambda: any(writer.poll() is not None for writer in writers), writers[0])
    command = [sys.executable, "-c", READER, db]
    readers = [
        subprocess.Popen(
            [*command, tmp_path / f"copy{n}"],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        for n in range(2)
    ]
    others = [start(db, word) for word in ("log", "verify", "export")]
    assert [finish(process)[0] for process in writers + others] == [0] * 11
    for code, out, _ in map(finish, readers):
        assert code == 0
        assert all(int(held) % 100 == 0 for held in out.split())
    assert count(db) == 803


def test_racing_sales_cannot_both_take_the_same_megawatts(tmp_path):
    db = market(tmp_path)
    feeds = [write_feed(tmp_path / f"{name}.jsonl", [transfer("60", buyer=name)]) for name in "ABC"]
    sales = [start(db, "append", feed) for feed in feeds]
    assert sorted(finish(sale)[0] for sale in sales) == [0, 1, 1]


def test_a_backup_begun_in_mid_append_holds_whole_batches(tmp_path):
    db = market(tmp_path)
    size = db.stat().st_size
    writer = start(db, "append", loads(tmp_path, "b", BATCH), prelude=SPILLING)
    wait_until(lambda: db.stat().st_size > size, writer)
    assert run("backup", tmp_path / "copy.db", db=db).exit_code == 0
    assert finish(writer)[0] == 0
    assert count(tmp_path / "copy.db") == 5 + BATCH


@pytest.mark.parametrize("command", ["append", "backup"])
def test_a_full_disk_gives_a_clear_error_and_no_damage(tmp_path, command):
    db, feed = market(tmp_path), loads(tmp_path, "f", 1000)
    before = db.read_bytes()
    limit = len(before) + 20_000 if command == "append" else 20_000
    process = start(
        db,
        command,
        feed if command == "append" else tmp_path / "copy.db",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    code, _, err = finish(process)
    assert code == 1 and "disk is full" in err
    assert count(db) == 5
    assert db.read_bytes() == before
    assert sorted(tmp_path.iterdir()) == [feed, db]


def test_ctrl_c_in_mid_append_writes_nothing(tmp_path):
    db = market(tmp_path)
    size = db.stat().st_size
    process = start(db, "append", loads(tmp_path, "c", 4 * BATCH), prelude=SPILLING)
    wait_until(lambda: db.stat().st_size > size, process)
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == 130
    assert not Path(f"{db}-journal").exists()
    assert count(db) == 5


def test_a_writer_waits_its_turn_and_hears_ctrl_c_meanwhile(tmp_path):
    db = market(tmp_path)
    with closing(sqlite3.connect(db, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        prelude = "import ledger.store.database as d; d._QUIET_SECONDS = 0; "
        patient, impatient = (
            start(db, "append", loads(tmp_path, name, 1), prelude=prelude) for name in "pi"
        )
        assert all("Waiting" in each.stderr.readline() for each in (patient, impatient))
        assert len(rows("log", db=db)) == 5
        impatient.send_signal(signal.SIGINT)
        assert finish(impatient)[0] == 130
    assert finish(patient)[0] == 0
    assert count(db) == 6


@pytest.mark.parametrize("command", ["log", "export"])
def test_a_stalled_pipe_stops_no_writer_and_a_closed_one_is_quiet(tmp_path, command):
    db = market(tmp_path, *(obligation(party=f"P{n}") for n in range(1500)))
    process = start(db, command)
    process.stdout.readline()
    assert add(db, obligation()).added == 1
    process.stdout.close()
    with process:
        assert process.stderr.read() == ""


# Root ignores permissions. Modules are imported first, as the checkout may be closed to others.
UNPRIVILEGED = """
import os, sys
from click.testing import CliRunner
from ledger.cli import cli
folder, twin, *commands = sys.argv[1:]
for place in (twin, folder):
    os.chdir(place)
    if place == folder and os.geteuid() == 0:
        os.setgid(65534), os.setuid(65534)
    lines = [["--db", "ledger.db", *words.split()] for words in commands]
    results = [CliRunner().invoke(cli, line, catch_exceptions=False) for line in lines]
for result in results:
    print(result.exit_code, repr(result.stderr))
"""


def read_only_outcomes(source, *commands):
    """Each command's exit status and error, on a read-only copy of a folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(source, name, dirs_exist_ok=True))
        for path in folder.iterdir():
            path.chmod(0o444)
        folder.chmod(0o555)
        command = [sys.executable, "-c", UNPRIVILEGED, folder, source, *commands]
        return subprocess.check_output(command, text=True).splitlines()


def test_reports_work_on_a_read_only_copy_in_a_read_only_folder(tmp_path):
    market(tmp_path, award(), obligation())
    loads(tmp_path, "feed", 1)
    reports = [
        "log",
        "verify",
        "export",
        "lines --day 2029-06-01",
        "append feed.jsonl --dry-run",
    ]
    *read, written = read_only_outcomes(tmp_path, *reports, "append feed.jsonl")
    assert [outcome[0] for outcome in read] == ["0"] * 5
    assert written.startswith("1") and "read-only" in written


def test_an_unfinished_append_on_a_read_only_copy_is_never_read_as_whole(tmp_path):
    db = market(tmp_path)
    size = db.stat().st_size
    process = start(db, "append", loads(tmp_path, "k", 4 * BATCH), prelude=SPILLING)
    wait_until(lambda: db.stat().st_size > size, process)
    process.kill()
    finish(process)
    [outcome] = read_only_outcomes(tmp_path, "log")
    assert outcome.startswith("1") and "interrupted append" in outcome
