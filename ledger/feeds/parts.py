"""Reads one file, in whatever format it turns out to be, into a result for each table in it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeVar

from events.problems import quoted
from ledger.feeds.formats import delimited, json_rows
from ledger.feeds.formats.cells import EPOCH_1900, Cell, Grid, NumberedRow, Sheet, Unreadable
from ledger.feeds.formats.sheets import is_workbook, problem_of, sheets_of
from ledger.feeds.formats.sources import (
    STDIN,
    encoding_of,
    name_of,
    opened,
    size_of,
    suffix_of,
    text_of,
)
from ledger.feeds.layout.header import Header, find_header
from ledger.feeds.layout.objects import is_read_strictly, read_objects
from ledger.feeds.layout.side_by_side import strict_events
from ledger.feeds.layout.table import TableReader
from ledger.feeds.limits import Refusal
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.steps.summaries import drop_summaries
from ledger.feeds.tables.columns import FEED_TYPES, fold, type_named, type_within
from ledger.feeds.tables.results import ReadResult, Target
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.cleaning import Cleaning
from ledger.feeds.values.dates import Dates
from ledger.feeds.values.numbers import Mark, Numbers
from ledger.progress import ENABLED, track
from ledger.terminal import printable
from projections.core.spreading import can_spread

T = TypeVar("T")

_HEAD_SIZE = 16_000
_BYTES_WORTH_A_PROCESS = 8 << 20
_PROGRESS_STEP = 1 << 18
_MERGED = "is one figure merged over several rows; unmerge it and give each row its own"


def read_file(path: Path, target: Target) -> list[ReadResult]:
    result = ReadResult(name_of(path))
    try:
        with opened(path) as file:
            if is_workbook(file):
                return _read_workbook(sheets_of(file), path, target)
            _read_text(file, path, target, result)
    except (Refusal, OSError) as error:
        result.problems.append(problem_of(error, result.name))
    return [result]


def read_mappings(mappings: Iterable[Mapping[str, Any]], target: Target) -> ReadResult:
    """Rows that a program hands over, read as those of a JSON file are."""
    result = ReadResult("<rows>")
    shaping = _shaping(target, result, Numbers(_mark(target, "."), result.note), None)
    try:
        read_objects(((row, dict(each), False) for row, each in enumerate(mappings, 1)), shaping)
        _finish(shaping)
    except Refusal as error:
        result.problems.append(problem_of(error, result.name))
    return result


def _read_text(file: IO[bytes], path: Path, target: Target, result: ReadResult) -> None:
    encoding = encoding_of(file, target.options.encoding)
    with text_of(file, encoding) as text:
        head = text.read(_HEAD_SIZE).lstrip("\ufeff")
    if json_rows.is_json(head, suffix_of(path)):
        target = _typed_by_name(target, path.name)
        shaping = _shaping(target, result, Numbers(_mark(target, "."), result.note), None)
        if _suits_two_cores(file, path, head, target) and (
            events := strict_events(path, result.name, encoding, partial(_tracked, path=path))
        ):
            result.records, result.is_table = events, False
        else:
            with text_of(file, encoding) as text:
                read_objects(_tracked(json_rows.rows_of(text, head), file, path), shaping)
        _finish(shaping)
    else:
        _read_delimited(file, encoding, head, path, target, result)
    if encoding == "cp1252" and not target.options.encoding:
        result.note("is not UTF-8, and was read as Windows-1252; --encoding names another")


def _suits_two_cores(file: IO[bytes], path: Path, head: str, target: Target) -> bool:
    is_large = size_of(file) >= _BYTES_WORTH_A_PROCESS and path != STDIN and path.is_file()
    is_strict = target.cls is None and is_read_strictly(target)
    return is_large and is_strict and can_spread() and json_rows.has_a_row_on_each_line(head)


def _read_delimited(
    file: IO[bytes], encoding: str, head: str, path: Path, target: Target, result: ReadResult
) -> None:
    delimiter = delimited.delimiter_of(head, target.vocabulary.known_labels)

    def read(numbers: Numbers) -> Numbers:
        with text_of(file, encoding) as text:
            body = _tracked(delimited.rows_of(text, delimiter), file, path)
            header, body = find_header(body, target.vocabulary)
            if header:
                typed = _typed_for_table(target, header, result, path.name)
                shaping = _shaping(typed, result, numbers, EPOCH_1900)
                TableReader(header, shaping, delimiter).read(body)
                _finish(shaping)
        return numbers

    first = read(Numbers(_mark(target, "." if delimiter == "," else None), result.note))
    # Numbers such as 1,234 were read with a decimal point. Was that right?
    if first.doubt and (first.mark == "," or (first.mark is None and delimiter == ";")):
        result.clear()
        again = Numbers(first.mark, result.note, assume=False)
        again.evidence = first.evidence
        read(again)
    elif first.doubt and first.mark is None and "," in first.doubt:
        result.note(f"the comma in {quoted(first.doubt)} was read as setting off thousands")
    if first.mark == "," and first.evidence:
        result.note(f"was read with decimal commas, as in {quoted(first.evidence)}")


def _read_workbook(sheets: list[Sheet], path: Path, target: Target) -> list[ReadResult]:
    book, wanted = ReadResult(name_of(path)), target.options.sheets
    names = {fold(sheet.name) for sheet in sheets}
    for name in wanted:
        if fold(name) not in names:
            listed = ", ".join(quoted(sheet.name) for sheet in sheets)
            raise Refusal(f"has no sheet {quoted(name)}; its sheets are {listed}")
    tables, others = [], []
    for sheet in sheets:
        result = ReadResult(f"{book.name}[{sheet.name}]")
        if wanted and fold(sheet.name) not in map(fold, wanted):
            continue
        if sheet.hidden and not wanted:
            book.note(f"the hidden sheet {quoted(sheet.name)} was skipped; --sheet reads it")
        elif _read_sheet(sheet, path, target, result) or wanted:
            tables.append(result)
        elif result.problems or result.records:
            others.append(result)
    # Beside a real table, a sheet with none of our columns is taken for notes.
    for result in others if tables else ():
        result.clear()
        result.note("has no header row of known fields, and was skipped")
    if target.is_events and not wanted and len(tables) > 1:
        drop_summaries(tables)
    return [book, *tables, *others]


def _read_sheet(sheet: Sheet, path: Path, target: Target, result: ReadResult) -> bool:
    """Tells whether the sheet was meant as a table."""
    is_table = True
    try:
        body = track(_numbered(sheet.load()), f"Reading {printable(sheet.name)}")
        header, body = find_header(iter(body), target.vocabulary)
        if header is None:
            return False
        named = type_named(sheet.name) if target.is_events else None
        is_table = header.known > (0 if target.options.wide else 1) or bool(named)
        told = getattr(target.cls, "TYPE", named)
        if named != told and named and not _has_type_column(header, target):
            raise Refusal(f"is named for {named}, but --type says {told}; drop one of the two")
        typed = _typed_for_table(target, header, result, sheet.name, path.name)
        shaping = _shaping(typed, result, Numbers(_mark(target, "."), result.note), sheet.epoch)
        TableReader(header, shaping, None).read(body)
        _finish(shaping)
    except Refusal as error:
        result.problems.append(problem_of(error, result.name))
    return is_table


def _numbered(grid: Grid) -> Iterator[NumberedRow]:
    """A sheet's rows, with a name or a date that is merged downwards repeated in each."""
    starts = defaultdict(list)
    for merge in grid.merges:
        starts[merge.first_row].append(merge)
    running: dict[int, tuple[int, Cell]] = {}  # column -> the merge's last row, and its value
    for index, cells in grid.rows:
        for column, (last_row, value) in running.items():
            if index <= last_row:
                cells[column] = value
        for _, last_row, column in starts.get(index, ()):
            if last_row > index and column < len(cells):
                value = cells[column]
                is_figure = isinstance(value, Decimal)
                running[column] = last_row, Unreadable(str(value), _MERGED) if is_figure else value
        if cells.count(None) < len(cells):
            yield index + 1, cells


