"""One append, from a batch of events to a durable log."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from attrs import field, frozen

from events.base import Entry, Event
from events.clock import stamp
from ledger.admission.checks import run_checks
from ledger.admission.identity import Arrival, identified, sort_out
from ledger.admission.plausibility import warn_of_impossible_figures
from ledger.admission.precedence import warn_of_losers, warn_of_stale_repeats
from ledger.admission.respelling import Respelling
from ledger.admission.review import Review
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from ledger.store.chain import Head
from ledger.store.checking import check_last_append
from ledger.store.database import exists
from ledger.store.log import StoredLog, open_or_empty
from ledger.store.reading_rows import with_rows
from ledger.store.writing import write, writing


@frozen(kw_only=True)
class AppendResult:
    """What an append did or, after a dry run, would do."""

    added: int
    skipped: int
    added_by_type: dict[str, int]
    warnings: list[str]
    head: Head  # after a dry run, the log's head as it stands
    notes: list[str] = field(factory=list)
    dry_run: bool = False


class _Plan(NamedTuple):
    recorded_at: str
    arrivals: list[Arrival]
    review: Review
    notes: list[str]


def append(
    path: Path | str,
    batch: Sequence[Sourced[Event]],
    *,
    dry_run: bool = False,
    closing: bool = False,
) -> AppendResult:
    """Adds the whole batch, or raises InputError and adds nothing.

    `closing` lets a month_closed event in, and is for the `close` command alone.
    """
    path = Path(path)
    with _without_collecting():
        plan = None
        if dry_run or not exists(path):
            # Checked before the file is made, so that a refusal leaves none behind.
            with open_or_empty(path) as log:
                check_last_append(log.database)
                plan = _passed(_plan(log, batch, closing=closing), batch)
            if dry_run:
                return _result(plan, batch, log.head, dry_run=True)
        with writing(path) as log:
            if plan is None or log.head.seq:
                plan = _passed(_plan(log, batch, closing=closing), batch)
            payloads = (with_rows(each.payload, each.source.reading_rows) for each in plan.arrivals)
            head = write(log, plan.review.new, payloads, plan.recorded_at)
        return _result(plan, batch, head, dry_run=False)


def problems_beside(
    path: Path | str, batch: Sequence[Sourced[Event]], unread: Sequence[Problem]
) -> list[Problem]:
    """The problems of unread rows, with any in the rest of the batch that are not their doing."""
    with _without_collecting(), open_or_empty(Path(path)) as log:
        return _in_order([*unread, *_plan(log, batch, unread).review.problems], batch)


def _plan(
    log: StoredLog,
    batch: Sequence[Sourced[Event]],
    unread: Sequence[Problem] = (),
    *,
    closing: bool = False,
) -> _Plan:
    now = stamp(datetime.now(UTC))
    respelling = Respelling(log, batch)
    arrivals = identified(respelling.batch)
    sorting = sort_out(log, arrivals)
    review = Review(log, list(_entries(sorting.new, log.head.seq + 1, now)), sorting.new)
    review.problems += respelling.problems
    for arrival, problem in sorting.conflicts:
        review.problems.append(problem)
        review.refused_types.add(type(arrival.source.record))
    run_checks(review, unread, closing=closing)
    if not review.problems and not unread:
        warn_of_impossible_figures(review)
        warn_of_losers(review)
        warn_of_stale_repeats(review, arrivals, sorting.repeats)
    return _Plan(now, sorting.new, review, respelling.notes)


def _entries(arrivals: Sequence[Arrival], first_seq: int, now: str) -> Iterator[Entry[Event]]:
    stamps: dict[datetime | None, str] = {None: now}
    files = {name: _storable(name) for name in {arrival.source.file for arrival in arrivals}}
    for seq, (id, (event, file, row, _), _) in enumerate(arrivals, first_seq):
        if event.posted_at and event.posted_at not in stamps:
            stamps[event.posted_at] = stamp(event.posted_at)
        yield Entry(stamps[event.posted_at], seq, id, event, files[file], row)


def _storable(file: str | None) -> str | None:
    """A file's name need not be valid UTF-8."""
    return file and file.encode(errors="backslashreplace").decode()


def _passed(plan: _Plan, batch: Sequence[Sourced[Event]]) -> _Plan:
    if plan.review.problems:
        raise InputError(_in_order(plan.review.problems, batch))
    return plan


def _in_order(problems: Sequence[Problem], batch: Sequence[Sourced[Event]]) -> list[Problem]:
    """By file and row. Files with no good row come first."""
    files = dict.fromkeys(source.file for source in batch)
    files = dict.fromkeys([*(each.file for each in problems if each.file not in files), *files])
    rank = {file: index for index, file in enumerate(files)}
    return sorted(problems, key=lambda problem: (rank[problem.file], problem.row or 0))


def _result(
    plan: _Plan, batch: Sequence[Sourced[Event]], head: Head, *, dry_run: bool
) -> AppendResult:
    by_type = {cls.TYPE: len(new) for cls, new in plan.review.new_by_type.items()}
    return AppendResult(
        added=len(plan.arrivals),
        skipped=len(batch) - len(plan.arrivals),
        added_by_type=by_type,
        warnings=plan.review.warnings,
        head=head,
        notes=plan.notes,
        dry_run=dry_run,
    )


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A batch is many small objects with no cycles, which the collector would scan in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
