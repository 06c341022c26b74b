"""From labelled cells to records, whatever kind of file they came from."""

from collections.abc import Sequence
from operator import attrgetter, itemgetter
from typing import Any

from events.billing import InvoiceReceived
from events.codec import event_class
from events.performance import PaiRecorded
from events.problems import InvalidRecord, invalid, quoted
from events.readings import StoredReading
from events.records import structure
from ledger.feeds.limits import Refusal
from ledger.feeds.tables.columns import DAY, TIME_COLUMNS, Heading, columns_read_for, type_named
from ledger.feeds.tables.fields import (
    Column,
    Unclean,
    cleaned,
    columns_for,
    fields_set_by,
    nested,
    unit_under,
)
from ledger.feeds.tables.intervals import READING_FIELDS, Interval, Intervals, place_in_time
from ledger.feeds.tables.prd_rows import PRD_FIELDS, is_prd
from ledger.feeds.tables.results import ReadResult, RowReader, Target
from ledger.feeds.values.cleaning import Cleaning
from ledger.feeds.values.signs import Signs
from ledger.sourced import Sourced

_NO_READING: dict[str, Any] = {"resource": None, "actual_mw": None}
_OF_A_READING = (*READING_FIELDS, *PRD_FIELDS)
_LISTS = ("performance", "prd")


