"""The two ways in: events of any type, and tables of one record class."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from attrs import define, evolve, field

from events.base import Event
from events.codec import event_class, event_from
from events.problems import InvalidRecord, quoted, suggestion
from ledger.errors import InputError, Problem
from ledger.feeds.formats.jsons import check_size, is_oversized
from ledger.feeds.formats.sheets import problem_of
from ledger.feeds.formats.sources import STDIN, SUFFIXES, files_in, name_of
from ledger.feeds.limits import MAX_PROBLEMS, Refusal
from ledger.feeds.options import FeedOptions
from ledger.feeds.parts import read_file, read_mappings
from ledger.feeds.steps.spacing import warn_of_spacing
from ledger.feeds.steps.sums import add_up, warn_across_tables, warn_of_repeats
from ledger.feeds.tables.columns import columns_of, event_columns, type_named
from ledger.feeds.tables.results import ReadResult, Target
from ledger.feeds.tables.vocabulary import Vocabulary
from ledger.sourced import Sourced
from projections.core.facts import grouped

R = TypeVar("R")

_DEFAULTS = FeedOptions()


@define
class Feed:
    """The good rows and the problems, so that one run can report every problem."""

    records: list[Sourced[Event]] = field(factory=list)
    notes: list[str] = field(factory=list)
    problems: list[Problem] = field(factory=list)
    warnings: list[str] = field(factory=list)
    # The files and rows of intervals whose MWh were taken over five minutes, for want of a length.
    unmeasured: set[tuple[str | None, int | None]] = field(factory=set)


class Table(NamedTuple, Generic[R]):
    records: list[Sourced[R]]
    columns: list[str]  # the fields that the file gave, in its order
    notes: list[str]


def read_events(paths: Sequence[Path], options: FeedOptions = _DEFAULTS) -> Feed:
    """Reads files, folders and `-` in order. A bad file or row is a problem, not an exception."""

    def read(target: Target, feed: Feed) -> Iterator[ReadResult]:
        for path in _files(paths, feed):
            results = read_file(path, target)
            if not any(each.records or each.problems or each.warnings for each in results):
                feed.notes.append(f"{name_of(path)}: has no rows")
            yield from results

    return _feed(read, options)


def read_rows(rows: Iterable[Mapping[str, Any]], options: FeedOptions) -> Feed:
    """Events in their strict forms or, with any option on how to read them, a table's rows."""
    unread = evolve(options, source=None, replace=False, strict=False, into_intervals=False)
    if unread != _DEFAULTS:
        return _feed(lambda target, _: [read_mappings(rows, target)], options)
    feed = Feed()
    for row, fields in enumerate(rows, 1):
        try:
            if isinstance(fields, dict) and is_oversized(fields):
                check_size(fields)
            feed.records.append(Sourced(event_from(fields), None, row))
        except InvalidRecord as error:
            feed.problems += [Problem(None, row, p.field, p.message) for p in error.problems]
        except ValueError as error:
            feed.problems.append(Problem(None, row, None, str(error)))
        if len(feed.problems) > MAX_PROBLEMS:
            break
    return feed


def _feed(read: Callable[[Target, Feed], Iterable[ReadResult]], options: FeedOptions) -> Feed:
    vocabulary = Vocabulary(event_columns(), options.renames, options)
    try:
        name = options.event_type or options.constants.get("type")
        cls = event_class(type_named(str(name)) or name) if name else None
    except InvalidRecord as error:
        return Feed(problems=[Problem(None, None, "--type", error.problems[0].message)])
    feed = Feed(problems=_unknown_fields(options, vocabulary))
    if feed.problems:
        return feed
    results = []
    for result in read(Target(cls, vocabulary, options, is_events=True), feed):
        _take_as_a_whole(result, options)
        results.append(result)
        feed.records += result.records
        feed.notes += result.notes
        feed.problems += _in_order(result)
        feed.unmeasured.update((result.name, row) for row in result.unmeasured)
    if options.sum:
        warn_across_tables(results)
    _warn_of_pages(results)
    feed.warnings += [warning for result in results for warning in result.warnings]
    if not feed.problems:
        used = {name for result in results for name in result.constants_used}
        feed.notes += _unused_constants(options, {"type", *used})
    given = {name for result in results for name in result.columns}
    feed.warnings += [
        f"--unit {name}={unit} converted nothing, as no column fills {name}; name the right field"
        for name, unit in vocabulary.units.items()
        if feed.records and name not in given
    ]
    return feed


def _take_as_a_whole(result: ReadResult, options: FeedOptions) -> None:
    try:
        if options.sum:
            add_up(result)
        elif result.is_table:
            warn_of_repeats(result)
    except Refusal as error:
        result.problems.append(problem_of(error, result.name))
    if result.is_table:
        warn_of_spacing(result)


def _warn_of_pages(results: Sequence[ReadResult]) -> None:
    """The pages of one list may come in several files."""
    pages = {page: result for result in results for page in result.pages}
    for total, some in grouped(pages, lambda page: page.total).items():
        if (count := sum(page.rows for page in some)) < total:
            what = "is one page" if len(some) == 1 else f"is one of only {len(some)} pages"
            pages[some[0]].warn(
                f"{what} of a longer list: {count:,} of {total:,} rows (totalRows) were read; "
                "download the other pages and append them together"
            )


def read_table(path: Path, cls: type[R], options: FeedOptions = _DEFAULTS) -> Table[R]:
    """Reads one table of records whose fields are annotated with kinds, or raises InputError."""
    path = Path(path)
    target = Target(
        cls, Vocabulary(columns_of(cls), options.renames, options), options, is_events=False
    )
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
    _warn_of_pages(results)
    notes = [note for result in results for note in (*result.notes, *result.warnings)]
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
    named += [("--unit", name) for name in options.units]
    named += [("--wide", name) for name in options.wide or ()]
    fixes = {
        "--map": '; write --map "THEIR COLUMN=field"',
        "--set": "; write --set field=VALUE",
        "--unit": "; write --unit field=UNIT",
        "--wide": "; write it like --wide zone=peak_load_mw",
    }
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
