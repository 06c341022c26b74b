"""Copies of a log: a backup, an export as JSON Lines, and a restore from one."""

import gzip
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Literal, cast, get_type_hints

import msgspec

from ledger.errors import LedgerError
from ledger.files import ready_to_replace, replacing, scratch_beside, sync_folder, why_unwritten
from ledger.progress import track
from ledger.store.chain import Head
from ledger.store.checking import (
    BrokenChain,
    Follower,
    check_chain,
    checked_rows,
    end_of_append,
)
from ledger.store.database import exists, explained, reading
from ledger.store.log import StoredLog, open_log
from ledger.store.rehashing import StoredRow
from ledger.store.resaved import lines_of, ungarbled
from ledger.store.schema import FORMAT, Envelope
from ledger.store.verifying import payload_problem
from ledger.store.writing import insert, writing


class _Preamble(msgspec.Struct):
    """An export's first line. It shows whether the rest arrived whole."""

    export: Literal["capledger"]
    format: int
    events: int
    head: str


_Line = msgspec.defstruct(
    "_Line",
    [*get_type_hints(Envelope).items(), ("hash", str), ("payload", msgspec.Raw)],
    forbid_unknown_fields=True,
)
_decode_line = msgspec.json.Decoder(_Line).decode
_NOT_A_LINE = (ValueError, RecursionError, msgspec.DecodeError)


def backup(path: Path | str, target: Path | str) -> Head:
    """Copies the log as it stands between two appends, and checks the copy's chain."""
    with reading(Path(path)) as database, _new_file(Path(target)) as scratch:
        with explained(Path(target)), closing(sqlite3.connect(scratch)) as copy:
            # Reading within a transaction waits for a writer, then holds the next one off.
            database.execute("BEGIN")
            database.rows("SELECT count(*) FROM sqlite_master")
            database.connection.backup(copy)
            database.execute("COMMIT")
        with _spoken_of_as(scratch, path), open_log(scratch) as log:
            check_chain(scratch)
            return log.head


def export(path: Path | str, out: IO[bytes]) -> Head:
    """Writes every column of every event, a line each, checking the chain as it goes."""
    encode = msgspec.json.Encoder().encode
    with reading(Path(path)) as database:
        last = end_of_append(database)
        head = Head(last, StoredLog(database).hash_at(last))
        out.write(encode(_Preamble("capledger", FORMAT, *head)) + b"\n")
        for row in track(checked_rows(database, last), "Exporting", last):
            out.write(encode(_Line(*row[:-1], msgspec.Raw(row[-1]))) + b"\n")
    return head


def restore(path: Path | str, source: IO[bytes], name: str = "the export") -> Head:
    """Builds a new ledger from an export. It appears only once it is whole and checked."""
    with _new_file(Path(path)) as scratch:
        lines = lines_of(source, name)
        head = _promised_head(next(lines, (1, b""))[1], name)
        with _spoken_of_as(scratch, path), writing(scratch) as log:
            insert(log, track(_rows(lines, name, head), "Restoring", head.seq), head.seq)
    return head


def export_file(path: Path, file: Path) -> Head:
    with replacing(file) as scratch, _opened(scratch, "wb", file.suffix) as out:
        return export(path, out)


def restore_file(path: Path, file: Path) -> Head:
    try:
        with _opened(file, "rb", file.suffix) as source:
            return restore(path, source, str(file))
    except OSError as error:
        raise LedgerError(f"cannot read {file}: {error.strerror or error}") from error


@contextmanager
def _opened(path: Path, mode: str, suffix: str) -> Iterator[IO[bytes]]:
    with path.open(mode) as file:
        if suffix.lower() != ".gz":
            yield file
            return
        with gzip.GzipFile("", mode, compresslevel=6, fileobj=file, mtime=0) as packed:
            yield cast(IO[bytes], packed)


@contextmanager
def _spoken_of_as(scratch: Path, path: Path | str) -> Iterator[None]:
    try:
        yield
    except BrokenChain:
        raise
    except LedgerError as error:
        raise LedgerError(str(error).replace(str(scratch), str(path))) from error


def _promised_head(line: bytes, name: str) -> Head:
    try:
        preamble = msgspec.json.decode(line, type=_Preamble)
    except _NOT_A_LINE:
        raise LedgerError(
            f"{name} was not written by `capledger export`. A feed goes in with `append`, "
            "and a backup is a ledger already: name it with --db"
        ) from None
    if preamble.format != FORMAT:
        raise LedgerError(
            f"{name} is in log format {preamble.format}, and this release reads format {FORMAT}; "
            "upgrade capledger"
        )
    return Head(preamble.events, preamble.head)


def _rows(lines: Iterator[tuple[int, bytes]], name: str, head: Head) -> Iterator[StoredRow]:
    follower, ids = Follower(), set()
    for number, line in lines:
        try:
            row = _followed(line, follower)
            if row[1] in ids:
                problem: str | None = "the event's id was used before"
            elif problem := payload_problem(row):
                problem = f"the event {problem}"
        except BrokenChain as broken:
            problem = broken.description
        except _NOT_A_LINE as error:
            problem = f"is not an exported event ({error})"
        if problem:
            raise LedgerError(f"{name}, line {number}: {problem}. Nothing was restored")
        ids.add(row[1])
        yield (*row[:-1], row[-1].decode())
    if follower.head != head:
        raise LedgerError(
            f"{name} promises {head.seq:,} events up to the hash {head.hash}, but holds "
            f"{follower.head.seq:,} up to {follower.head.hash}: it was cut short or changed. "
            "Nothing was restored"
        )


def _followed(line: bytes, follower: Follower) -> StoredRow:
    """The line's row, once the chain has taken it."""

    def follow(text: bytes) -> StoredRow:
        *columns, payload = msgspec.structs.astuple(_decode_line(text))
        row = (*columns, bytes(payload))
        follower.follow(row)
        return row

    try:
        return follow(line)
    except (BrokenChain, *_NOT_A_LINE):
        for original in ungarbled(line):
            with suppress(BrokenChain, *_NOT_A_LINE):
                return follow(original)
        raise


@contextmanager
def _new_file(path: Path) -> Iterator[Path]:
    """Gives a scratch file that becomes `path`, durably, and never in another file's place."""
    taken = LedgerError(f"{path} already exists, and is not written over; pick a new name")
    if exists(path):
        raise taken
    # SQLite would play an old journal back into the new file.
    if exists(journal := Path(f"{path}-journal")):
        raise LedgerError(f"{journal} is left from an earlier ledger; move it, or pick a new name")
    scratch = scratch_beside(path)
    try:
        scratch.touch(exist_ok=False)
        yield scratch
        _publish(scratch, path)
    except FileExistsError:
        raise taken from None
    except OSError as error:
        raise LedgerError(f"cannot write {path}: {why_unwritten(error)}") from error
    finally:
        for leftover in filter(exists, (scratch, Path(f"{scratch}-journal"))):
            leftover.unlink()


def _publish(scratch: Path, path: Path) -> None:
    ready_to_replace(scratch, path)
    try:
        path.hardlink_to(scratch)  # unlike a rename, it fails if the name is taken
    except OSError:
        if exists(path):
            raise FileExistsError from None
        scratch.rename(path)  # some file systems have no links
    sync_folder(path.parent)
