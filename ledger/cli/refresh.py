"""The `refresh` command."""

from pathlib import Path

import click

from events.wording import counted
from ledger.results.building import refreshing
from ledger.terminal import say, warn


@click.command()
@click.option("--full", is_flag=True, help="Settle every day again, whatever the file holds.")
@click.pass_obj
def refresh(db: Path, full: bool) -> None:
    """Keep the results in a database, for quick reports and SQL.

    The file lies beside the ledger. Reports use it only while no event has been appended since,
    and give the same answers without it.
    """
    print_refreshed(refreshing.refresh(db, full=full))


def print_refreshed(refreshed: refreshing.Refreshed, *, err: bool = False) -> None:
    for warning in refreshed.warnings:
        warn(warning)
    days = sum(period.day_count for period in refreshed.settled)
    work = f"Settled {counted(days, 'day')}" if days else "No day needed settling"
    say(f"{work}. {refreshed.path} is up to date, through event {refreshed.head.seq:,}.", err=err)
