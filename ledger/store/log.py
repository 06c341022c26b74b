"""Reading the log."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from copy import copy
from datetime import date
from functools import cached_property, partial
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import msgspec

from events.base import RESOURCE_FIELDS, Entry, Event
from events.calendar import ALL_TIME, DeliveryYear, Period
from events.codec import EVENT_TYPES, UnknownVersion, reader_of
from events.records import fields_of
from events.supply import Replacement
from ledger.errors import LedgerError
from ledger.store.chain import EMPTY, Head
from ledger.store.database import Database, connect, damaged, exists, explained, reading
from ledger.store.schema import COLUMNS
from ledger.store.supposing import Supposed, lay_over
from projections.core.in_force import Correction

E = TypeVar("E", bound=Event)

PARTY_FIELDS = ("party", "buyer", "seller")

_ENTRY = "posted_at, seq, id, type, version, CAST(payload AS BLOB), source_file, source_row"
_HEADER = "posted_at, seq, id, type, supersedes, first_day, last_day"
_BAD_INDEX = "an index disagrees with the table"
_IDS_PER_QUERY = 500
_MOST_NAMES_SOUGHT = 30


class Header(NamedTuple):
    """What the log knows of an event without reading its payload."""

    posted_at: str
    seq: int
    id: str
    type: str
    supersedes: str | None
    first_day: date
    last_day: date


class StoredLog:
    """The events that a file held when it was opened. Later appends are not seen."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self.path = database.path
        last = database.rows("SELECT seq, hash FROM events ORDER BY seq DESC LIMIT 1")
        self.head = Head(*last[0]) if last else EMPTY
        self._years_vetted: set[int | None] = set()
        self._resources: Collection[str] = ()

    def about(self, resources: Collection[str], period: Period) -> "StoredLog":
        """Enough of the log for these resources' positions, and quick to read for a few."""
        if not 0 < len(resources) <= _MOST_NAMES_SOUGHT:
            return self
        narrowed = copy(self)
        narrowed._resources = resources
        linked = [entry.event for entry in narrowed.entries(Replacement, period)]
        names = {getattr(event, field) for event in linked for field in RESOURCE_FIELDS}
        narrowed._resources = {*resources, *filter(None, names)}
        return narrowed

    def entries(
        self, cls: type[E], period: Period, *, posted_after: str = "", like: Iterable[E] = ()
    ) -> list[Entry[E]]:
        """The events of one type whose period overlaps this one, in the log's order.

        With `like`, those that share no subject with any of these facts may be left out.
        """
        overlapping, values = self.overlapping(period, [cls.TYPE])
        if self._resources:
            fields = fields_of(cls).keys() & RESOURCE_FIELDS
            alike, texts = _naming_any(cls, fields, self._resources)
        else:
            alike, texts = _sharing_a_name(cls, like)
        # The subquery has SQLite visit the table in file order, not in the index's.
        rows = f"seq IN (SELECT seq FROM events WHERE {overlapping}) AND posted_at > ? AND {alike}"
        entries = self._entries(rows, [*values, posted_after, *texts])
        if not {cls}.issuperset(map(type, map(attrgetter("event"), entries))):
            raise damaged(self.path, _BAD_INDEX)
        return entries

    def first_days(self, cls: type[Event], period: Period) -> set[date]:
        overlapping, values = self.overlapping(period, [cls.TYPE])
        rows = self.database.rows(
            f"SELECT DISTINCT first_day FROM events WHERE {overlapping}", values
        )
        return {self._day(text) for (text,) in rows}

    def corrections(self) -> list[Correction]:
        return self._corrections

    @cached_property
    def superseded(self) -> dict[str, int]:
        """Id -> the seq of the event that supersedes it."""
        return {correction.supersedes: correction.seq for correction in self.corrections()}

    def entry(self, seq: int) -> Entry[Event]:
        if not 1 <= seq <= self.head.seq or not (found := self._entries("seq = ?", [seq])):
            raise self._no_event(seq)
        return found[0]

    def hash_at(self, seq: int) -> str:
        """The head that the log had when it held `seq` events."""
        if seq == 0:
            return EMPTY.hash
        sql = "SELECT hash FROM events WHERE seq = ?"
        found: str | None = self.database.value(sql, [seq]) if 0 < seq <= self.head.seq else None
        if found is None:
            raise self._no_event(seq)
        return found

    def headers(self, period: Period) -> Iterator[Header]:
        """The events whose period overlaps this one, in the log's order."""
        overlapping, values = self.overlapping(period, EVENT_TYPES)
        sql = f"SELECT {_HEADER} FROM events WHERE seq IN (SELECT seq FROM events WHERE {{}})"
        return map(self._header, self.database.rows(sql.format(overlapping), values))

    def headers_after(self, seq: int) -> list[Header]:
        sql = f"SELECT {_HEADER} FROM events WHERE seq > ? AND seq <= ?"
        return list(map(self._header, self.database.rows(sql, [seq, self.head.seq])))

    def headers_by_id(self, ids: Iterable[str]) -> dict[str, Header]:
        return {row[2]: self._header(row) for row in self._by_id(_HEADER, ids)}

    def contents_by_id(self, ids: Iterable[str]) -> Iterator[tuple[str, int, str, int, str]]:
        """The id, seq, type, version and payload of each of these that the log holds."""
        return self._by_id("id, seq, type, version, payload", ids)

    def names_party(self, party: str) -> bool:
        types = [name for name, cls in EVENT_TYPES.items() if fields_of(cls).keys() & PARTY_FIELDS]
        overlapping, values = self.overlapping(ALL_TIME, types)
        named, texts = naming(PARTY_FIELDS, party)
        sql = f"SELECT 1 FROM events WHERE {overlapping} AND {named} LIMIT 1"
        return bool(self.database.rows(sql, [*values, *texts]))

    def overlapping(self, period: Period, types: Iterable[str]) -> tuple[str, list[object]]:
        """An SQL condition that the index on days can answer, and its parameters."""
        first, last = (DeliveryYear.of(day).start_year for day in period)
        years = [year for year in self._years if first <= year <= last]
        self._refuse_unknown_types([None, *years])
        types = list(types)
        rest = f"type IN ({_marks(types)}) AND first_day <= ? AND last_day >= ?"
        values = [*types, period.end.isoformat(), period.start.isoformat()]
        # The + keeps SQLite from taking the bound on seq for a reason to scan the table.
        condition = f"+seq <= ? AND (delivery_year IS NULL AND {rest}"
        if not years:
            return f"{condition})", [self.head.seq, *values]
        condition += f" OR delivery_year IN ({_marks(years)}) AND {rest})"
        return condition, [self.head.seq, *values, *years, *values]

    @cached_property
    def _corrections(self) -> list[Correction]:
        sql = "SELECT posted_at, seq, supersedes FROM events WHERE supersedes IS NOT NULL"
        return [Correction(*row) for row in self.database.rows(sql) if row[1] <= self.head.seq]

    @cached_property
    def _years(self) -> list[int]:
        years = self._distinct("delivery_year", "1", [])
        if not all(isinstance(year, int) for year in years):
            raise damaged(self.path, "a delivery_year is not a number")
        return years

    def _refuse_unknown_types(self, years: Iterable[int | None]) -> None:
        """No query asks for a type that it does not know, so it would pass unnoticed."""
        for year in set(years) - self._years_vetted:
            for name in self._distinct("type", "delivery_year IS ?", [year]):
                if name not in EVENT_TYPES:
                    # Reading one raises, unless they all lie past the head.
                    self._entries("type = ? AND seq <= ?", [name, self.head.seq])
            self._years_vetted.add(year)

    def _distinct(self, column: str, condition: str, values: Sequence[object]) -> list[Any]:
        """Hops through the index from value to value, where DISTINCT would read all of it."""
        # Unlike min(), this takes one step in a view of two tables as well.
        least = f"SELECT {column} FROM events WHERE {condition} AND {{}} ORDER BY 1 LIMIT 1"
        found = [self.database.value(least.format(f"{column} IS NOT NULL"), values)]
        while found[-1] is not None:
            found.append(self.database.value(least.format(f"{column} > ?"), [*values, found[-1]]))
        return found[:-1]

    def _entries(self, condition: str, values: Sequence[object]) -> list[Entry[Any]]:
        entries: list[Entry[Any]] = []
        sql = f"SELECT {_ENTRY} FROM events WHERE {condition}"
        add, new = entries.append, tuple.__new__  # skips a call in Python for each row
        # Most rows repeat a time and a file's name, and one copy of each will do.
        one = dict[Any, Any]().setdefault
        with explained(self.path), closing(self.database.execute(sql, values)) as rows:
            for posted_at, seq, id, type_name, version, payload, file, row in rows:
                try:
                    event = reader_of(type_name, version)(payload)
                except UNREADABLE as error:
                    raise LedgerError(
                        f"event {seq} (id {id}) of {self.path} {why_unreadable(error)}"
                    ) from error
                add(new(Entry, (one(posted_at, posted_at), seq, id, event, one(file, file), row)))
        return entries

    def _by_id(self, columns: str, ids: Iterable[str]) -> Iterator[Any]:
        wanted = list(ids) if self.head.seq else []
        for start in range(0, len(wanted), _IDS_PER_QUERY):
            some = wanted[start : start + _IDS_PER_QUERY]
            sql = f"SELECT id, {columns} FROM events WHERE id IN ({_marks(some)}) AND +seq <= ?"
            rows = self.database.rows(sql, [*some, self.head.seq])
            if len({row[0] for row in rows}.intersection(some)) != len(rows):
                raise damaged(self.path, _BAD_INDEX)
            yield from (row[1:] for row in rows)

    def _no_event(self, seq: int) -> LedgerError:
        return LedgerError(f"{self.path} has no event {seq}; its last is {self.head.seq}")

    def _header(self, row: tuple[Any, ...]) -> Header:
        return Header._make((*row[:5], self._day(row[5]), self._day(row[6])))

    def _day(self, text: str) -> date:
        try:
            return date.fromisoformat(text)
        except (TypeError, ValueError):
            raise damaged(self.path, f"{text!r} is not a day") from None


