"""The --with option."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from ledger.cli.options import INPUT_PATH, Command


def what_if_options(command: Command) -> Command:
    """Adds --with and --with-map, and passes `supposed: Supposed | None`."""

    @click.option(
        "--with",
        "with_files",
        multiple=True,
        type=INPUT_PATH,
        metavar="FILE",
        help="Answer as if this file had been appended, and store nothing. Repeatable.",
    )
    @click.option(
        "--with-map",
        multiple=True,
        metavar="COLUMN=FIELD|FILE",
        help="How to read the --with files, as in append's --map. Repeatable.",
    )
    @wraps(command)
    def run(
        *args: Any, with_files: tuple[Path, ...], with_map: tuple[str, ...], **options: Any
    ) -> Any:
        supposed = None
        if with_files or with_map:
            from ledger.intake import suppose

            supposed = suppose(click.get_current_context().obj, with_files, maps=with_map)
        return command(*args, supposed=supposed, **options)

    return run
