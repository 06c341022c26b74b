"""The full check of a log: its chain, its payloads, its indexes and its triggers."""

import re
from pathlib import Path

from events.clock import stamp
from events.codec import event_of
from events.problems import quoted
from ledger.errors import LedgerError, UsageError
from ledger.progress import track
from ledger.reports.model import Column, Report
from ledger.store.chain import EMPTY, Head
from ledger.store.checking import BrokenChain, checked_rows, end_of_append
from ledger.store.database import Database, explained, reading
from ledger.store.log import UNREADABLE, why_unreadable
from ledger.store.rehashing import StoredRow
from ledger.store.schema import TRIGGER_SQL, Envelope
from ledger.store.writing import day_columns
from ledger.terminal import printable

_COLUMNS = (
    Column("check"),
    Column("status"),
    Column("seq", "count"),
    Column("id"),
    Column("detail"),
    Column("head_hash"),
)
OK, WARNING, FAILED = "ok", "warning", "failed"

# The status, the seq and id of the event concerned, and what was found.
_Outcome = tuple[str, int | None, str | None, str]


def verify(path: Path | str, head: str | None = None) -> Report:
    """One row for each check. `head` is a hash that was noted earlier, and must be in the chain."""
    wanted = None if head is None else head.strip().lower()
    if wanted is not None and not re.fullmatch("[0-9a-f]{64}", wanted):
        raise UsageError(f"--head {quoted(head)} is not a hash; give all 64 characters")
    with reading(Path(path)) as database:
        walk = _Walk(database, wanted)
        outcomes = {"chain": walk.chain, "payloads": walk.payloads}
        if wanted is not None:
            outcomes["head"] = walk.head_outcome()
        outcomes |= {"indexes": _indexes(database), "triggers": _triggers(database)}
    head_hash = walk.head.hash if walk.chain[0] == OK else None
    rows = [(check, *outcome, head_hash) for check, outcome in outcomes.items()]
    failed = any(outcome[0] == FAILED for outcome in outcomes.values())
    summary = [("Events", f"{walk.head.seq:,}"), ("Head hash", walk.head.hash)]
    report = Report(
        f"{path} {'FAILS its check' if failed else 'is intact'}",
        _COLUMNS,
        lambda: rows,
        summary=summary if head_hash else [],
        failed=failed,
    )
    lines = [f"  {check:9}{status:9}{detail}" for check, status, _, _, detail, _ in rows]
    lines += [f"{label}: {text}" for label, text in report.summary]
    report.drawn = lambda: map(printable, [report.title, *lines])
    return report


class _Walk:
    """One pass along the chain, as far as it holds."""

    def __init__(self, database: Database, wanted: str | None) -> None:
        self.head = EMPTY
        unreadable: _Outcome | None = None
        last = end_of_append(database)
        # Every chain starts from the empty log's hash, so it vouches for no event.
        self.wanted_at = 0 if wanted == EMPTY.hash and not last else None
        try:
            for row in track(checked_rows(database, last), "Verifying", last):
                self.head = Head(row[0], row[-2])
                if row[-2] == wanted:
                    self.wanted_at = row[0]
                if unreadable is None and (problem := payload_problem(row)):
                    unreadable = FAILED, row[0], row[1], f"event {row[0]} (id {row[1]}) {problem}"
            self.chain: _Outcome = OK, None, None, "every event matches its hash"
        except BrokenChain as broken:
            self.chain = FAILED, broken.seq, broken.id, broken.description
        readable = "as far as the chain holds, all can be read and fit their columns"
        self.payloads: _Outcome = unreadable or (OK, None, None, readable)

    def head_outcome(self) -> _Outcome:
        if self.wanted_at is None:
            detail = (
                "the hash given is not in the chain: the log was cut short (truncated) or "
                "rewritten, or the hash is another log's"
            )
            return FAILED, None, None, detail
        if self.wanted_at == self.head.seq and self.chain[0] == OK:
            return OK, self.wanted_at, None, "the hash given is the log's head"
        detail = f"the hash given was the head at event {self.wanted_at}; the log has grown since"
        return OK, self.wanted_at, None, detail


def payload_problem(row: StoredRow) -> str | None:
    """Why a row that the chain accepts is still not one that capledger would have written."""
    envelope = Envelope._make(row[:-2])
    try:
        event = event_of(envelope.type, envelope.version, row[-1])
    except UNREADABLE as error:
        return why_unreadable(error)
    posted_at = stamp(event.posted_at) if event.posted_at else envelope.recorded_at
    agrees = (
        day_columns(event.period) == (envelope.first_day, envelope.last_day, envelope.delivery_year)
        and event.supersedes == envelope.supersedes
        and posted_at == envelope.posted_at
    )
    return None if agrees else "was altered: its columns disagree with its payload"


def _indexes(database: Database) -> _Outcome:
    try:
        with explained(database.path):
            found = database.execute("PRAGMA integrity_check(1)").fetchall()[0][0]
    except LedgerError as error:
        found = str(error)
    if found == "ok":
        return OK, None, None, "they agree with the table, and the file's pages are sound"
    detail = (
        f"{' '.join(found.split())}; if the chain is ok, `export` and `restore` rebuild the file"
    )
    return FAILED, None, None, detail


def _triggers(database: Database) -> _Outcome:
    present = dict(database.rows("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"))
    odd = [name for name in TRIGGER_SQL | present if present.get(name) != TRIGGER_SQL.get(name)]
    if not odd:
        return OK, None, None, "the database refuses updates and deletions"
    detail = (
        f"missing or changed: {', '.join(odd)}. Someone has worked on this file with another "
        "tool; check it with --head, then `export` and `restore` it"
    )
    return WARNING, None, None, detail
