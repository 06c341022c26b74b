"""Reads the results database, and believes nothing in it that its digests do not vouch for.

Each part has the digest of its rows, each span that of its parts, and `built_from` that of the
spans and of itself. So a reader checks only what it reads, and still notices a row that is missing.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from hashlib import sha256
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from events.calendar import Period
from ledger import version
from ledger.late_imports import sqlite_utils_on
from ledger.results import layout
from ledger.results.layout import Stored, Table
from ledger.store import Head
from ledger.store.database import uri_of
from projections import parameters

encoded = msgspec.json.Encoder().encode_lines
decoded = msgspec.json.Decoder(Stored).decode_lines


class Unusable(Exception):
    """The file cannot answer this, so the log must."""


class Damaged(Unusable):
    """It was altered since it was built."""


class BuiltFrom(NamedTuple):
    head_seq: int
    head_hash: str
    rules_version: int
    package_version: str

    @classmethod
    def at(cls, head: Head) -> BuiltFrom:
        return cls(*head, parameters.RULES_VERSION, version.VERSION)


class Part(NamedTuple):
    id: int
    party: str
    digest: str


def digest_of(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]  # against accidents; the log's chain is against fraud


class ResultsFile:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.db = sqlite_utils_on(connection)

    def select(self, sql: str, values: Sequence[object] = ()) -> list[Any]:
        try:
            return self.db.execute(sql, values).fetchall()
        except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
            code = getattr(error, "sqlite_errorname", "")
            is_held = code.startswith(("SQLITE_BUSY", "SQLITE_READONLY", "SQLITE_CANTOPEN"))
            raise (Unusable if is_held else Damaged)(str(error)) from None

    @cached_property
    def _root(self) -> tuple[BuiltFrom, str]:
        if not self.select("SELECT 1 FROM sqlite_master LIMIT 1"):
            raise Unusable("the first refresh did not finish")
        rows = self.select(f"SELECT {', '.join(BuiltFrom._fields)}, digest FROM built_from")
        if len(rows) != 1:
            raise Damaged("it does not say what it was built from")
        return BuiltFrom(*rows[0][:-1]), rows[0][-1]

    @property
    def built_from(self) -> BuiltFrom:
        """As the file claims. Reading any row checks the claim."""
        return self._root[0]

    @cached_property
    def spans(self) -> dict[tuple[str, str], str]:
        """The digest of each table's every span."""
        rows = self.select("SELECT name, span, digest FROM _spans ORDER BY name, span")
        if self.root_digest(self.built_from, rows) != self._root[1]:
            raise Damaged("its tables are not those that it was built with")
        return {(name, span): digest for name, span, digest in rows}

    def root_digest(self, built_from: BuiltFrom, spans: Iterable[Stored]) -> str:
        objects = self.select("SELECT tbl_name, sql FROM sqlite_master WHERE type != 'index'")
        schema = sorted((row for row in objects if row[0] in layout.NAMES), key=itemgetter(0))
        expected = [(table.name, [c.name for c in table.kept]) for table in layout.TABLES]
        days = self.select("SELECT number FROM _days")
        return digest_of(encoded([built_from, *expected, *schema, *days, *spans]))

    def spans_in(self, table: Table, period: Period) -> list[str]:
        """A span is named by its first day, and these are the ones that start in the period."""
        first, last = str(period.start), str(period.end)
        return sorted(s for name, s in self.spans if name == table.name and first <= s[:10] <= last)

    def parts(self, table: Table, span: str) -> list[Part]:
        if (digest := self.spans.get((table.name, span))) is None:
            return []
        sql = "SELECT id, party, digest FROM _parts WHERE name = ? AND span = ? ORDER BY id"
        rows = self.select(sql, [table.name, span])
        if digest_of(encoded(rows)) != digest:
            raise Damaged(f"its {table.name} from {span[:10]} are not as they were built")
        return list(map(Part._make, rows))

    def read(self, table: Table, span: str, party: str | None = None) -> dict[str, bytes]:
        """Each party's rows, to be `decoded`. As bytes they take a tenth of the memory."""
        names = ", ".join(column.name for column in table.kept)
        sql, found = f"SELECT {names} FROM {table.rows} WHERE part = ? ORDER BY rowid", {}
        for part in self.parts(table, span):
            if party in (None, part.party):
                found[part.party] = content = encoded(self.select(sql, [part.id]))
                if digest_of(content) != part.digest:
                    whose = f" of {part.party}" * bool(part.party)
                    raise Damaged(
                        f"the {table.name}{whose} from {span[:10]} are not as they were built"
                    )
        return found

    def rows(self, table: Table, span: str) -> list[Stored]:
        """Of a table whose rows are no party's."""
        return decoded(self.read(table, span).get(layout.NOBODY, b""))

    def check(self, period: Period) -> None:
        """Reads everything that lies in a period, and raises if any of it is damaged."""
        for table in layout.TABLES:
            for span in self.spans_in(table, period):
                self.read(table, span)
        for name, count in self.select("SELECT name, count(DISTINCT span) FROM _parts GROUP BY 1"):
            if count != sum(each == name for each, _ in self.spans):
                raise Damaged(f"it has {name} that it was not built with")


@contextmanager
def opened(db: Path) -> Iterator[ResultsFile | None]:
    """The file beside a ledger, read-only. None if there is none that can be opened."""
    connection = None
    with suppress(OSError, sqlite3.Error):
        if (path := layout.results_path(db)).is_file():
            # No wait: a file that a refresh is holding is out of date.
            connection = sqlite3.connect(f"{uri_of(path.absolute())}?mode=ro", uri=True, timeout=0)
    if connection is None:
        yield None
    else:
        with closing(connection):
            yield ResultsFile(connection)


@contextmanager
def current_file(db: Path, head: Head) -> Iterator[ResultsFile | None]:
    """None unless it was built from this head, by these rules and this package."""
    with opened(db) as file:
        is_current = False
        with suppress(Unusable):
            is_current = file is not None and file.built_from == BuiltFrom.at(head)
        yield file if is_current else None
