"""The `import` command."""

from pathlib import Path

import click

from ledger import pjm_import
from ledger.cli.appending import print_result
from ledger.cli.options import INPUT_PATH, dry_run_option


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
