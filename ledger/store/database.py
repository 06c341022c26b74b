"""A connection that waits its turn, and whose failures are told in the user's terms.

The file uses SQLite's rollback journal, not WAL: at rest a ledger is one file, which opens in a
read-only folder. Rows never change, so a reader pins a seq and holds no lock between queries.
"""

import os
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from ledger.errors import LedgerError
from ledger.store import schema
from ledger.terminal import say

PATIENCE_SECONDS = 600
# SQLite waits in C, where Ctrl-C is not heard, so it waits only this long at a time.
_NAP_SECONDS = 0.1
_QUIET_SECONDS = 3

_DAMAGED = "is damaged ({error}); keep it as evidence, and go back to a backup"
_FOREIGN = "is not a capledger ledger; name another file with --db"
_EXPLANATIONS = {
    "SQLITE_BUSY": "is still held by another program; try again when that has finished",
    "SQLITE_CANTOPEN": "cannot be opened; check its permissions and those of its folder",
    "SQLITE_CORRUPT": _DAMAGED,
    "SQLITE_FULL": "cannot grow: the disk is full. Nothing was written; free some space",
    "SQLITE_IOERR": "cannot be read or written ({error}); check that the disk is not full",
    "SQLITE_IOERR_WRITE": (
        "cannot be written: the disk is full, over a quota or failing. Nothing was written"
    ),
    "SQLITE_IOERR_LOCK": "cannot be locked; keep it on a local disk, not in a synced folder",
    "SQLITE_NOTADB": (
        "is not a capledger ledger, or is damaged; name another file with --db, or use a backup"
    ),
    "SQLITE_PERM": "cannot be opened; check its permissions and those of its folder",
    "SQLITE_READONLY": "is read-only, or its folder is. Nothing was written",
    "SQLITE_READONLY_ROLLBACK": (
        "holds an interrupted append, which cannot be undone without write access; "
        "copy it with its -journal file to a writable folder, and use the copy"
    ),
}


class Database:
    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection, self._process = connection, os.getpid()
        # What a forked process does to its own connection. None: it is not for use in one.
        self.preparations: list[Callable[[Database], object]] | None = None

    @property
    def connection(self) -> sqlite3.Connection:
        if self.preparations is not None and self._process != os.getpid():
            # SQLite forbids using a connection across a fork, or closing it there.
            self._inherited = self._connection
            self._connection, self._process = _opened(self.path, "rw"), os.getpid()
            for prepare in self.preparations:
                prepare(self)
        return self._connection

    def prepare(self, step: Callable[["Database"], object]) -> None:
        step(self)
        if self.preparations is not None:
            self.preparations.append(step)

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> sqlite3.Cursor:
        """The cursor holds writers off until it is used up."""
        started, told = time.monotonic(), False
        while True:
            try:
                return self.connection.execute(sql, parameters)
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - started
                if not _code_of(error).startswith("SQLITE_BUSY") or waited > PATIENCE_SECONDS:
                    raise
                if waited > _QUIET_SECONDS and not told:
                    told = True
                    say(f"Waiting for another program to finish with {self.path}", err=True)

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with explained(self.path):
            return self.execute(sql, parameters).fetchall()

    def value(self, sql: str, parameters: Sequence[object] = ()) -> Any:
        rows = self.rows(sql, parameters)
        return rows[0][0] if rows else None

    def is_blank(self) -> bool:
        """True of a file that holds nothing yet. Refuses any other that is not a ledger."""
        [(application, version, objects)] = self.rows(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master)"
            " FROM pragma_application_id, pragma_user_version"
        )
        # SQLite reads a file of one byte as empty.
        if (application, version, objects) == (0, 0, 0) and self.path.stat().st_size != 1:
            return True
        if application != schema.APPLICATION_ID:
            raise LedgerError(f"{self.path} {_FOREIGN}")
        if version > schema.FORMAT:
            raise LedgerError(
                f"{self.path} is in log format {version}, which is newer than this release "
                f"reads (format {schema.FORMAT}); upgrade capledger"
            )
        if version < 1:
            raise damaged(self.path, "it has no format version")
        return False

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Takes the write lock at once, so that what is read inside stays true."""
        self.execute("BEGIN IMMEDIATE")
        try:
            yield
            self.execute("COMMIT")
        finally:
            if self.connection.in_transaction:
                self.connection.rollback()


@contextmanager
def connect(path: Path, *, create: bool = False) -> Iterator[Database]:
    with explained(path):
        _check_path(path, create)
        # Readers too ask for write access, so that SQLite can undo a killed append. Where the
        # system refuses it, SQLite opens the file read-only.
        with closing(_opened(path, "rwc" if create else "rw")) as connection:
            yield Database(path, connection)


def _opened(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{uri_of(path.absolute())}?mode={mode}"
    return sqlite3.connect(
        uri, uri=True, timeout=_NAP_SECONDS, isolation_level=None, check_same_thread=False
    )


def uri_of(path: PurePath) -> str:
    """SQLite refuses a URI that names a host, so the server of a UNC path stays in the path."""
    text = path.as_posix()
    return "file://" + quote(os.fsencode(text if text.startswith("/") else f"/{text}"), safe="/:")


@contextmanager
def reading(path: Path) -> Iterator[Database]:
    with connect(path) as database:
        database.preparations = []
        database.prepare(lambda each: each.execute("PRAGMA query_only = ON"))
        if database.is_blank():
            raise LedgerError(f"{path} is empty; start it with `init`, `append` or `import`")
        yield database


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.ProgrammingError:
        raise
    except sqlite3.DatabaseError as error:
        code = _code_of(error)
        family = "_".join(code.split("_")[:2])
        text = _EXPLANATIONS.get(code) or _EXPLANATIONS.get(family, _DAMAGED)
        raise LedgerError(f"{path} {text.format(error=error)}") from error
    except UnicodeDecodeError as error:
        raise damaged(path, "it holds broken text") from error


def damaged(path: Path, cause: str) -> LedgerError:
    return LedgerError(f"{path} {_DAMAGED.format(error=cause)}")


def exists(path: Path) -> bool:
    try:
        path.stat()
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError as error:
        raise LedgerError(f"{path} cannot be opened: {error.strerror}") from error
    return True


def _check_path(path: Path, create: bool) -> None:
    if exists(path):
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "a device or a pipe"
            raise LedgerError(f"{path} is {kind}, not a ledger; name a file with --db")
    elif not create:
        raise LedgerError(
            f"there is no ledger at {path}: the file does not exist; name one with --db, "
            "or start one with `init`, `append`, `import` or `demo`"
        )
    elif not exists(path.parent) or not path.parent.is_dir():
        raise LedgerError(f"cannot create {path}: the folder {path.parent} does not exist")
    elif not os.access(path.parent, os.W_OK):
        raise LedgerError(f"cannot create {path}: its folder is read-only")


def _code_of(error: sqlite3.Error) -> str:
    return getattr(error, "sqlite_errorname", "")
