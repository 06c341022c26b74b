"""The commands that bring in PJM's published figures."""

from pathlib import Path

import click

from ledger import pjm_import
from ledger.cli.appending import print_result
from ledger.cli.options import INPUT_PATH, dry_run_option
from ledger.terminal import say


@click.command()
@click.argument("years", metavar="YEAR...", nargs=-1, required=True)
@click.option(
    "--scope",
    type=click.Choice(pjm_import.SCOPES),
    help="For a year that is not open yet. Default: participant, for one company's own data.",
)
@dry_run_option
@click.pass_obj
def init(db: Path, years: tuple[str, ...], scope: str | None, dry_run: bool) -> None:
    """Open real delivery years from PJM's published figures.

    The years 2021/22 to 2027/28 are built in, with their LDAs, zones, prices and factors. Running
    it again adds nothing, and an import of the same year counts nothing twice.
    """
    result = pjm_import.open_years(db, years, scope=scope, dry_run=dry_run)
    print_result(result)
    if result.added and not dry_run:
        say("Next, `append` your own data. `status` says what is missing.")


@click.command("import")
@click.argument("paths", metavar="WORKBOOK...", nargs=-1, required=True, type=INPUT_PATH)
@click.option(
    "--scope",
    type=click.Choice(pjm_import.SCOPES),
    help="For a year that is not open yet. Default: market. A participant gets only "
    "definitions and posted figures.",
)
@dry_run_option
@click.pass_obj
def import_workbooks(db: Path, paths: tuple[Path, ...], scope: str | None, dry_run: bool) -> None:
    """Add PJM's BRA results and planning-parameter workbooks.

    Give any years, in any order. They go in whole or not at all. A workbook that the log already
    holds adds nothing, and a revised one supersedes the figures that changed.
    """
    print_result(pjm_import.import_workbooks(db, paths, scope=scope, dry_run=dry_run))
