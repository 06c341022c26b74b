"""From a feed that has been read to an append. The command and the Python API both come here."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from ledger import admission
from ledger.admission.resending.sources import checked_source, source_of
from ledger.errors import InputError, UsageError
from ledger.feeds import Feed, FeedOptions, read_events, read_rows
from ledger.feeds.formats.sources import name_of
from ledger.feeds.mapping import options_from
from ledger.store import Supposed

WHAT_IF_OPTIONS = (
    "Those options are append's. With --with, write --with-map in place of --map, "
    "and put any other in a mapping file."
)


def append_feed(
    path: Path, feed: Feed, options: FeedOptions, *, dry_run: bool
) -> admission.AppendResult:
    terms = _checked_terms(path, feed, options)
    result = admission.append(path, feed.records, dry_run=dry_run, terms=terms)
    return evolve(result, notes=[*feed.notes, *result.notes])


def suppose(
    path: Path,
    files: Sequence[Path],
    rows: Iterable[Mapping[str, Any]] | None = None,
    *,
    maps: object = None,
) -> Supposed:
    """Takes files, or else rows, as one append would, for a question that stores nothing."""
    if bool(files) == (rows is not None):
        raise UsageError(
            "give a what-if as files or as events, not both"
            if files
            else "--with-map says how to read the --with files; give one"
        )
    options = options_from(map=maps)
    feed = read_events(files, options) if rows is None else read_rows(rows, options)
    try:
        supposed = admission.rehearse(path, feed.records, _checked_terms(path, feed, options))
    except InputError as error:
        if any(" --" in problem.message for problem in error.problems):
            raise InputError(error.problems, WHAT_IF_OPTIONS) from None
        raise
    names = tuple(map(name_of, files)) or ("the events given",)
    warnings = list(supposed.warnings)
    if not supposed.rows:
        warnings.append(f"the what-if changes nothing: {path} holds all of {', '.join(names)}")
    elif not supposed.after:
        warnings.append(f"there is no ledger at {path}, so the what-if is settled by itself")
    return supposed._replace(files=names, warnings=tuple(warnings))


def _checked_terms(path: Path, feed: Feed, options: FeedOptions) -> admission.Terms:
    """Raises InputError if the feed has a bad row."""
    terms = admission.Terms(
        source=None if options.source is None else checked_source(options.source),
        replace=options.replace,
        strict=options.strict,
        into_intervals=options.into_intervals,
        warnings=feed.warnings,
        unmeasured=feed.unmeasured,
    )
    if terms.replace and not terms.source and not all(source_of(s.file) for s in feed.records):
        raise UsageError("--replace needs --source NAME, as these rows come from no named file")
    if feed.problems:
        raise InputError(admission.problems_beside(path, feed.records, feed.problems, terms))
    return terms