UNREADABLE = (ValueError, TypeError, KeyError, RecursionError, msgspec.DecodeError)


def why_unreadable(error: Exception) -> str:
    if isinstance(error, UnknownVersion):
        return f"is {error}, which this release does not know; upgrade capledger"
    return f"cannot be read ({error}); the file is damaged or was altered, so run `verify`"


def naming(fields: Sequence[str], name: str) -> tuple[str, list[object]]:
    """An SQL condition that one of these fields holds this name, at any depth of the payload."""
    # Payloads are canonical JSON, and a bare quote cannot occur inside a string: a match is exact.
    try:
        quoted = msgspec.json.encode(name).decode()
    except UnicodeEncodeError:
        return "0", []
    condition = " OR ".join("instr(payload, ?)" for _ in fields)
    return f"({condition})", [f'"{field}":{quoted}' for field in fields]


def _sharing_a_name(cls: type[Event], facts: Iterable[Event]) -> tuple[str, list[object]]:
    """An SQL condition that is true of every event with one of these facts' subjects."""
    field = next((name for name in ("resource", "party") if name in (cls.SUBJECT or ())), None)
    names = {getattr(fact, field) for fact in facts} if field else set()
    return _naming_any(cls, [field] if field else [], names)


def _naming_any(
    cls: type[Event], fields: Collection[str], names: Collection[str]
) -> tuple[str, list[object]]:
    """An SQL condition that is true of every event with one of these names in these fields."""
    if not fields or not 0 < len(names) <= _MOST_NAMES_SOUGHT:
        return "1", []
    parts = [naming(sorted(fields), name) for name in names]
    # An earlier version may have stored the name otherwise.
    condition = " OR ".join(["version != ?", *(sql for sql, _ in parts)])
    return f"({condition})", [cls.VERSION, *(text for _, texts in parts for text in texts)]


def _marks(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))


@contextmanager
def open_log(path: Path | str, supposed: Supposed | None = None) -> Iterator[StoredLog]:
    """With `supposed`, the log as it would be once those events were appended."""
    opening = _no_events if supposed and not supposed.after else reading
    with opening(Path(path)) as database:
        if supposed:
            database.prepare(partial(lay_over, supposed=supposed))
        yield StoredLog(database)


@contextmanager
def open_or_empty(path: Path) -> Iterator[StoredLog]:
    """For those about to append: a ledger that does not exist yet reads as one with no events."""
    if exists(path):
        with connect(path) as database:
            if not database.is_blank():
                yield StoredLog(database)
                return
    with _no_events(path) as database:
        yield StoredLog(database)


@contextmanager
def _no_events(path: Path) -> Iterator[Database]:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        connection.execute(f"CREATE TABLE events ({', '.join(COLUMNS)})")
        yield Database(path, connection)
