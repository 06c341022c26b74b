"""The --db option, which may stand before a command or after it."""

from pathlib import Path

import click


def _name_ledger(ctx: click.Context, param: click.Parameter, db: Path | None) -> None:
    """The last one given wins."""
    if db is not None:
        ctx.obj = ctx.find_root().obj = db


ledger_option = click.option(
    "--db",
    type=click.Path(path_type=Path),
    metavar="FILE",
    expose_value=False,
    callback=_name_ledger,
    help="The ledger file. Default: $CAPLEDGER_DB, then ledger.db.",
)


def accept_ledger_option(command: click.Command) -> None:
    """Gives --db to a command and its subcommands."""
    if not any(param.name == "db" for param in command.params):
        ledger_option(command)
    for subcommand in command.commands.values() if isinstance(command, click.Group) else ():
        accept_ledger_option(subcommand)
