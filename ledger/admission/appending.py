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
from ledger.admission.declared import Fitting, warn_of_long_emergencies
from ledger.admission.identity import Arrival, identified, sort_out
from ledger.admission.plausibility import warn_of_impossible_figures
from ledger.admission.precedence import warn_of_losers, warn_of_stale_repeats
from ledger.admission.resending.editions import Editions
from ledger.admission.resending.replacing import Replacing
from ledger.admission.resending.restatements import warn_of_restatements
from ledger.admission.resending.sources import source_of, with_source
from ledger.admission.resending.voiding import Voided, named, void_of
from ledger.admission.respelling import Respelling
from ledger.admission.review import Review
from ledger.admission.terms import Terms
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from ledger.store.chain import Head
from ledger.store.checking import check_last_append
from ledger.store.database import exists
from ledger.store.log import StoredLog, open_log, open_or_empty
from ledger.store.reading_rows import with_rows
from ledger.store.supposing import Supposed
from ledger.store.writing import chained, hashing, write, writing
from projections.core.spreading import can_spread, spread

_EVENTS_WORTH_A_PROCESS = 20_000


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
    voided: list[Voided] = field(factory=list)


class _Plan(NamedTuple):
    recorded_at: str
    arrivals: list[Arrival]
    review: Review
    notes: list[str]
    skipped: int
    voided: list[Entry[Event]]
    hashes: list[str] | None  # if they were worked out during the checks


def append(
    path: Path | str,
    batch: Sequence[Sourced[Event]],
    *,
    dry_run: bool = False,
    closing: bool = False,
    terms: Terms | None = None,
) -> AppendResult:
    """Adds the whole batch, or raises InputError and adds nothing.

    `closing` lets a month_closed event in, and is for the `close` command alone. A batch with
    `terms` is a user's own, and is also checked for the mistakes that people make in sending one.
    """
    path = Path(path)
    with _without_collecting():
        plan = None
        if dry_run or not exists(path):
            # Checked before the file is made, so that a refusal leaves none behind.
            with open_or_empty(path) as log:
                check_last_append(log.database)
                plan = _passed(_plan(log, batch, terms, closing=closing), batch)
            if dry_run:
                return _result(plan, log.head, dry_run=True)
        with writing(path) as log:
            if plan is None or log.head.seq:
                plan = _passed(_plan(log, batch, terms, closing=closing), batch)
            stored = _to_store(plan.review, plan.arrivals, terms)
            head = write(log, *stored, plan.recorded_at, plan.hashes)
        return _result(plan, head, dry_run=False)


def rehearse(path: Path, batch: Sequence[Sourced[Event]], terms: Terms) -> Supposed:
    """The rows that `append` would write, after the same checks. Nothing is stored."""
    with _without_collecting(), open_or_empty(path) as log:
        check_last_append(log.database)
        plan = _passed(_plan(log, batch, terms), batch)
        supposed = Supposed(log.head.seq, warnings=tuple(plan.review.warnings))
        stored = _to_store(plan.review, plan.arrivals, terms)
        return supposed.plus(chained(log, *stored, plan.recorded_at))


def _to_store(
    review: Review, arrivals: Sequence[Arrival], terms: Terms | None
) -> tuple[Sequence[Entry[Event]], Iterator[str]]:
    """The entries and their payloads."""
    entries = review.new
    if terms and (source := terms.source):
        entries = [e._replace(source_file=with_source(e.source_file, source)) for e in entries]
    return entries, (with_rows(each.payload, each.source.reading_rows) for each in arrivals)


def void(
    path: Path | str, ids: Sequence[str], *, strict: bool = False, dry_run: bool = False
) -> AppendResult:
    """Withdraws all of these events, or raises InputError and withdraws none."""
    with open_log(path):  # which refuses a ledger that is not there
        pass
    return append(path, [], dry_run=dry_run, terms=Terms(void=ids, strict=strict))


def problems_beside(
    path: Path | str, batch: Sequence[Sourced[Event]], unread: Sequence[Problem], terms: Terms
) -> list[Problem]:
    """The problems of unread rows, with any in the rest of the batch that are not their doing."""
    with _without_collecting(), open_or_empty(Path(path)) as log:
        return _in_order([*unread, *_plan(log, batch, terms, unread).review.problems], batch)


def _plan(
    log: StoredLog,
    batch: Sequence[Sourced[Event]],
    terms: Terms | None,
    unread: Sequence[Problem] = (),
    *,
    closing: bool = False,
) -> _Plan:
    now = stamp(datetime.now(UTC))
    respelling = Respelling(log, batch)
    is_sent, terms = terms is not None, terms or Terms()
    replacing = Replacing(log, respelling.batch, terms) if terms.replace else None
    fitting = Fitting(log, respelling.batch, terms, replacing.inside if replacing else ())
    voided = list(named(log, terms.void, fitting.problems))
    arrivals = identified([*map(void_of, voided), *fitting.batch])
    if replacing:
        arrivals = replacing.applied_to(arrivals)
        voided += replacing.voided
    elif log.superseded:
        arrivals = list(map(Editions(log).matched, arrivals))
    sorting = sort_out(log, arrivals)
    review = Review(log, list(_entries(sorting.new, log.head.seq + 1, now)), sorting.new)
    review.problems += respelling.problems + fitting.problems
    review.warnings += [*terms.warnings, *(replacing.warnings if replacing else ())]
    for arrival, problem in sorting.conflicts:
        review.problems.append(problem)
        review.refused_types.add(type(arrival.source.record))

    def check() -> None:
        run_checks(review, unread, closing=closing)
        if not review.problems and not unread:
            warn_of_impossible_figures(review)
            warn_of_losers(review)
            warn_of_stale_repeats(review, arrivals, sorting.repeats)
            if is_sent:
                # A source that has just replaced its own events has said what it means.
                settled = replacing.known_sources if replacing else set()
                warn_of_restatements(
                    review,
                    sorting.repeats,
                    lambda e: (terms.source or source_of(e.source_file)) in settled,
                )
                warn_of_long_emergencies(review)

    hashes = None
    if len(review.new) >= _EVENTS_WORTH_A_PROCESS and can_spread():
        jobs = [check, hashing(log, *_to_store(review, sorting.new, terms), now)]
        _, hashes = spread(lambda job: job(), jobs, worthwhile=True)
    else:
        check()
    if terms.strict and not review.problems and not unread:
        review.problems += [Problem(None, None, "--strict", text) for text in review.warnings]
    skipped = len(terms.void or arrivals) - len(sorting.new)
    notes = respelling.notes + fitting.notes
    return _Plan(now, sorting.new, review, notes, skipped, voided, hashes)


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


def _result(plan: _Plan, head: Head, *, dry_run: bool) -> AppendResult:
    by_type = {cls.TYPE: len(new) for cls, new in plan.review.new_by_type.items()}
    return AppendResult(
        added=len(plan.arrivals),
        skipped=plan.skipped,
        added_by_type=by_type,
        warnings=plan.review.warnings,
        head=head,
        notes=plan.notes,
        dry_run=dry_run,
        voided=list(map(Voided.of, plan.voided)),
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