def _has_type_column(header: Header, target: Target) -> bool:
    return "type" in map(target.vocabulary.field, header.labels)


def _typed_for_table(target: Target, header: Header, result: ReadResult, *names: str) -> Target:
    """A table with no type column, and no --type, has the type that its name gives."""
    if target.cls is None and not _has_type_column(header, target):
        for name in names:
            if (typed := _typed_by_name(target, name)).cls:
                if not type_named(name):
                    result.note(f"was read as {type_within(name)}, going by its name")
                return typed
    return target


def _typed_by_name(target: Target, name: str) -> Target:
    found = FEED_TYPES.get(type_named(name) or type_within(name) or "")
    return target._replace(cls=target.cls or found)


def _mark(target: Target, default: Mark | None) -> Mark | None:
    comma = target.options.decimal_comma
    return default if comma is None else "," if comma else "."


def _shaping(target: Target, result: ReadResult, numbers: Numbers, epoch: date | None) -> Shaping:
    dates = Dates(target.options.day_first, epoch, result.note)
    values = {target.vocabulary.own_field(n) or n: v for n, v in target.options.values.items()}
    cleaning = Cleaning(numbers, dates, values, is_table=epoch is not None)
    return Shaping(Rows(target, cleaning, result))


def _finish(shaping: Shaping) -> None:
    shaping.finish()
    rows = shaping.rows
    dates = rows.cleaning.dates
    if dates.doubt and not dates.evidence and rows.target.options.day_first is None:
        rows.result.note(
            f"dates such as {quoted(dates.doubt)} were read month first; --day-first changes that"
        )


def _tracked(rows: Iterator[T], file: IO[bytes], path: Path) -> Iterator[T]:
    """Shows progress by bytes, as the number of rows is not known."""
    if not ENABLED.get():
        yield from rows
        return
    total = size_of(file) // _PROGRESS_STEP + 1
    for step in track(range(1, total + 1), f"Reading {printable(path.name)}", total):
        while file.tell() < step * _PROGRESS_STEP:
            if not (some := list(islice(rows, 20))):
                return
            yield from some
