"""The `append` and `void` commands."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from events.codec import event_class
from events.problems import InvalidRecord
from events.wording import counted, first_lines
from ledger import admission
from ledger.cli.feed_options import reading_options
from ledger.cli.options import INPUT_PATH, MAX_WARNINGS_SHOWN, Command, dry_run_option, stacked
from ledger.errors import InputError, LedgerError, Problem
from ledger.feeds import read_events
from ledger.feeds.mapping import options_from
from ledger.feeds.settings import FORMATS
from ledger.feeds.values.signs import SIGNS
from ledger.intake import append_feed
from ledger.reports.folding import folded
from ledger.terminal import printable, say, warn


def _known_type(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    try:
        return None if name is None else event_class(name).TYPE
    except InvalidRecord as error:
        raise click.BadParameter(error.problems[0].message) from None


def _flag(name: str, help: str) -> Callable[[Command], Command]:
    """Left out, it is None, so that a mapping file may set it."""
    return click.option(name, is_flag=True, default=None, help=help)


_reporting = stacked(
    _flag("--strict", "Refuse, and write nothing, if there is any warning."),
    dry_run_option,
    click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="json reports the outcome, a refusal too, as one object. Default: text.",
    ),
)
_shaping = stacked(
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        help="Keep only the rows that match; with != drop them. Repeatable.",
    ),
    click.option(
        "--wide",
        metavar="KEY=FIELD",
        help="Read each column that is no field as one value of KEY, as in zone=peak_load_mw.",
    ),
    click.option(
        "--unit",
        multiple=True,
        metavar="FIELD=UNIT",
        help="The unit of a column whose label gives none, as in actual_mw=kWh. Repeatable.",
    ),
    _flag("--sum", "Add up a table's rows that state one fact for the same subject and days."),
    _flag("--into-intervals", "Give readings only to intervals that the log already declares."),
)


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT_PATH)
@click.option(
    "--type", metavar="TYPE", callback=_known_type, help="The event type of rows that give none."
)
@click.option("--source", metavar="NAME", help="Where the files came from. Default: their names.")
@_flag("--replace", "Void what this source said before of the days that the files cover.")
@_reporting
@_shaping
@click.option(
    "--signs",
    type=click.Choice(SIGNS),
    help="How an invoice signs its amounts. Default: credits-positive.",
)
@reading_options
@click.option("--refresh", is_flag=True, help="Then bring the results database up to date.")
@click.pass_obj
def append(
    db: Path, /, files: tuple[Path, ...], dry_run: bool, refresh: bool, **given: Any
) -> None:
    """Add events from files, folders or standard input (-).

    The batch goes in whole or not at all. Events that the log already holds are skipped.
    """
    try:
        options = options_from(**given)
    except LedgerError as error:
        _report_refusal(error, given["format"], dry_run)
        raise
    feed = read_events(files, options)
    _report(
        lambda: append_feed(db, feed, options, dry_run=dry_run), options.format, dry_run, feed.notes
    )
    if refresh and not dry_run:
        from ledger.cli.refresh import print_refreshed
        from ledger.results.building.refreshing import refresh_after_append

        print_refreshed(refresh_after_append(db), err=options.format == "json")


@click.command()
@click.argument("ids", metavar="ID...", nargs=-1, required=True)
@_reporting
@click.pass_obj
def void(
    db: Path, ids: tuple[str, ...], strict: bool | None, dry_run: bool, format: str | None
) -> None:
    """Withdraw events, all of them or none. `log` lists their ids."""
    _report(lambda: admission.void(db, ids, strict=bool(strict), dry_run=dry_run), format, dry_run)


def _report(
    write: Callable[[], admission.AppendResult],
    format: str | None,
    dry_run: bool,
    notes: Sequence[str] = (),
) -> None:
    try:
        result = write()
    except LedgerError as error:
        _report_refusal(error, format, dry_run, notes)
        raise
    if format != "json":
        print_result(result)
        return
    _print_remarks(result.notes, result.warnings)
    _print_json(
        dry_run,
        added=result.added,
        skipped=result.skipped,
        added_by_type=result.added_by_type,
        voided=[each._asdict() for each in result.voided],
        warnings=result.warnings,
        notes=result.notes,
        head={"seq": result.head.seq, "hash": result.head.hash},
    )


def _report_refusal(
    error: LedgerError, format: str | None, dry_run: bool, notes: Sequence[str] = ()
) -> None:
    _print_remarks(notes, ())
    if format == "json":
        whole = (Problem(None, None, None, str(error)),)
        problems = error.problems if isinstance(error, InputError) else whole
        _print_json(dry_run, ok=False, notes=notes, problems=[each._asdict() for each in problems])


def _print_json(dry_run: bool, **outcome: object) -> None:
    """Every key is there whatever happened, so that a job can rely on them."""
    counts = {"ok": True, "dry_run": dry_run, "added": 0, "skipped": 0, "added_by_type": {}}
    lists: dict[str, object] = dict.fromkeys(("voided", "warnings", "notes", "problems"), ())
    click.echo(json.dumps({**counts, **lists, "head": None, **outcome}, indent=2))


def print_result(result: admission.AppendResult) -> None:
    _print_remarks(result.notes, result.warnings)
    events, duplicates = counted(result.added, "event"), counted(result.skipped, "duplicate")
    if result.dry_run:
        say(f"Dry run, nothing written: would have added {events}, skipped {duplicates}.")
    else:
        say(f"Added {events}, skipped {duplicates}.")
    width = max(map(len, result.added_by_type), default=0)
    for name, count in result.added_by_type.items():
        say(f"  {name:{width}}  {count:>{len(f'{result.added:,}')},}")
    if result.voided:
        verb = "Would void" if result.dry_run else "Voided"
        say(f"{verb} {counted(len(result.voided), 'event')}:")
        lines = [f"{each.id}  {each.type}  {each.summary}" for each in result.voided]
        for line in first_lines(lines, MAX_WARNINGS_SHOWN, "; --format json lists them all"):
            say(f"  {printable(line)}")
    if not result.dry_run:
        say(f"Head: seq {result.head.seq}, hash {result.head.hash}")


def _print_remarks(notes: Sequence[str], warnings: Sequence[str]) -> None:
    for note in first_lines(notes, MAX_WARNINGS_SHOWN):
        say(f"Note: {printable(note)}", err=True)
    for warning in first_lines(folded(warnings), MAX_WARNINGS_SHOWN):
        warn(warning)
