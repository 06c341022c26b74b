"""Kills each writing command at random points, and checks what it leaves.

    python -m tests.bench.kills [--kills 1000] [--seed 0]

Each command runs in a fork of this process, which has every module loaded and no ledger open, so
that a kill lands in the command's work and not in Python's start-up. It needs a POSIX system.
"""

import argparse
import os
import random
import shutil
import signal
import sqlite3
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from ledger.cli import cli
from ledger.store import writing
from ledger.store.verifying import verify
from tests.bench.timing import Failed, hardware, print_table
from tests.ledger.pjm_import import synthetic
from tests.ledger.store.logs import award, market, obligation
from tests.support import run as run_here
from tests.support import write_feed

OUTCOMES = ("Kills", "In mid-write", "Left none", "Left all", "Damaged or partial")
# Writing is a small part of a command, so this share of the kills is aimed at it.
WRITING_SHARE = 0.5
CONTENT = "SELECT seq, id, type, payload FROM events"


class Trial:
    """One command, on a fresh copy of a ledger each time. `base` is None for `restore`."""

    def __init__(self, folder, base, *words):
        self.folder, self.base, self.words = folder, base, [str(word) for word in words]
        self.db = folder / "ledger.db"
        self._reset()
        self.before = self._content()
        self._finish_here()
        self.after = self._content()
        self.seconds, self.writing_seconds = map(
            median, zip(*(self._timed() for _ in range(5)), strict=True)
        )

    def kill(self, dice):
        """The outcomes of one kill. None if the command had ended first."""
        aimed = dice.random() < WRITING_SHARE
        pid = self._start()
        if aimed and not self._wait_for_journal(pid):
            return None
        time.sleep(dice.uniform(0, self.writing_seconds if aimed else self.seconds))
        os.kill(pid, signal.SIGKILL)
        if not os.WIFSIGNALED(os.waitpid(pid, 0)[1]):
            return None
        outcomes = ["Kills", *(["In mid-write"] if self._has_journal() else [])]
        left = self._content()
        if left == self.after:
            return [*outcomes, "Left all"]
        if left == self.before:
            self._finish_here()
            if self._content() == self.after:
                return [*outcomes, "Left none"]
        return [*outcomes, "Damaged or partial"]

    def _reset(self):
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        if self.base:
            shutil.copy(self.base, self.db)

    def _start(self):
        self._reset()
        if pid := os.fork():
            return pid
        try:
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            cli(["--db", str(self.db), *self.words], standalone_mode=False)
        finally:
            os._exit(0)

    def _has_journal(self):
        return any(name.endswith("-journal") for name in os.listdir(self.folder))  # noqa: PTH208

    def _wait_for_journal(self, pid):
        """False if the command ended first, in which case it has been waited for."""
        while not self._has_journal():
            if os.waitpid(pid, os.WNOHANG)[0]:
                return False
            time.sleep(0.0002)
        return True

    def _timed(self):
        """The seconds that the command takes: in all, and from its first write."""
        pid = self._start()
        started = time.perf_counter()
        is_running = self._wait_for_journal(pid)
        first_write = time.perf_counter()
        if is_running:
            os.waitpid(pid, 0)
        return time.perf_counter() - started, time.perf_counter() - first_write

    def _finish_here(self):
        if (result := run_here(*self.words, db=self.db)).exit_code:
            raise Failed(f"{self.words[0]} failed: {result.stderr}")

    def _content(self):
        """`verify` is the first to open the file, so it is capledger that undoes the kill."""
        if not self.db.exists():
            return "no file"
        if verify(self.db).failed:
            return "damaged"
        with closing(sqlite3.connect(self.db)) as connection:
            return connection.execute(CONTENT).fetchall()


def trials(folder):
    base = market(folder, award(), *(obligation(party=f"OLD-{n}") for n in range(20)))
    feed = write_feed(folder / "feed.jsonl", [obligation(party=f"NEW-{n}") for n in range(300)])
    book = synthetic.results(folder / "results.xlsx", year="2030/2031")
    yield (appending := Trial(folder / "append", base, "append", feed))
    yield Trial(folder / "close", base, "close", "--month", "2029-06")
    yield Trial(folder / "import", base, "import", book)
    larger = shutil.copy(base, folder / "larger.db")
    run_here(*appending.words, db=larger)
    run_here("export", folder / "export.jsonl", db=larger)
    yield Trial(folder / "restore", None, "restore", folder / "export.jsonl")


def run(folder, kills, seed):
    """Each command's outcomes, over a quarter of the kills."""
    dice, results = random.Random(seed), {}
    for trial in trials(folder):
        counts = results[trial.words[0]] = Counter()
        while counts["Kills"] < kills / 4:
            counts.update(trial.kill(dice) or ())
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    # So that a small batch takes the paths of a year's: pages reach the file before the commit,
    # and the trigger is lifted.
    writing._CACHE_KIB, writing._BULK_ROWS = 64, 200
    with TemporaryDirectory() as folder:
        results = run(Path(folder), options.kills, options.seed)
    print(hardware())
    rows = [
        {"Command": f"`{name}`", **{each: str(counts[each]) for each in OUTCOMES}}
        for name, counts in results.items()
    ]
    print_table("Kills", rows)
    if any(counts["Damaged or partial"] for counts in results.values()):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
