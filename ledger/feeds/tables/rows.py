"""From labelled cells to records, whatever kind of file they came from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import datetime
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from attrs import define, field

from events.codec import event_class
from events.performance import PaiRecorded
from events.problems import FieldProblem, InvalidRecord, invalid, quoted
from events.readings import StoredReading
from events.records import structure
from ledger.errors import Problem
from ledger.feeds.formats.cells import is_blank
from ledger.feeds.limits import MAX_PROBLEMS, Refusal
from ledger.feeds.options import FeedOptions
from ledger.feeds.tables.columns import (
    IGNORED,
    TIME_COLUMNS,
    Vocabulary,
    columns_of,
    other_zone,
    says_ending,
    says_utc,
    type_named,
)
from ledger.feeds.tables.intervals import READING_FIELDS, Interval, Intervals, place_in_time
from ledger.feeds.values.cleaning import Cleaner, Cleaning
from ledger.sourced import Sourced

# Takes a row's number and cells. It raises InvalidRecord for a bad row.
RowReader = Callable[[int, Sequence[Any]], None]


@define
class ReadResult:
    """What one file or sheet gave."""

    name: str
    records: list[Sourced[Any]] = field(factory=list)
    problems: list[Problem] = field(factory=list)
    notes: dict[str, None] = field(factory=dict)  # an ordered set
    columns: dict[str, None] = field(factory=dict)  # the fields given, likewise
    constants_used: set[str] = field(factory=set)

    def note(self, text: str) -> None:
        self.notes[f"{self.name}: {text}"] = None

    def clear(self) -> None:
        for held in (self.records, self.problems, self.notes, self.columns):
            held.clear()

    def refuse(self, row: int | None, column: str | None, message: str) -> None:
        if len(self.problems) >= MAX_PROBLEMS:
            raise Refusal(f"was read no further after {MAX_PROBLEMS:,} problems", row)
        self.problems.append(Problem(self.name, row, column and column[:200], message))


class Target(NamedTuple):
    """What rows are read as: always `cls`, or events, whose type is `cls` unless they name one."""

    cls: type | None
    vocabulary: Vocabulary
    options: FeedOptions
    is_events: bool


class _Column(NamedTuple):
    position: int
    field: str
    clean: Cleaner


class Rows:
    """Reads the rows of one file or sheet into its result."""

    def __init__(self, target: Target, cleaning: Cleaning, result: ReadResult) -> None:
        self.target, self.cleaning, self.result = target, cleaning, result
        self.intervals = Intervals()
        self._labels: dict[str, str] = {}

    def reader(self, labels: Sequence[str], skip: Collection[int] = ()) -> RowReader:
        """The reader of rows that have these columns, less those at the positions in `skip`."""
        kept = {at: label for at, label in enumerate(labels) if at not in skip}
        fields = [self.target.vocabulary.field(label) for label in labels]
        self.result.columns |= dict.fromkeys(filter(None, fields))
        self._labels |= {
            name: label
            for name, label in zip(fields, labels, strict=True)
            if name and name != label
        }
        if not (self.target.is_events and "type" in fields):
            return self._reader_of(self.target.cls, kept)
        at, readers = fields.index("type"), dict[object, RowReader]()
        clean = self.cleaning.cleaner("type", self.target.vocabulary.columns["type"])

        def read(row: int, cells: Sequence[Any]) -> None:
            key = str(cells[at])
            if key not in readers:
                name = _cleaned([_Column(at, "type", clean)], cells).get("type")
                cls = event_class(type_named(str(name)) or name) if name else self.target.cls
                readers[key] = self._reader_of(cls, kept)
            readers[key](row, cells)

        return read

    def _reader_of(self, cls: type | None, labels: Mapping[int, str]) -> RowReader:
        cls = cls or event_class(None)
        columns = [self._column(cls, at, label) for at, label in labels.items()]
        used = [column for column in columns if column]
        if twice := repeated([column.field for column in used]):
            raise invalid(twice, "is given twice, under two spellings; keep one")
        constants = self._constants(cls)
        if cls is PaiRecorded:
            return self._interval_reader(used, constants)
        is_nested = any("." in name for name in (*constants, *(c.field for c in used)))
        add, name = self.result.records.append, self.result.name

        def read(row: int, cells: Sequence[Any]) -> None:
            try:
                fields = constants | _cleaned(used, cells)
            except _Unclean as error:
                raise error.with_the_rest(cls) from None
            add(Sourced(structure(cls, _nest(fields) if is_nested else fields), name, row))

        return read

    def _column(self, cls: type, position: int, label: str) -> _Column | None:
        vocabulary, kinds = self.target.vocabulary, columns_of(cls)
        name = vocabulary.field(label)
        if name == IGNORED or (name == "type" and self.target.is_events):
            return None
        if name is None:
            return _Column(position, label, _refusing(vocabulary.unknown(label, kinds), True))
        if name not in kinds:
            own = ", ".join(n for n in kinds if n not in TIME_COLUMNS or n in ("start", "end"))
            message = f"is not a field of {getattr(cls, 'TYPE', 'this table')}, which has {own}"
            return _Column(position, name, _refusing(message, False))
        if cls is PaiRecorded and name in TIME_COLUMNS and "start" in name and says_ending(label):
            message = "is the end of the interval; map it to end, not to start"
            return _Column(position, name, _refusing(message, False))
        utc = says_utc(label) or name.endswith("_utc")
        clean = self.cleaning.cleaner(name, kinds[name], utc=utc)
        if kinds[name].form == "timestamp" and (zone := other_zone(label)):
            clean = _needing_an_offset(clean, zone)
        return _Column(position, name, clean)

    def _constants(self, cls: type) -> dict[str, Any]:
        kinds, cleaning, values = columns_of(cls), self.cleaning.for_constants(), {}
        for label, value in self.target.options.constants.items():
            if (name := self.target.vocabulary.own_field(label)) and name in kinds:
                self.result.constants_used.add(label)
                self.result.columns[name] = None
                clean = cleaning.cleaner(name, kinds[name], utc=name.endswith("_utc"))
                try:
                    if (cleaned := clean(value)) is not None:
                        kinds[name].parse(cleaned)
                        values[name] = cleaned
                except ValueError as error:
                    raise Refusal(f"the constant for {name}, {quoted(value)}, {error}") from None
        return values

    def _interval_reader(self, columns: list[_Column], constants: dict[str, Any]) -> RowReader:
        own = [column for column in columns if column.field not in READING_FIELDS]
        of_reading = [column for column in columns if column.field in READING_FIELDS]
        for_readings = {n: constants.pop(n) for n in READING_FIELDS if n in constants}
        # A storm has a million rows but few intervals, so each interval's cells are read once.
        key_of = itemgetter(*[column.position for column in own]) if own else lambda cells: ()
        known: dict[object, Interval] = {}

        def read(row: int, cells: Sequence[Any]) -> None:
            reading = _cleaned(of_reading, cells)
            key = key_of(cells) if self.cleaning.is_table else repr(key_of(cells))
            if (interval := known.get(key)) is None:
                fields = constants | _cleaned(own, cells)
                place_in_time(fields, self.result.note)
                if "performance" in fields or not (of_reading or self.cleaning.is_table):
                    return self._add_whole_interval(row, fields, reading)
                interval = known[key] = self.intervals.of(row, fields)
            if reading:
                reading = for_readings | reading if for_readings else reading
                interval.readings.append(StoredReading(**_NO_READING | reading))
                interval.rows.append(row)
            return None

        return read

    def _add_whole_interval(
        self, row: int, fields: dict[str, Any], reading: dict[str, Any]
    ) -> None:
        if reading:
            raise invalid(next(iter(reading)), "cannot be given with performance; keep one")
        self.result.records.append(Sourced(structure(PaiRecorded, fields), self.result.name, row))

    def refuse(self, row: int, error: ValueError, rows: Sequence[int] = ()) -> None:
        """Records a row's problems. `rows` are those of a long table's readings."""
        if not isinstance(error, InvalidRecord):
            self.result.refuse(row, None, str(error))
            return
        for name, message, position in error.problems:
            at = row
            if position is not None and rows:
                at, name = rows[position], name.removeprefix("performance.")
            elif position is not None:
                name = name.replace(".", f"[{position + 1}].", 1)
            label = self._labels.get(name)
            self.result.refuse(at, f"{label} ({name})" if label else name, message)

    def finish(self) -> None:
        """Adds the intervals, each in the place of its first row."""
        records, count = self.result.records, len(self.result.records)
        for interval in self.intervals.drain():
            try:
                event = interval.event()
                rows = interval.rows_by_resource()
                records.append(Sourced(event, self.result.name, interval.first_row, rows))
            except InvalidRecord as error:
                self.refuse(interval.first_row, error, interval.rows)
            interval.readings.clear()
        if len(records) > count:
            records.sort(key=attrgetter("row"))


_NO_READING: dict[str, Any] = {"resource": None, "actual_mw": None}


class _Misplaced(ValueError):
    """A problem of the column, not of the value in it."""


class _Unclean(InvalidRecord):
    """Some of a row's cells could not be cleaned. `fields` are those that could."""

    def __init__(self, problems: list[FieldProblem], fields: dict[str, Any]) -> None:
        super().__init__(*problems)
        self.fields = fields

    def with_the_rest(self, cls: type) -> InvalidRecord:
        """Adds the problems of the other cells, so that one run reports them all."""
        problems = list(self.problems)
        for name, value in self.fields.items():
            try:
                columns_of(cls)[name].parse(value)
            except ValueError as error:
                problems += _problems(name, value, error)
        return InvalidRecord(*problems)


