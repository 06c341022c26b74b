"""Checking the hash chain: all of it, or the part that one delivery year rests on."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from events.calendar import DeliveryYear
from ledger.errors import LedgerError
from ledger.store.chain import CORRECTIONS, EMPTY, NO_YEAR, Head, Tally
from ledger.store.database import Database, reading
from ledger.store.rehashing import StoredRow, links, rows_between, run_holds
from ledger.store.schema import Envelope

_SUPERSEDES, _YEAR, _TALLY = map(Envelope._fields.index, ("supersedes", "delivery_year", "tally"))
_ADVICE = "Keep the file, and go back to a backup"
_RECOVERY = (
    "Nothing was written. Keep the file as evidence; `verify` reports on all of it. To recover, go "
    "back to a backup or `restore` an export, and append again the feeds that came after it"
)


class BrokenChain(LedgerError):
    """The log is not as it was written. `seq` is the first event at fault."""

    def __init__(
        self, seq: int, id: str | None, damage: str, detail: str, advice: str = _ADVICE
    ) -> None:
        super().__init__(seq, id, damage, detail, advice)
        self.advice = advice
        self.seq, self.id, self.damage, self.detail = seq, id, damage, detail

    @property
    def description(self) -> str:
        known_as = "" if self.id is None else f" (id {self.id})"
        return f"event {self.seq}{known_as} was {self.damage}: {self.detail}"

    def __str__(self) -> str:
        return f"the log fails its check: {self.description}. {self.advice}"


def check_chain(
    path: Path | str, year: DeliveryYear | None = None, through: int | None = None
) -> None:
    """Raises BrokenChain at the first bad event, up to the end of the append that holds `through`.

    With a year, only the rows that its figures can rest on are hashed. Each call has a connection
    of its own, so it is safe in a thread or a forked process.
    """
    with reading(Path(path)) as database:
        last = end_of_append(database, through)
        if year is None or not _year_holds(database, year.start_year, last):
            for _ in checked_rows(database, last):
                pass
            if year is not None:
                raise LedgerError(f"an index of {path} disagrees with its table; run `verify`")


def check_last_append(database: Database) -> None:
    """Refuses to go on from an append that does not match its hashes. Earlier ones are not read."""
    last = end_of_append(database)
    if not last:
        return
    # The check starts on the row that ended the append before, as that row's tally marks it.
    sql = "SELECT seq FROM events WHERE seq < ? AND tally IS NOT NULL ORDER BY seq DESC LIMIT 1"
    first = database.value(sql, [last]) or 1
    if tally_at(database, last) is not None and run_holds(database, first, last):
        return
    try:
        for _ in checked_rows(database, last):
            pass
    except BrokenChain as broken:
        raise BrokenChain(broken.seq, broken.id, broken.damage, broken.detail, _RECOVERY) from None


def end_of_append(database: Database, through: int | None = None) -> int:
    sql = "SELECT seq FROM events WHERE seq >= ? AND tally IS NOT NULL ORDER BY seq LIMIT 1"
    end = None if through is None else database.value(sql, [through])
    last: int = end or database.value("SELECT coalesce(max(seq), 0) FROM events")
    return last


def tally_at(database: Database, seq: int) -> Tally | None:
    return Tally.parse(database.value("SELECT tally FROM events WHERE seq = ?", [seq]))


class Follower:
    """Takes a log's rows in order, and raises BrokenChain at the first that does not belong."""

    def __init__(self) -> None:
        self.head = EMPTY
        self._tally = Tally()
        self._append_ended = True

    def follow(self, row: StoredRow) -> None:
        seq, id = row[:2]
        expected = self.head.seq + 1
        if seq > expected:
            raise BrokenChain(expected, None, "removed", f"the log goes on at event {seq}")
        if seq < expected:
            raise BrokenChain(seq, id, "inserted", f"it stands where event {expected} belongs")
        if not links(self.head.hash, row):
            detail = "it does not match its hash, or the event before it was given a new hash"
            raise BrokenChain(seq, id, "altered", detail)
        self._tally.count(row[_YEAR], row[_SUPERSEDES])
        self._append_ended = row[_TALLY] is not None
        if self._append_ended and row[_TALLY] != self._tally.text():
            raise BrokenChain(seq, id, "altered", "its tally disagrees with the events up to it")
        self.head = Head(seq, row[-2])

    def finish(self) -> None:
        if not self._append_ended:
            detail = "the log stops in the middle of an append"
            raise BrokenChain(self.head.seq + 1, None, "removed", detail)


def checked_rows(database: Database, last: int) -> Iterator[StoredRow]:
    follower = Follower()
    first = database.value("SELECT coalesce(min(seq), 1) FROM events")
    try:
        for row in rows_between(database, first, last):
            follower.follow(row)
            yield row
        follower.finish()
    except BrokenChain as broken:
        raise _moved(database, follower.head, last) or broken from None


def _moved(database: Database, good: Head, last: int) -> BrokenChain | None:
    """Looks for the event that belongs after `good`, under another number."""
    place = good.seq + 1
    for row in rows_between(database, place + 1, last):
        if links(good.hash, (place, *row[1:])):
            return BrokenChain(place, row[1], "reordered", f"it now stands at {row[0]}")
    return None


def _year_holds(database: Database, year: int, last: int) -> bool:
    """Hashes the year's rows, those of no one year, all corrections, and the row after each."""
    if not last:
        return True
    tally = tally_at(database, last)
    if tally is None or not _gapless(database):
        return False
    seqs = {last}
    for key, condition, values in (
        (str(year), "delivery_year = ?", [year]),
        (NO_YEAR, "delivery_year IS NULL", []),
        (CORRECTIONS, "supersedes IS NOT NULL", []),
    ):
        found = database.rows(
            f"SELECT seq FROM events WHERE {condition} AND +seq <= ?", [*values, last]
        )
        if len(found) != tally[key]:
            return False
        seqs.update(seq for (seq,) in found)
    return all(run_holds(database, first, min(end, last)) for first, end in _runs(sorted(seqs)))


def _gapless(database: Database) -> bool:
    sql = "SELECT (SELECT min(seq) FROM events) = 1 AND (SELECT max(seq) FROM events) = ({})"
    return bool(database.value(sql.format("SELECT count(*) FROM events")))


def _runs(seqs: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Unbroken runs that hold these seqs and the one after each."""
    first = end = seqs[0]
    for seq in seqs:
        if seq > end + 1:
            yield first, end
            first = seq
        end = seq + 1
    yield first, end
