"""Hashes a long run of rows quickly, by having SQLite put each row's text together."""

from hashlib import sha256

from events.billing import MonthClosed
from events.performance import PaiRecorded
from ledger.errors import LedgerError
from ledger.store.chain import GENESIS
from ledger.store.database import Database, reading
from ledger.store.schema import Envelope

_PAGE_ROWS = 4000
_ROWS_WORTH_THREADS = 20_000
_THREADS = 2
# A line for each row: what is hashed, but with its own hash where the previous row's belongs.
# The payloads that may be very long are left out, and fetched one at a time.
_PAGE = f"""
    SELECT count(*), CAST(group_concat(
        json_array(hash, {", ".join(Envelope._fields)})
        || CASE WHEN type IN ('{PaiRecorded.TYPE}', '{MonthClosed.TYPE}') THEN '' ELSE payload END,
        char(10)
    ) AS BLOB) FROM events WHERE seq BETWEEN ? AND ?
"""
_HASH = slice(2, 66)  # after ["


def hash_before(database: Database, seq: int) -> str:
    sql = "SELECT hash FROM events WHERE seq = ?"
    found: str = GENESIS if seq == 1 else database.value(sql, [seq - 1])
    return found


def surely_linked(database: Database, first: int, last: int) -> bool:
    """True if each row matches its hash. False is no verdict: the row-by-row check gives that."""
    pages = [(n, min(n + _PAGE_ROWS - 1, last)) for n in range(first, last + 1, _PAGE_ROWS)]
    if last - first < _ROWS_WORTH_THREADS:
        return _pages_hold(database, pages)
    from concurrent.futures import ThreadPoolExecutor

    def apart(turn: int) -> bool:
        with reading(database.path) as own:
            return _pages_hold(own, pages[turn::_THREADS])

    # SQLite does most of the work, and lets other threads run meanwhile.
    with ThreadPoolExecutor(_THREADS) as pool:
        return all(pool.map(apart, range(_THREADS)))


def _pages_hold(database: Database, pages: list[tuple[int, int]]) -> bool:
    try:
        return all(_page_holds(database, *page) for page in pages)
    except LedgerError:  # a BLOB, broken text, or an SQLite without JSON
        return False


def _page_holds(database: Database, first: int, last: int) -> bool:
    [(count, text)] = database.rows(_PAGE, [first, last])
    lines = (text or b"").split(b"\n")
    if not count == len(lines) == last - first + 1:
        return False
    previous = str(hash_before(database, first)).encode()
    for seq, line in enumerate(lines, first):
        digest = sha256(b'["' + previous + line[_HASH.stop :])
        if line.endswith(b"]"):
            sql = "SELECT CAST(payload AS BLOB) FROM events WHERE seq = ?"
            digest.update(database.value(sql, [seq]) or b"")
        previous = line[_HASH]
        if digest.hexdigest().encode() != previous:
            return False
    return True
