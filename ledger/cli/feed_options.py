"""The options of every command that reads a feed."""

from functools import wraps
from typing import Any

import click
from attrs import evolve

from ledger.cli.options import Command, stacked
from ledger.feeds import FeedOptions
from ledger.feeds.mapping import with_constants, with_maps

_options = stacked(
    click.option(
        "--map",
        "feed_maps",
        multiple=True,
        metavar="COLUMN=FIELD|FILE",
        help='Rename a column ("Their MW=mw"), ignore one ("Comment="), translate a value '
        '("item:1600=reliability_charge"), or read a saved TOML or JSON mapping. Repeatable.',
    ),
    click.option(
        "--set",
        "feed_constants",
        multiple=True,
        metavar="FIELD=VALUE",
        help="Give a field this value in every row that has none. Repeatable.",
    ),
    click.option(
        "--sheet",
        "feed_sheets",
        multiple=True,
        metavar="NAME",
        help="Read only this sheet of a workbook. Repeatable.",
    ),
    click.option(
        "--day-first/--month-first",
        "feed_day_first",
        default=None,
        help="How to read a date such as 6/1/2029. Default: month first.",
    ),
    click.option(
        "--decimal-comma/--decimal-point",
        "feed_decimal_comma",
        default=None,
        help="The decimal mark. Default: a point, unless the file shows otherwise.",
    ),
    click.option(
        "--encoding",
        "feed_encoding",
        metavar="NAME",
        help="The encoding of text files. Default: UTF-8, UTF-16 or Windows-1252, as found.",
    ),
)


def feed_options(command: Command) -> Command:
    """Adds --map and its kin, and passes them to the command as `feed: FeedOptions`."""

    @wraps(command)
    def with_feed(*args: Any, **kwargs: Any) -> Any:
        feed = with_maps(FeedOptions(), kwargs.pop("feed_maps"))
        feed = with_constants(feed, kwargs.pop("feed_constants"))
        # A flag wins over a mapping file's setting.
        for name in ("sheets", "day_first", "decimal_comma", "encoding"):
            if (value := kwargs.pop(f"feed_{name}")) not in (None, ()):
                feed = evolve(feed, **{name: value})
        return command(*args, feed=feed, **kwargs)

    return _options(with_feed)
