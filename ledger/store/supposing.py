"""Events that are read as if they followed the log's last, and are never stored."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ledger.store.database import Database
from ledger.store.schema import COLUMNS

# In place of a hash, which would pass for a head that the ledger had.
_NO_HASH = "none, as the last events are not stored"

Row = Sequence[object]


class Supposed(NamedTuple):
    after: int  # the position of the stored log that they were checked against
    rows: tuple[Row, ...] = ()
    files: tuple[str, ...] = ()  # that they came from
    warnings: tuple[str, ...] = ()  # what an append of them would have said

    def plus(self, rows: Iterable[Row]) -> "Supposed":
        unhashed = ((*envelope, _NO_HASH, payload) for *envelope, _, payload in rows)
        return self._replace(rows=(*self.rows, *unhashed))

    def __str__(self) -> str:
        return f"with {', '.join(self.files)} (what-if, not stored)"


def lay_over(database: Database, supposed: Supposed) -> None:
    """On this connection alone, `events` becomes a view of the stored rows and then these.

    SQLite looks among temporary objects first, so every query sees them, and nothing is copied.
    """
    for statement in (
        "PRAGMA query_only = OFF",
        "PRAGMA temp_store = MEMORY",
        "CREATE TEMP TABLE supposed AS SELECT * FROM main.events WHERE 0",
        "CREATE INDEX temp.supposed_by_seq ON supposed (seq)",
        "CREATE INDEX temp.supposed_by_id ON supposed (id)",
        "CREATE INDEX temp.supposed_by_days ON supposed (delivery_year, type, first_day, last_day)",
        # The + keeps SQLite from taking the bound on seq for a reason to scan the table.
        f"CREATE TEMP VIEW events AS SELECT * FROM main.events WHERE +seq <= {supposed.after:d}"
        " UNION ALL SELECT * FROM supposed",
        "BEGIN",
    ):
        database.execute(statement)
    marks = ", ".join("?" * len(COLUMNS))
    insert = f"INSERT INTO supposed ({', '.join(COLUMNS)}) VALUES ({marks})"
    database.connection.executemany(insert, supposed.rows)
    database.execute("COMMIT")
    database.execute("PRAGMA query_only = ON")
