"""Commands on the log itself: list it, verify it and copy it."""

import sys
from pathlib import Path
from typing import Any

import click

from events.calendar import Period
from events.wording import counted
from ledger.cli.common.what_if import what_if_options
from ledger.cli.options import report_command, time_options
from ledger.reports.model import Report
from ledger.selection import event_type_from
from ledger.store import Head, copying, listing, verifying
from ledger.terminal import say
from projections.core.in_force import Horizon

_STANDARD_STREAM = Path("-")
_FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


@click.command()
@report_command
@time_options
@click.option("--party", help="Only events that name this party, buyer or seller.")
@click.option("--resource", help="Only events that name this resource.")
@click.option("--zone", help="Only events that name this zone.")
@click.option("--type", "event_type", metavar="TYPE", help="Only events of this type.")
@click.option("--id", "event_id", metavar="ID", help="Only the event with this id.")
@click.option("--payload", "payloads", is_flag=True, help="Show the stored JSON, not a summary.")
@what_if_options
@click.pass_obj
def log(
    db: Path, /, period: Period | None, horizon: Horizon, event_type: str | None, **options: Any
) -> Report:
    """List the events in the log, with their ids and sources.

    Superseded events are listed too. The days choose the events that can bear on them, and
    --as-of those that had been posted by then.
    """
    event_type = event_type_from(event_type)
    return listing.list_events(db, period, horizon, event_type=event_type, **options)


@click.command()
@report_command
@click.option("--head", metavar="HASH", help="A head hash noted earlier, which the log must hold.")
@click.pass_obj
def verify(db: Path, head: str | None) -> Report:
    """Check that no event was altered, removed or reordered.

    Keep the head hash somewhere else. Given later as --head, it also shows up a log that was cut
    short, or rewritten with new hashes.
    """
    return verifying.verify(db, head)


@click.command()
@click.argument("file", type=_FILE)
@click.pass_obj
def backup(db: Path, file: Path) -> None:
    """Copy the ledger to a new FILE. This is safe while others append."""
    say(f"Backed up to {file}: {_described(copying.backup(db, file))}")


@click.command()
@click.argument("file", type=_FILE, default="-")
@click.pass_obj
def export(db: Path, file: Path) -> None:
    """Write the whole log as JSON Lines, for `restore`.

    It goes to standard output unless FILE is given. A FILE that ends in .gz is compressed.
    """
    if file == _STANDARD_STREAM:
        head = copying.export(db, sys.stdout.buffer)
        sys.stdout.flush()
        say(f"Exported {_described(head)}", err=True)
        return
    was_there = file.is_file()
    head = copying.export_file(db, file)
    say(f"Exported to {file}: {_described(head)}")
    if was_there:
        say(f"Note: this export replaced the earlier {file}", err=True)


@click.command()
@click.argument("file", type=_FILE)
@click.pass_obj
def restore(db: Path, file: Path) -> None:
    """Build a new ledger from an export (- is standard input).

    It has the same events and the same head hash. The ledger that --db names must not exist yet.
    """
    if file == _STANDARD_STREAM:
        head = copying.restore(db, sys.stdin.buffer, "standard input")
    else:
        head = copying.restore_file(db, file)
    say(f"Restored to {db}: {_described(head)}")


def _described(head: Head) -> str:
    return f"{counted(head.seq, 'event')}, head {head.hash}"
