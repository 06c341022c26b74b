"""The `append` command."""

from pathlib import Path

import click
from attrs import evolve

from events.codec import event_class
from events.problems import InvalidRecord
from events.wording import counted, first_lines
from ledger import admission
from ledger.cli.feed_options import feed_options
from ledger.cli.options import INPUT_PATH, MAX_WARNINGS_SHOWN, dry_run_option
from ledger.errors import InputError
from ledger.feeds import FeedOptions, read_events
from ledger.feeds.values.signs import SIGNS
from ledger.terminal import printable, say, warn


def _known_type(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    try:
        return None if name is None else event_class(name).TYPE
    except InvalidRecord as error:
        raise click.BadParameter(error.problems[0].message) from None


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT_PATH)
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
@dry_run_option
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
    for warning in first_lines(result.warnings, MAX_WARNINGS_SHOWN):
        warn(warning)
    events, duplicates = counted(result.added, "event"), counted(result.skipped, "duplicate")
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
    for note in first_lines(notes, MAX_WARNINGS_SHOWN):
        say(f"Note: {printable(note)}", err=True)
