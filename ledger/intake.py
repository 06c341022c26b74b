"""From a feed that has been read to an append. The command and the Python API both come here."""

from pathlib import Path

from attrs import evolve

from ledger import admission
from ledger.admission.resending.sources import checked_source, source_of
from ledger.errors import InputError, UsageError
from ledger.feeds import Feed, FeedOptions


def append_feed(
    path: Path, feed: Feed, options: FeedOptions, *, dry_run: bool
) -> admission.AppendResult:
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
    result = admission.append(path, feed.records, dry_run=dry_run, terms=terms)
    return evolve(result, notes=[*feed.notes, *result.notes])
