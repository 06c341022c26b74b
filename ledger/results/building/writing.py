"""Changes the results database in one transaction, and no file that is not one."""

import os
import sqlite3
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from events.calendar import Period
from ledger.errors import LedgerError
from ledger.files import why_unwritten
from ledger.results import layout
from ledger.results.file import BuiltFrom, Damaged, Part, ResultsFile, digest_of, encoded
from ledger.results.layout import Stored, Table
from ledger.store.database import Database, connect

ByParty = Mapping[str, list[Stored]]

_SQLITE_HEADER = b"SQLite format 3\0"
_APPLICATION_ID_AT = slice(68, 72)
_BROKEN = ("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR", "SQLITE_CONSTRAINT")

# Before Python 3.13, sqlite3 looks in vain for an adapter for every null, which is a third of the
# time that a row takes. This one changes nothing.
sqlite3.register_adapter(type(None), lambda null: null)


class ResultsWriter(ResultsFile):
    def start_again(self) -> None:
        """Views and tables of the user's own are left alone."""
        for name in layout.NAMES.intersection(self.db.view_names()):
            self.db.view(name).drop()
        for name in layout.NAMES.intersection(self.db.table_names()):
            self.db.table(name).drop()
        layout.create(self.db)
        self.spans = {}

    def replace(
        self, table: Table, span: str, rows: ByParty, before: ByParty | None = None
    ) -> None:
        """A part that is as it was is not written again, nor is a row that was there `before`."""
        parts, kept = {part.party: part for part in self.parts(table, span)}, []
        for party in sorted({*parts, *rows}):
            own, old = rows.get(party, []), parts.get(party)
            digest = digest_of(encoded(own))
            if old and old.digest == digest:
                kept.append(old)
                continue
            still = self._take_out(table, old.id, (before or {}).get(party), own) if old else 0
            if own:
                values = [old and old.id, table.name, span, party, digest]
                id = self.db.execute("INSERT INTO _parts VALUES (?, ?, ?, ?, ?)", values).lastrowid
                # insert_all would take several times as long over a year's two million rows.
                marks = ", ?" * len(table.kept)
                sql = f"INSERT INTO {table.rows} VALUES ({id}{marks})"
                self.db.conn.executemany(sql, own[still:])
                kept.append(Part(id or 0, party, digest))
        if kept:
            self.spans[table.name, span] = digest_of(encoded(sorted(kept)))
        else:
            self.spans.pop((table.name, span), None)

    def _take_out(self, table: Table, id: int, old: list[Stored] | None, new: list[Stored]) -> int:
        """Deletes a part, but for the rows with which the new one starts. Returns their number."""
        self.db.execute("DELETE FROM _parts WHERE id = ?", [id])
        if old is None:
            self.db.execute(f"DELETE FROM {table.rows} WHERE part = ?", [id])
            return 0
        still, gone = 0, []
        rowids = self.select(f"SELECT rowid FROM {table.rows} WHERE part = ? ORDER BY rowid", [id])
        for rowid, row in zip(rowids, old, strict=True):
            if still < len(new) and new[still] == row:
                still += 1
            else:
                gone.append(rowid)
        self.db.conn.executemany(f"DELETE FROM {table.rows} WHERE rowid = ?", gone)
        return still

    def clear(self, table: Table, period: Period) -> None:
        for span in self.spans_in(table, period):
            self.replace(table, span, {})

    def seal(self, built_from: BuiltFrom) -> None:
        spans = sorted((*key, digest) for key, digest in self.spans.items())
        digest = self.root_digest(built_from, spans)
        self._rewrite("_spans", spans)
        self._rewrite("built_from", [(*built_from, digest)])

    def _rewrite(self, name: str, rows: Iterable[Stored]) -> None:
        table = self.db.table(name)
        names = list(table.columns_dict)
        table.delete_where()
        table.insert_all(dict(zip(names, row, strict=True)) for row in rows)


@contextmanager
def writing(path: Path) -> Iterator[ResultsWriter]:
    """Waits for any other refresh. Raises Damaged if SQLite finds the file broken."""
    with connect(path) as database:
        try:
            # Stamped first, so that even a killed first refresh leaves a file known as ours.
            if database.execute("PRAGMA application_id").fetchall() != [(layout.APPLICATION_ID,)]:
                database.execute(f"PRAGMA application_id = {layout.APPLICATION_ID}")
            with database.transaction():
                yield ResultsWriter(database.connection)
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorname", "").startswith(_BROKEN):
                raise Damaged(str(error)) from error
            raise
        except OverflowError:
            raise LedgerError(
                f"{path} was not refreshed, as an amount is too large for SQLite; find the "
                "mistyped figure with `statement` and `explain`, and supersede its event"
            ) from None


def claim(path: Path, ledger: Path) -> list[str]:
    """Makes sure that a file of ours is at `path`. Returns what the user should be told."""
    warnings = []
    try:
        if path.exists() and not _is_ours(path):
            names = (path.with_name(f"{path.name}.unreadable-{number}") for number in count(1))
            aside = path.rename(next(name for name in names if not os.path.lexists(name)))
            warnings.append(f"{path} was no database; it is kept as {aside.name}, to be deleted")
        if not path.exists():
            # The results are as private as the ledger.
            path.touch(stat.S_IMODE(ledger.stat().st_mode) & 0o666 | 0o600)
    except OSError as error:
        raise LedgerError(f"cannot write {path}: {why_unwritten(error)}") from error
    return warnings


def empty(path: Path) -> None:
    """For a damaged file. It keeps its place, and so any lock that another refresh waits for."""
    try:
        os.truncate(path, 0)
    except OSError as error:
        raise LedgerError(f"cannot write {path}: {why_unwritten(error)}") from error


def _is_ours(path: Path) -> bool:
    """False of a file that is no database at all. Another program's is refused."""
    if path.is_file():
        if path.stat().st_size == 1:  # which SQLite reads as empty
            return False
        with connect(path) as database:
            try:
                return _holds_results(database) or _refuse(path)
            except sqlite3.DatabaseError as error:
                if not getattr(error, "sqlite_errorname", "").startswith(_BROKEN):
                    raise
            except UnicodeDecodeError:
                pass
        with path.open("rb") as file:
            header = file.read(100)
        if int.from_bytes(header[_APPLICATION_ID_AT]) == layout.APPLICATION_ID:
            return True
        if not header.startswith(_SQLITE_HEADER) or len(header) < 100:
            return False
    return _refuse(path)


def _holds_results(database: Database) -> bool:
    [(application,)] = database.execute("PRAGMA application_id").fetchall()
    names = {name for (name,) in database.execute("SELECT name FROM sqlite_master").fetchall()}
    is_blank = not application and not names
    return application == layout.APPLICATION_ID or is_blank or names >= {"built_from", "_parts"}


def _refuse(path: Path) -> bool:
    raise LedgerError(
        f"{path} is not a results database, and is not written over; move it, or rename the ledger"
    )