class Rows:
    """Reads the rows of one file or sheet into its result."""

    def __init__(self, target: Target, cleaning: Cleaning, result: ReadResult) -> None:
        self.target, self.cleaning, self.result = target, cleaning, result
        self.intervals = Intervals()
        self._signs = Signs(target.options.signs)
        self._labels: dict[str, str] = {}
        self._converts_readings = False

    def has_intervals(self, headings: Sequence[Heading]) -> bool:
        fields = {heading.field or "" for heading in headings}
        if self.target.cls and "type" not in fields:
            return self.target.cls is PaiRecorded
        # The tests of demand resources have an actual_mw too.
        has_readings = "actual_mw" in fields and "nominated_mw" not in fields
        has_times = not fields.isdisjoint(TIME_COLUMNS)
        return (has_readings and has_times) or any(name.startswith("hour_") for name in fields)

    def reader(self, headings: Sequence[Heading]) -> RowReader:
        """The reader of rows that have these columns."""
        fields = [heading.field for heading in headings]
        self.result.columns |= dict.fromkeys(filter(None, fields))
        for label, name, _ in headings:
            if name and name != label:
                self._labels |= dict.fromkeys(("start", "end") if name == DAY else [name], label)
        if not (self.target.is_events and "type" in fields):
            return self._reader_of(self.target.cls, headings)
        at, readers = fields.index("type"), dict[object, RowReader]()
        clean = self.cleaning.cleaner("type", self.target.vocabulary.columns["type"])

        def read(row: int, cells: Sequence[Any]) -> None:
            key = str(cells[at])
            if key not in readers:
                name = cleaned([Column(at, "type", clean)], cells).get("type")
                cls = event_class(type_named(str(name)) or name) if name else self.target.cls
                readers[key] = self._reader_of(cls, headings)
            readers[key](row, cells)

        return read

    def _reader_of(self, cls: type | None, headings: Sequence[Heading]) -> RowReader:
        cls = cls or event_class(None)
        used = list(columns_for(cls, headings, self.target, self.cleaning))
        if twice := repeated([column.field for column in used]):
            raise invalid(twice, "is given twice, under two spellings; keep one")
        constants = self._constants(cls)
        if cls is PaiRecorded:
            self._converts_readings |= any(map(self._is_converted, headings))
            return self._interval_reader(used, constants)
        is_nested = any("." in name for name in (*constants, *(c.field for c in used)))
        add, name = self.result.records.append, self.result.name

        def read(row: int, cells: Sequence[Any]) -> None:
            try:
                fields = constants | cleaned(used, cells)
            except Unclean as error:
                raise error.with_the_rest(cls) from None
            if cls is InvoiceReceived:
                self._signs.apply(fields)
            add(Sourced(structure(cls, nested(fields) if is_nested else fields), name, row))

        return read

    def _is_converted(self, heading: Heading) -> bool:
        try:
            kind = columns_read_for(PaiRecorded).get(heading.field or "")
            return bool(kind and unit_under(heading, kind, PaiRecorded, self.target))
        except ValueError:  # its cells are refused
            return False

    def _constants(self, cls: type) -> dict[str, Any]:
        values = {name: self.constant(name, cls) for name in columns_read_for(cls)}
        given = {name: value for name, value in values.items() if value is not None}
        self.result.columns |= dict.fromkeys(given)
        return {field: value for name, value in given.items() for field in fields_set_by(name, cls)}

    def constant(self, name: str, cls: type | None = None) -> object:
        """What --set gives for a column, cleaned."""
        found = None
        for label, value in self.target.options.constants.items():
            if self.target.vocabulary.own_field(label) == name:
                self.result.constants_used.add(label)
                kind = (columns_read_for(cls) if cls else self.target.vocabulary.columns)[name]
                try:
                    if (
                        found := self.cleaning.for_constants().cleaner(name, kind)(value)
                    ) is not None:
                        kind.parse(found)
                except ValueError as error:
                    raise Refusal(f"the constant for {name}, {quoted(value)}, {error}") from None
        return found

    def _interval_reader(self, columns: list[Column], constants: dict[str, Any]) -> RowReader:
        own = [column for column in columns if column.field not in _OF_A_READING]
        of_reading = [column for column in columns if column.field in _OF_A_READING]
        for_prd = {n: constants.pop(n) for n in PRD_FIELDS if n in constants}
        may_be_prd = bool(for_prd) or any(column.field in PRD_FIELDS for column in columns)
        for_readings = {n: constants.pop(n) for n in READING_FIELDS if n in constants}
        # A storm has a million rows but few intervals, so each interval's cells are read once.
        key_of = itemgetter(*[column.position for column in own]) if own else lambda cells: ()
        known: dict[object, Interval] = {}

        def read(row: int, cells: Sequence[Any]) -> None:
            reading = cleaned(of_reading, cells)
            key = key_of(cells) if self.cleaning.is_table else repr(key_of(cells))
            if (interval := known.get(key)) is None:
                fields = constants | cleaned(own, cells)
                place_in_time(fields, self.result.note)
                if fields.keys() & _LISTS or not (of_reading or self.cleaning.is_table):
                    return self._add_whole_interval(row, fields, reading)
                interval = known[key] = self.intervals.of(row, fields)
            if reading:
                reading = for_readings | reading if for_readings else reading
                if may_be_prd and is_prd(reading, for_prd):
                    return interval.prd.add(row, for_prd | reading, summing=self.target.options.sum)
                interval.readings.append(StoredReading(**_NO_READING | reading))
                interval.rows.append(row)
            return None

        return read

    def _add_whole_interval(
        self, row: int, fields: dict[str, Any], reading: dict[str, Any]
    ) -> None:
        for name in filter(fields.__contains__, _LISTS):
            if self.target.vocabulary.units.keys() & _OF_A_READING:
                raise invalid(
                    name, "is a list, which --unit cannot convert; give a row for each reading"
                )
            if reading:
                raise invalid(next(iter(reading)), f"cannot be given with {name}; keep one")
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
            if position is not None and rows and "duplicate reading" in message:
                message += ", or pass --sum to add them up"
            label = self._labels.get(name)
            gave_both = name == "end" and label and label == self._labels.get("start")
            if gave_both and any(each[:2] == ("start", message) for each in error.problems):
                continue
            self.result.refuse(at, f"{label} ({name})" if label else name, message)

    def finish(self) -> None:
        """Adds the intervals, each in the place of its first row."""
        if doubt := self._signs.doubt():
            self.result.refuse(None, None, doubt)
        records, count = self.result.records, len(self.result.records)
        for interval in self.intervals.drain():
            try:
                has_energy = self._converts_readings and interval.convert_energy()
                if has_energy and "minutes" not in interval.fields:
                    self.result.unmeasured.add(interval.first_row)
                    self.result.note(
                        "its energy was taken over 5 minutes; --set minutes=N changes that"
                    )
                if self.target.options.sum:
                    interval.add_up()
                event = interval.event()
                rows = interval.reading_rows()
                records.append(Sourced(event, self.result.name, interval.first_row, rows))
            except InvalidRecord as error:
                self.refuse(interval.first_row, error, interval.rows)
            interval.readings.clear()
        if len(records) > count:
            records.sort(key=attrgetter("row"))


def repeated(names: Sequence[str]) -> str | None:
    seen = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None
