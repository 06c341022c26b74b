"""Runs the commands for the pages, and keeps recent answers until the ledger changes."""

import gc
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from threading import BoundedSemaphore, Lock
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from attrs import define, evolve

from ledger.cli.common.answers import run
from ledger.errors import LedgerError
from ledger.reports.model import Report, ReportRow
from ledger.store import Head, check_chain, open_log
from ledger.web.address import Address
from ledger.web.commands import option_words, pages

ROWS_HELD = 50_000  # of one report. A longer one is read again for each page of it.
_ROWS_KEPT = 200_000  # of all reports
_ANSWERS_KEPT = 32
_AT_ONCE = 3  # a year of the whole market takes much memory to settle
_SECONDS_WORTH_COLLECTING = 1.0
SLOW_SECONDS = 3.0


class Unreadable(LedgerError):
    """The ledger itself is missing or damaged, whatever was asked."""


class Answer(NamedTuple):
    report: Report
    held: list[ReportRow]  # its first rows
    is_whole: bool  # whether those are all
    was_slow: bool = False

    def rows(self) -> Iterable[ReportRow]:
        return self.held if self.is_whole else self.report.rows()

    def records(self) -> Iterator[dict[str, Any]]:
        return iter(self.report)


@define(eq=False)
class _Slot:
    """Those who ask the same thing at once wait for one answer."""

    lock: Any
    answer: Answer | None = None


class Answers:
    def __init__(self, db: Path) -> None:
        self.db = db
        self._lock, self._turns = Lock(), BoundedSemaphore(_AT_ONCE)
        self._slots: WeakValueDictionary[object, _Slot] = WeakValueDictionary()
        self._kept: list[_Slot] = []  # the most recent first
        self._state: object = None

    def head(self) -> Head:
        """Forgets every answer if the file has changed in any way."""
        try:
            with open_log(self.db) as log:
                head, file = log.head, self.db.stat()
        except (LedgerError, OSError) as error:
            raise Unreadable(str(error)) from None
        with self._lock:
            if (state := (head, file.st_ino, file.st_size, file.st_mtime_ns)) != self._state:
                self._state, self._slots, self._kept = state, WeakValueDictionary(), []
        return head

    def report(self, address: Address) -> Report:
        """What the command gives, afresh."""
        words = option_words(address)
        self.head()
        report: Report = run(pages()[address.path].words, words, self.db)
        return report

    def answer(self, address: Address, *, whole: bool = False) -> Answer:
        key = address.path, tuple(sorted(address.pairs, key=lambda pair: pair[0]))
        with self._lock:
            slot = self._slots.setdefault(key, _Slot(Lock()))
        with slot.lock:
            if slot.answer is None or (whole and not slot.answer.is_whole):
                with self.working():
                    started = time.thread_time()
                    answer = held(self.report(address), None if whole else ROWS_HELD)
                    slot.answer = answer._replace(
                        was_slow=time.thread_time() > started + SLOW_SECONDS
                    )
            with self._lock:
                self._kept = list(_worth_keeping(dict.fromkeys([slot, *self._kept])))
            return slot.answer

    @contextmanager
    def working(self) -> Iterator[None]:
        with self._turns:
            started = time.thread_time()
            try:
                yield
            except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
                check_chain(self.db)  # an altered log is the likely cause, and the error to give
                raise
            finally:
                if time.thread_time() - started > _SECONDS_WORTH_COLLECTING:
                    gc.collect()  # a settlement is full of cycles


def held(report: Report, most: int | None = None) -> Answer:
    rows = list(islice(report.rows(), None if most is None else most + 1))
    if most is not None and len(rows) > most:
        return Answer(report, rows[:most], is_whole=False)
    # Its own functions would keep the whole settlement alive.
    return Answer(evolve(report, rows=lambda: rows, compact=None, drawn=None), rows, is_whole=True)


def _worth_keeping(slots: Iterable[_Slot]) -> Iterator[_Slot]:
    """A report that is not whole holds on to its settlement, so only the latest such is kept."""
    rows, has_long = 0, False
    for slot in islice(slots, _ANSWERS_KEPT):
        if slot.answer is None or (has_long and not slot.answer.is_whole):
            continue
        if rows > _ROWS_KEPT:
            return
        rows += len(slot.answer.held)
        has_long |= not slot.answer.is_whole
        yield slot
