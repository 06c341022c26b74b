"""Reading stored rows, and holding them against their hashes."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from hashlib import sha256
from typing import Any

from events.billing import MonthClosed
from events.performance import PaiRecorded
from ledger.errors import LedgerError
from ledger.store.chain import GENESIS, link
from ledger.store.database import Database, reading
from ledger.store.schema import WHOLE_ROW, Envelope
from projections.core.spreading import can_spread, spread

# As stored: the envelope, the hash and the payload's bytes.
StoredRow = tuple[Any, ...]

_PAGE_ROWS = 2000
_PAGE_BYTES = 4 << 20
_JOINED_ROWS = 4000
_ROWS_WORTH_SHARING = 20_000
_SHARES = 2
# A line for each row: what is hashed, but with its own hash where the previous row's belongs.
# The payloads that may be very long are left out, and fetched one at a time.
_JOINED = f"""
    SELECT count(*), CAST(group_concat(
        json_array(hash, {", ".join(Envelope._fields)})
        || CASE WHEN type IN ('{PaiRecorded.TYPE}', '{MonthClosed.TYPE}') THEN '' ELSE payload END,
        char(10)
    ) AS BLOB) FROM events WHERE seq BETWEEN ? AND ?
"""
_HASH = slice(2, 66)  # after ["


def rows_between(database: Database, first: int, last: int) -> Iterator[StoredRow]:
    """Reads a page at a time, so that writers get their turn and memory stays small."""
    while first <= last:
        try:
            page = _page(database, first, last)
        except sqlite3.OperationalError as error:
            if "UTF-8" not in str(error):
                raise
            # Broken text must reach the hash and be named, not stop the reading.
            database.connection.text_factory = lambda data: data.decode(errors="backslashreplace")
            page = _page(database, first, last)
        if not page:
            return
        yield from page
        first = max(first, page[-1][0]) + 1


def _page(database: Database, first: int, last: int) -> list[StoredRow]:
    page, size = [], 0
    sql = f"SELECT {WHOLE_ROW} FROM events WHERE seq BETWEEN ? AND ? ORDER BY seq LIMIT ?"
    with closing(database.execute(sql, [first, last, _PAGE_ROWS])) as rows:
        for row in rows:
            page.append(row)
            size += len(row[-1] or b"")
            if size > _PAGE_BYTES:
                break
    return page


def links(previous: str, row: StoredRow) -> bool:
    envelope = row[:-2]
    # JSON would write a BLOB as text, though SQLite compares the two differently.
    plain = row[-1] is not None and bytes not in map(type, envelope)
    return plain and link(previous, envelope, row[-1]) == row[-2]


def run_holds(database: Database, first: int, last: int) -> bool:
    if surely_linked(database, first, last):
        return True
    previous = _hash_before(database, first)
    for row in rows_between(database, first, last):
        if not links(previous, row):
            return False
        previous = row[-2]
    return True


def _hash_before(database: Database, seq: int) -> str:
    sql = "SELECT hash FROM events WHERE seq = ?"
    found: str = GENESIS if seq == 1 else database.value(sql, [seq - 1])
    return found


def surely_linked(database: Database, first: int, last: int) -> bool:
    """The quick check, in which SQLite puts the rows' text together. False is no verdict."""
    pages = [(n, min(n + _JOINED_ROWS - 1, last)) for n in range(first, last + 1, _JOINED_ROWS)]
    if last - first < _ROWS_WORTH_SHARING:
        return _pages_hold(database, pages)

    def apart(turn: int) -> bool:
        with reading(database.path) as own:
            return _pages_hold(own, pages[turn::_SHARES])

    if can_spread():
        return all(spread(apart, range(_SHARES), worthwhile=True))
    from concurrent.futures import ThreadPoolExecutor

    # SQLite does half of the work, and lets other threads run meanwhile.
    with ThreadPoolExecutor(_SHARES) as pool:
        return all(pool.map(apart, range(_SHARES)))


def _pages_hold(database: Database, pages: list[tuple[int, int]]) -> bool:
    try:
        return all(_page_holds(database, *page) for page in pages)
    except LedgerError:  # a BLOB, broken text, or an SQLite without JSON
        return False


def _page_holds(database: Database, first: int, last: int) -> bool:
    [(count, text)] = database.rows(_JOINED, [first, last])
    lines = (text or b"").split(b"\n")
    if not count == len(lines) == last - first + 1:
        return False
    hashes = [str(_hash_before(database, first)).encode(), *(line[_HASH] for line in lines)]
    rest = slice(_HASH.stop, None)
    digests = [sha256(b'["' + own + line[rest]) for own, line in zip(hashes, lines, strict=False)]
    for place in [place for place, line in enumerate(lines) if line[-1:] == b"]"]:
        sql = "SELECT CAST(payload AS BLOB) FROM events WHERE seq = ?"
        digests[place].update(database.value(sql, [first + place]) or b"")
    return b"".join([each.digest() for each in digests]).hex().encode() == b"".join(hashes[1:])
