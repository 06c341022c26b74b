"""The `append` command."""

from pathlib import Path

import click
from attrs import evolve

from events.codec import event_class
from events.problems import InvalidRecord
from ledger import admission
from ledger.cli.feed_options import feed_options
from ledger.errors import InputError
from ledger.feeds import FeedOptions, read_events
from ledger.feeds.values.signs import SIGNS
from ledger.terminal import printable, say, warn

MAX_REMARKS_SHOWN = 25


def _known_type(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    try:
        return None if name is None else event_class(name).TYPE
    except InvalidRecord as error:
        raise click.BadParameter(error.problems[0].message) from None


@click.command()
@click.argument(
    "files",
    metavar="FILE...",
    nargs=-1,
    required=True,
    type=click.Path(path_type=Path, readable=False),
)
@click.option(
    "--type",
    "event_type",
    metavar="TYPE",
    callback=_known_type,
    help="The event type of rows that give none.",
)
@click.option(
    "--signs",
    type=click.Choice(SIGNS),
    help="How an invoice signs its amounts. Default: credits-positive.",
)
@click.option("--dry-run", is_flag=True, help="Run every check and report, but write nothing.")
@feed_options
@click.pass_obj
def append(
    db: Path,
    files: tuple[Path, ...],
    event_type: str | None,
    signs: str | None,
    dry_run: bool,
    feed: FeedOptions,
) -> None:
    """Add events from files, folders or standard input (-).

    The batch goes in whole or not at all. Events that the log already holds are skipped.
    """
    feed = evolve(feed, event_type=event_type or feed.event_type, signs=signs or feed.signs)
    read = read_events(files, feed)
    _print_notes(read.notes)
    if read.problems:
        raise InputError(admission.problems_beside(db, read.records, read.problems))
    print_result(admission.append(db, read.records, dry_run=dry_run))


def print_result(result: admission.AppendResult) -> None:
    _print_notes(result.notes)
    for warning in _capped(result.warnings):
        warn(warning)
    events = f"{result.added:,} event{'' if result.added == 1 else 's'}"
    duplicates = f"{result.skipped:,} duplicate{'' if result.skipped == 1 else 's'}"
    if result.dry_run:
        say(f"Dry run, nothing written: would have added {events}, skipped {duplicates}.")
    else:
        say(f"Added {events}, skipped {duplicates}.")
    width = max(map(len, result.added_by_type), default=0)
    for name, count in result.added_by_type.items():
        say(f"  {name:{width}}  {count:>{len(f'{result.added:,}')},}")
    if not result.dry_run:
        say(f"Head: seq {result.head.seq}, hash {result.head.hash}")


def _print_notes(notes: list[str]) -> None:
    for note in _capped(notes):
        say(f"Note: {printable(note)}", err=True)


def _capped(remarks: list[str]) -> list[str]:
    more = len(remarks) - MAX_REMARKS_SHOWN
    return remarks[:MAX_REMARKS_SHOWN] + ([f"and {more:,} more"] if more > 0 else [])
