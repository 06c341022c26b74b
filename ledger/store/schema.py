"""The file format: one table, its indexes and the triggers that keep it append-only."""

import sqlite3
from typing import NamedTuple

from ledger.late_imports import sqlite_utils_on

APPLICATION_ID = int.from_bytes(b"CapL")
FORMAT = 1


class Envelope(NamedTuple):
    """Every column but the payload and the hash, in the order in which they are hashed."""

    seq: int
    id: str
    type: str
    version: int
    posted_at: str
    recorded_at: str
    supersedes: str | None
    source_file: str | None
    source_row: int | None
    first_day: str
    last_day: str
    delivery_year: int | None  # the year in which it starts; None unless one year holds every day
    tally: str | None  # on the last row of each append


# The payload comes last so that SQLite reaches the other columns without reading through it.
COLUMNS = (*Envelope._fields, "hash", "payload")
WHOLE_ROW = ", ".join([*COLUMNS[:-1], "CAST(payload AS BLOB)"])

_INTEGERS = ("seq", "version", "source_row", "delivery_year")
_OPTIONAL = ("supersedes", "source_file", "source_row", "delivery_year", "tally")

INDEXES = (
    "CREATE UNIQUE INDEX IF NOT EXISTS events_by_id ON events (id)",
    "CREATE INDEX IF NOT EXISTS events_by_days"
    " ON events (delivery_year, type, first_day, last_day)",
    "CREATE INDEX IF NOT EXISTS events_correcting"
    " ON events (supersedes, posted_at) WHERE supersedes IS NOT NULL",
)

_REFUSE = "BEGIN SELECT RAISE(FAIL, 'the log is append-only: append a correction or a void'); END"
INSERT_TRIGGER = "events_only_at_end"
_TRIGGERS = {
    "events_no_update": f"BEFORE UPDATE ON events {_REFUSE}",
    "events_no_delete": f"BEFORE DELETE ON events {_REFUSE}",
    # INSERT OR REPLACE fires neither of the above, so a taken seq or id is stopped here.
    INSERT_TRIGGER: (
        "BEFORE INSERT ON events"
        " WHEN NEW.seq IS NOT coalesce((SELECT max(seq) FROM events), 0) + 1"
        f" OR EXISTS (SELECT 1 FROM events WHERE id = NEW.id) {_REFUSE}"
    ),
}
TRIGGER_SQL = {name: f"CREATE TRIGGER {name} {body}" for name, body in _TRIGGERS.items()}


def create(connection: sqlite3.Connection) -> None:
    """Lays out an empty file, within the caller's transaction."""
    sqlite_utils_on(connection).create_table(
        "events",
        {name: int if name in _INTEGERS else str for name in COLUMNS},
        pk="seq",
        not_null=[name for name in COLUMNS if name not in _OPTIONAL],
    )
    for statement in (*INDEXES, *TRIGGER_SQL.values()):
        connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {FORMAT}")
