"""The options and tables that `clear` and `calc` read."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
from attrs import evolve

from events import kinds
from events.calendar import DeliveryYear
from events.problems import quoted
from ledger.cli.options import Command
from ledger.errors import LedgerError
from ledger.feeds import FeedOptions, Table, read_table
from ledger.feeds.tables.columns import columns_of
from ledger.feeds.tables.vocabulary import Vocabulary
from ledger.sourced import Sourced
from ledger.terminal import say
from projections.core.working import given

R = TypeVar("R")

COMMON_YEAR_DAYS = 365


class Parsed(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    """An option that is read as strictly as an event's field."""

    def __init__(self, name: str, parse: Callable[[str], Any]) -> None:
        self.name, self.parse = name, parse

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self.parse(value)
        except ValueError as error:
            self.fail(f"{quoted(value)} {error}", param, ctx)


def _or_percentage(name: str, kind: kinds.Kind) -> Parsed:
    return Parsed(name, kinds.or_percentage(kind))


MW = Parsed("mw", kinds.number(0).parse)
POSITIVE_MW = Parsed("mw", kinds.number(0, never=0).parse)
SIGNED_MW = Parsed("mw", kinds.SIGNED.parse)
PRICE = Parsed("price", kinds.number(0).parse)
SIGNED_PRICE = Parsed("price", kinds.SIGNED.parse)
DOLLARS = Parsed("dollars", kinds.number(0).parse)
POSITIVE_DOLLARS = Parsed("dollars", kinds.number(0, never=0).parse)
SIGNED_DOLLARS = Parsed("dollars", kinds.SIGNED.parse)
SECONDS = Parsed("seconds", kinds.number(0, never=0).parse)
RATIO = _or_percentage("ratio", kinds.number(0, 1))
EFORD = _or_percentage("ratio", kinds.number(0, 1, never=1))
FACTOR = _or_percentage("factor", kinds.number(0, 2, never=0))
# A resource can produce more than its UCAP.
OUTPUT_SHARE = _or_percentage("ratio", kinds.number(0, 2))
YEAR = Parsed("year", DeliveryYear.parse)
FILE = click.Path(path_type=Path, allow_dash=True)

year_option = click.option(
    "--year", type=YEAR, help=f"The delivery year, for its days. Default: {COMMON_YEAR_DAYS} days."
)
stand_ins_option = click.option(
    "--stand-ins",
    is_flag=True,
    help="Add ratings and load to the events, so that they settle on their own in a new ledger.",
)


def figure(
    flag: str, name: str, kind: Parsed, help: str, *, required: bool = True, default: str = ""
) -> Callable[[Command], Command]:
    """An option whose value goes into the working under `name`."""
    traced = Parsed(kind.name, lambda text: given(name, kind.parse(text)))
    if default:
        return click.option(flag, type=traced, default=default, help=f"{help} Default: {default}.")
    return click.option(flag, type=traced, required=required, help=help)


def together(**options: object) -> None:
    if len({value is None for value in options.values()}) > 1:
        raise click.UsageError(f"give {' and '.join(map(_flag, options))} together")


def one_of(**options: object) -> None:
    if sum(value is not None for value in options.values()) != 1:
        raise click.UsageError(f"give either {' or '.join(map(_flag, options))}")


def any_of(**options: object) -> None:
    if all(value is None for value in options.values()):
        raise click.UsageError(f"give at least one of {', '.join(map(_flag, options))}")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def table_of(path: Path, cls: type[R], feed: FeedOptions) -> Table[R]:
    table = read_table(path, cls, feed)
    for note in table.notes:
        say(f"Note: {note}", err=True)
    if not table.records:
        raise LedgerError(f"{path} has no rows; add some under its header")
    return table


def second_table(path: Path, cls: type[R], feed: FeedOptions) -> list[Sourced[R]]:
    """A table beside the main one. It shares how files are written, but not --set or --sheet."""
    own = Vocabulary(columns_of(cls), {})
    renames = {label: to for label, to in feed.renames.items() if not own.own_field(label)}
    shared = evolve(feed, renames=renames, constants={}, values={}, sheets=())
    return table_of(path, cls, shared).records


def check_stand_ins() -> None:
    options = click.get_current_context().params
    if options["stand_ins"] and (options["events"] is None or options["awards_only"]):
        raise click.UsageError("--stand-ins needs --events, without --awards-only")


def check_events_path(events: Path | None, *tables: Path | None) -> None:
    others = (*tables, click.get_current_context().params["output"])
    if events and events.resolve() in [path.resolve() for path in others if path]:
        raise click.UsageError(f"{events} is also an input or the --output; rename --events")
