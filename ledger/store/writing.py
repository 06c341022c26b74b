"""Adding rows to the log, all of them or none."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

from events.base import Entry, Event
from events.calendar import DeliveryYear, Period
from ledger.errors import InputError
from ledger.progress import track
from ledger.store import schema
from ledger.store.chain import Head, Tally, link
from ledger.store.checking import check_last_append, tally_at
from ledger.store.database import Database, connect
from ledger.store.log import StoredLog
from ledger.store.read_back import require_readable

_PAGE_BYTES = 16384
_CACHE_KIB = 8192
_BULK_ROWS = 2000
_ROWS_PER_STATEMENT = 60  # within the 999 parameters that older SQLite allows
# OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction.
_INSERT = f"INSERT OR FAIL INTO events ({', '.join(schema.COLUMNS)}) VALUES "
_ROW = f"({', '.join('?' * len(schema.COLUMNS))})"


@contextmanager
def writing(path: Path) -> Iterator[StoredLog]:
    """The log under the write lock, created if need be. It is on disk when the block has ended."""
    with connect(path, create=True) as database:
        blank = database.is_blank()
        # FULL would leave the journal's removal, which is the commit, unsynced.
        database.execute("PRAGMA synchronous = EXTRA")
        database.execute("PRAGMA fullfsync = ON")
        database.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        if blank:
            _lay_out(database)
        with database.transaction():
            check_last_append(database)
            log = StoredLog(database)
            for statement in schema.INDEXES:
                database.execute(statement)
            yield log


def _lay_out(database: Database) -> None:
    database.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
    with database.transaction():
        if database.is_blank():  # another writer may have come first
            schema.create(database.connection)


def write(
    log: StoredLog,
    entries: Sequence[Entry[Event]],
    payloads: Iterable[str],
    recorded_at: str,
    hashes: Sequence[str] | None = None,
) -> Head:
    """Chains entries onto a log that `writing` gave. Their seqs must follow its head.

    `hashes` are those that `chained` has given for the very same arguments.
    """
    if hashes is None:
        rows = chained(log, entries, payloads, recorded_at)
    else:
        parts = zip(_envelopes(_tally(log), entries, recorded_at), hashes, payloads, strict=True)
        rows = ((*envelope, hash, payload) for envelope, hash, payload in parts)
    insert(log, track(rows, "Writing", len(entries)), len(entries))
    return StoredLog(log.database).head


def chained(
    log: StoredLog, entries: Sequence[Entry[Event]], payloads: Iterable[str], recorded_at: str
) -> Iterator[Sequence[Any]]:
    """The rows that entries would have at the end of this log, which is read only by the call."""
    envelopes = _envelopes(_tally(log), entries, recorded_at)

    def rows(head: str) -> Iterator[Sequence[Any]]:
        for entry, envelope, payload in zip(entries, envelopes, payloads, strict=True):
            require_readable(entry.event, payload, entry.source_file, entry.source_row)
            head = link(head, envelope, payload.encode())
            yield (*envelope, head, payload)

    return rows(log.head.hash)


def _tally(log: StoredLog) -> Tally:
    return tally_at(log.database, log.head.seq) or Tally()


def _envelopes(
    tally: Tally, entries: Sequence[Entry[Event]], recorded_at: str
) -> Iterator[Sequence[object]]:
    last_seq = entries[-1].seq if entries else None
    for posted_at, seq, id, event, file, row in entries:
        first_day, last_day, year = day_columns(event.period)
        tally.count(year, event.supersedes)
        yield (
            seq, id, event.TYPE, event.VERSION, posted_at, recorded_at, event.supersedes,
            file, row, first_day, last_day, year, tally.text() if seq == last_seq else None,
        )  # fmt: skip


def hashing(
    log: StoredLog, entries: Sequence[Entry[Event]], payloads: Iterable[str], recorded_at: str
) -> Callable[[], list[str] | None]:
    """A job for another core. It gives None if an event is unfit, which `write` then reports."""
    rows = chained(log, entries, payloads, recorded_at)

    def hashes() -> list[str] | None:
        try:
            return [row[-2] for row in rows]
        except InputError:
            return None

    return hashes


def insert(log: StoredLog, rows: Iterable[Sequence[object]], count: int) -> None:
    database, name = log.database, schema.INSERT_TRIGGER
    # The trigger nearly doubles the cost of a row, and these rows are in order by construction.
    # It is back before the commit, so nobody else ever finds it gone.
    trigger = database.value("SELECT sql FROM sqlite_master WHERE name = ?", [name])
    lifted = count >= _BULK_ROWS and trigger == schema.TRIGGER_SQL[name]
    if lifted:
        database.execute(f"DROP TRIGGER {name}")
    remaining = iter(rows)
    while some := list(islice(remaining, _ROWS_PER_STATEMENT if lifted else 1)):
        sql = _INSERT + ", ".join([_ROW] * len(some))
        database.connection.execute(sql, list(chain.from_iterable(some)))
    if lifted:
        database.execute(trigger)


@lru_cache(maxsize=4096)
def day_columns(period: Period) -> tuple[str, str, int | None]:
    first, last = (DeliveryYear.of(day).start_year for day in period)
    return period.start.isoformat(), period.end.isoformat(), first if first == last else None
