"""The tables of the results database, and the views that show them as the reports' rows.

Rows are kept in parts: one party's rows of one table for one span, which is most often a month.
A row that holds for days on end is kept once, with its first and last day of the month.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from operator import call
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ledger.reports.cells import cell_text, money
from ledger.reports.model import Cell, Column
from ledger.results import columns
from ledger.results.findings import FINDING_COLUMNS

if TYPE_CHECKING:
    from sqlite_utils import Database

APPLICATION_ID = int.from_bytes(b"CapR")

Stored = tuple[Any, ...]  # a row as it is kept: whole numbers, text and nulls
NOBODY = ""  # the party of a part that is the whole market's

_YEAR = Column("delivery_year")
_INTERVAL = Column("interval", "count")
_DAYS = Column("first", "count"), Column("last", "count")
# What a view takes from the part, and so no row keeps.
_FROM_THE_PART = {
    "day": "substr(p.span, 1, 8) || printf('%02d', d.number)",
    "month": "substr(p.span, 1, 7)",
    "delivery_year": "substr(p.span, 1, 4) || '/' || (substr(p.span, 1, 4) + 1)",
    "party": "p.party",
}


class Table(NamedTuple):
    name: str
    kept: Sequence[Column]
    shown: Sequence[Column] = ()  # by the view of this name, if there is one

    @property
    def rows(self) -> str:
        return f"_{self.name}"


def _viewed(name: str, shown: Sequence[Column]) -> Table:
    kept = [column for column in shown if column.name not in _FROM_THE_PART]
    return Table(name, [*_DAYS, *kept] if shown[0].name == "day" else kept, shown)


LINES = _viewed("lines", columns.LINE_COLUMNS)
TOTALS = _viewed("monthly_totals", columns.MONTH_COLUMNS)
POSITIONS = _viewed("positions", columns.position_columns())
PRICES = _viewed("prices", columns.price_columns())
BALANCES = _viewed("reconcile", columns.BALANCE_COLUMNS)
INTERVALS = Table("intervals", [_INTERVAL, *(c for c in columns.INTERVAL_COLUMNS if c.groups)])
PERFORMANCE = Table(
    "performance",
    [_INTERVAL, *(c for c in columns.INTERVAL_COLUMNS if not c.groups and c.name != "party")],
    columns.INTERVAL_COLUMNS,
)
PERFORMANCE_BY = {
    "resource": _viewed("performance_by_resource", [*columns.RESOURCE_COLUMNS, _YEAR]),
    "party": _viewed("performance_by_party", [*columns.PARTY_COLUMNS, _YEAR]),
}
UNITS = Table("units", [Column("resource")])
WAIVED = Table(
    "waived",
    [Column("resource"), Column("first", "day"), Column("last", "day"), Column("cents", "count")],
)
WARNINGS = _viewed("warnings", [*FINDING_COLUMNS, _YEAR])
NOTES = Table("notes", [Column("json")])

OF_EMERGENCIES = (INTERVALS, PERFORMANCE, UNITS, WAIVED, *PERFORMANCE_BY.values())
TABLES = (LINES, TOTALS, POSITIONS, PRICES, BALANCES, *OF_EMERGENCIES, WARNINGS, NOTES)
NAMES = frozenset(
    ["built_from", "_spans", "_parts", "_days", *(n for t in TABLES for n in (t.name, t.rows))]
)


def results_path(db: Path) -> Path:
    """ledger.db has ledger.results.db."""
    ledger = db.resolve() if db.is_symlink() else db
    return ledger.with_name(f"{ledger.name.removesuffix('.db')}.results.db")


def create(db: Database) -> None:
    """Lays out an empty file, within the caller's transaction."""
    versions = {"rules_version": int, "package_version": str}
    db.create_table("built_from", {"head_seq": int, "head_hash": str, **versions, "digest": str})
    db.create_table("_spans", {"name": str, "span": str, "digest": str})
    parts = {"id": int, "name": str, "span": str, "party": str, "digest": str}
    db.create_table("_parts", parts, pk="id").create_index(["name", "span"])
    days = db.create_table("_days", {"number": int}, pk="number")
    days.insert_all({"number": number} for number in range(1, 32))
    for table in TABLES:
        # Other figures are text, as SQLite's only other kind of number is a float.
        kinds = {c.name: int if c.unit in ("money", "count") else str for c in table.kept}
        db.create_table(table.rows, {"part": int, **kinds}).create_index(["part"])
        if table.shown:
            db.create_view(table.name, _view(table))
    db.table(INTERVALS.rows).create_index([_INTERVAL.name])


def _view(table: Table) -> str:
    # Without the cast, a column that is worked out has no type for other programs to go by.
    casts = {name: f"CAST({sql} AS TEXT) AS {name}" for name, sql in _FROM_THE_PART.items()}
    cells = [casts.get(column.name, column.name) for column in table.shown]
    # CROSS JOIN fixes the order, so that a filter on the party reads only that party's rows.
    joins = f"_parts p CROSS JOIN {table.rows} r ON r.part = p.id"
    if table.kept[0] == _DAYS[0]:
        joins += " CROSS JOIN _days d ON d.number BETWEEN r.first AND r.last"
    if table is PERFORMANCE:
        joins += f" CROSS JOIN {INTERVALS.rows} USING ({_INTERVAL.name})"
    return f"SELECT {', '.join(cells)} FROM {joins} WHERE p.name = '{table.name}'"


def stored(kept: Sequence[Column], cells: Sequence[Cell]) -> Stored:
    return tuple(map(_stored_cell, kept, cells))


def _stored_cell(column: Column, cell: Cell) -> Any:
    if cell is None or column.unit == "count":
        return cell
    text = cell_text(cell, column.unit)
    return int(text.replace(".", "")) if column.unit == "money" else text


def reader(kept: Sequence[Column]) -> Callable[[Stored], Stored]:
    """The inverse of `stored`."""
    readers = [_cell_reader(column.unit) for column in kept]
    return lambda row: tuple(map(call, readers, row))


@cache
def _cell_reader(unit: str) -> Callable[[Any], Cell]:
    read = _READERS.get(unit, Decimal)
    return lru_cache(1 << 14)(lambda cell: None if cell is None else read(cell))  # most repeat


_READERS: dict[str, Callable[[Any], Cell]] = {
    "text": str,
    "count": int,
    "money": money,
    "day": date.fromisoformat,
    "time": datetime.fromisoformat,
}
