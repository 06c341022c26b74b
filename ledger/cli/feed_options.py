"""The options of every command that reads a feed."""

from functools import wraps
from typing import Any

import click

from ledger.cli.options import Command, stacked
from ledger.feeds.mapping import options_from

reading_options = stacked(
    click.option(
        "--map",
        multiple=True,
        metavar="COLUMN=FIELD|FILE",
        help='Rename a column ("Their MW=mw"), ignore one ("Comment="), translate a value '
        '("item:1600=reliability_charge"), or read a saved TOML or JSON mapping. Repeatable.',
    ),
    click.option(
        "--set",
        multiple=True,
        metavar="FIELD=VALUE",
        help="Give a field this value in every row that has none. Repeatable.",
    ),
    click.option(
        "--sheet",
        multiple=True,
        metavar="NAME",
        help="Read only this sheet of a workbook. Repeatable.",
    ),
    click.option(
        "--day-first/--month-first",
        default=None,
        help="How to read a date such as 6/1/2029. Default: month first.",
    ),
    click.option(
        "--decimal-comma/--decimal-point",
        default=None,
        help="The decimal mark. Default: a point, unless the file shows otherwise.",
    ),
    click.option(
        "--encoding",
        metavar="NAME",
        help="The encoding of text files. Default: UTF-8, UTF-16 or Windows-1252, as found.",
    ),
)


def feed_options(command: Command) -> Command:
    """Adds --map and its kin, and passes them to the command as `feed: FeedOptions`."""

    @wraps(command)
    def with_feed(*args: Any, **kwargs: Any) -> Any:
        names = ("map", "set", "sheet", "day_first", "decimal_comma", "encoding")
        feed = options_from(**{name: kwargs.pop(name) for name in names})
        return command(*args, feed=feed, **kwargs)

    return reading_options(with_feed)
