"""The `serve` command."""

from pathlib import Path

import click

DEFAULT_PORT = 8029


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=DEFAULT_PORT,
    metavar="N",
    help=f"The port to listen on; 0 takes any that is free. Default: {DEFAULT_PORT}.",
)
@click.option("--open", "open_browser", is_flag=True, help="Open it in the browser.")
@click.pass_obj
def serve(db: Path, port: int, open_browser: bool) -> None:
    """Browse the ledger, and click any figure for its working.

    The pages only read, and only this computer can reach them. They have no login.
    """
    from ledger.web.server import serve

    serve(db, port, open_browser=open_browser)
