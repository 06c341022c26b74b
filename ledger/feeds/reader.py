"""The two ways in: events of any type, and tables of one record class."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from attrs import define, field

from events.base import Event
from events.codec import event_class
from events.problems import InvalidRecord, quoted, suggestion
from ledger.errors import InputError, Problem
from ledger.feeds.formats.sheets import problem_of
from ledger.feeds.formats.sources import STDIN, SUFFIXES, files_in, name_of
from ledger.feeds.options import FeedOptions
from ledger.feeds.parts import read_file
from ledger.feeds.tables.columns import Vocabulary, columns_of, event_columns, type_named
from ledger.feeds.tables.rows import ReadResult, Target
from ledger.feeds.values.signs import from_the_partys_side
from ledger.sourced import Sourced

R = TypeVar("R")

_DEFAULTS = FeedOptions()


@define
class Feed:
    """The good rows and the problems, so that one run can report every problem."""

    records: list[Sourced[Event]] = field(factory=list)
    notes: list[str] = field(factory=list)
    problems: list[Problem] = field(factory=list)


class Table(NamedTuple, Generic[R]):
    records: list[Sourced[R]]
    columns: list[str]  # the fields that the file gave, in its order
    notes: list[str]


def read_events(paths: Sequence[Path], options: FeedOptions = _DEFAULTS) -> Feed:
    """Reads files, folders and `-` in order. A bad file or row is a problem, not an exception."""
    vocabulary = Vocabulary(event_columns(), options.renames)
    try:
        name = options.event_type or options.constants.get("type")
        cls = event_class(type_named(str(name)) or name) if name else None
    except InvalidRecord as error:
        return Feed(problems=[Problem(None, None, "--type", error.problems[0].message)])
    feed = Feed(problems=_unknown_fields(options, vocabulary))
    if feed.problems:
        return feed
    target, used = Target(cls, vocabulary, options, is_events=True), {"type"}
    for path in _files(paths, feed):
        results = read_file(path, target)
        if not any(result.records or result.problems for result in results):
            feed.notes.append(f"{name_of(path)}: has no rows")
        for result in results:
            feed.records += result.records
            feed.notes += result.notes
            feed.problems += _in_order(result)
            used |= result.constants_used
    if options.signs:
        feed.records = list(from_the_partys_side(feed.records, options.signs, feed.problems))
    if not feed.problems:
        feed.notes += _unused_constants(options, used)
    return feed


def read_table(path: Path, cls: type[R], options: FeedOptions = _DEFAULTS) -> Table[R]:
    """Reads one table of records whose fields are annotated with kinds, or raises InputError."""
    path = Path(path)
    target = Target(cls, Vocabulary(columns_of(cls), options.renames), options, is_events=False)
    results = read_file(path, target)
    tables = [result for result in results if result.columns or result.records]
    if len(tables) > 1 and not options.sheets:
        names = ", ".join(table.name for table in tables)
        message = f"has more than one sheet that fits ({names}); pick one with --sheet"
        raise InputError([Problem(name_of(path), None, None, message)])
    # A workbook's other sheets may hold other tables, whose headers do not fit.
    others = [h for h in results if tables and not options.sheets and h is not tables[0]]
    problems = [p for h in results if not any(h is o for o in others) for p in _in_order(h)]
    if problems or not tables:
        raise InputError(problems or [Problem(name_of(path), None, None, "is empty")])
    notes = [note for result in results for note in result.notes]
    notes += [f"{h.name}: is another table, and was skipped" for h in others if h.problems]
    notes += _unused_constants(options, {name for t in tables for name in t.constants_used})
    columns = {name.partition(".")[0]: None for table in tables for name in table.columns}
    return Table([record for table in tables for record in table.records], list(columns), notes)


def _files(paths: Sequence[Path], feed: Feed) -> Iterator[Path]:
    for path in map(Path, paths):
        try:
            is_folder = path != STDIN and path.is_dir()
            files, others = files_in(path) if is_folder else ([path], [])
        except OSError as error:
            feed.problems.append(problem_of(error, name_of(path)))
            continue
        for other in others:
            what = "a folder within a folder" if other.is_dir() else "not named as a feed"
            feed.notes.append(f"{name_of(other)}: is {what}, and was skipped")
        if not files:
            message = f"holds no feed; their names end in {', '.join(SUFFIXES)}, or those and .gz"
            feed.problems.append(Problem(name_of(path), None, None, message))
        yield from files


def _in_order(result: ReadResult) -> list[Problem]:
    return sorted(result.problems, key=lambda problem: problem.row or 0)


def _unknown_fields(options: FeedOptions, vocabulary: Vocabulary) -> list[Problem]:
    named = [("--map", name) for name in (*options.renames.values(), *options.values) if name]
    named += [("--set", name) for name in options.constants]
    fixes = {"--map": '; write --map "THEIR COLUMN=field"', "--set": "; write --set field=VALUE"}
    return [
        Problem(
            None,
            None,
            flag,
            f"{quoted(name)} is not a field of any event"
            + (suggestion(name, vocabulary.columns) or fixes[flag]),
        )
        for flag, name in named
        if not vocabulary.own_field(name)
    ]


def _unused_constants(options: FeedOptions, used: set[str]) -> list[str]:
    return [
        f"the constant {quoted(name)} was not used, as no row has such a field"
        for name in options.constants
        if name not in used
    ]