def _problems(name: str, value: object, error: ValueError) -> list[FieldProblem]:
    if isinstance(error, InvalidRecord):
        return [inner._replace(field=f"{name}.{inner.field}") for inner in error.problems]
    message = str(error) if isinstance(error, _Misplaced) else f"{quoted(value)} {error}"
    return [FieldProblem(name, message)]


def _refusing(message: str, even_if_blank: bool) -> Cleaner:
    def refuse(value: object) -> None:
        if even_if_blank or not is_blank(value):
            raise _Misplaced(message)

    return refuse


def _needing_an_offset(clean: Cleaner, zone: str) -> Cleaner:
    def check(value: object) -> object:
        if isinstance(moment := clean(value), datetime) and not moment.tzinfo:
            raise ValueError(
                f"has no offset, and its column says {zone}; add offsets, or label the column "
                "EPT if it follows the Eastern clock"
            )
        return moment

    return check


def _cleaned(columns: Sequence[_Column], cells: Sequence[Any]) -> dict[str, Any]:
    fields, problems = {}, []
    for position, name, clean in columns:
        try:
            if (value := clean(cells[position])) is not None:
                fields[name] = value
        except ValueError as error:
            problems += _problems(name, cells[position], error)
    if problems:
        raise _Unclean(problems, fields)
    return fields


def _nest(fields: dict[str, Any]) -> dict[str, Any]:
    """Gathers columns such as rules.deficiency_floor into their object."""
    for name in [name for name in fields if "." in name]:
        outer, _, inner = name.partition(".")
        members = fields.get(outer, {})
        if not isinstance(members, dict) or inner in members:
            raise invalid(name, f"is also given in {outer}; keep one")
        fields[outer] = members | {inner: fields.pop(name)}
    return fields


def repeated(names: Sequence[str]) -> str | None:
    seen = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None
