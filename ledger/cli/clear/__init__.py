"""The `clear` commands: auctions, from a table of offers."""

from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from events.calendar import DeliveryYear
from events.kinds import parse_decimal
from ledger.auctions.award_events import auction_events
from ledger.auctions.bra.auction import clear_bra
from ledger.auctions.event_file import write_events
from ledger.auctions.ia import clear_ia, clear_transition, transition_of
from ledger.auctions.inputs.areas import CurveRow, LdaRow, curves, import_limits
from ledger.auctions.inputs.offer_rules import mw_problem, price_problem
from ledger.auctions.inputs.offers import BraOffer, IaOffer
from ledger.auctions.inputs.workbook import workbook_curves
from ledger.auctions.report import offer_report, price_report
from ledger.auctions.results import Auction
from ledger.auctions.solving.time_limit import DEFAULT_SECONDS, limited_to
from ledger.cli.clear.rbp import rbp
from ledger.cli.common.inputs import (
    FILE,
    SECONDS,
    YEAR,
    Parsed,
    check_events_path,
    check_stand_ins,
    second_table,
    stand_ins_option,
    table_of,
)
from ledger.cli.feed_options import feed_options
from ledger.cli.options import OUTPUT_FILE, report_command, stacked
from ledger.feeds import FeedOptions, Table
from ledger.reports.model import Report
from ledger.terminal import say


def _figure(name: str, problem: Callable[[Decimal], str | None]) -> Parsed:
    def parse(text: str) -> Decimal:
        if rule := problem(number := parse_decimal(text)):
            raise ValueError(f"is refused: {rule}")
        return number

    return Parsed(name, parse)


_MW, _PRICE = _figure("mw", mw_problem), _figure("price", price_problem)

_shared_options = stacked(
    click.option("--year", type=YEAR, help="The delivery year, like 2029/2030."),
    click.option(
        "--by",
        type=click.Choice(("offer", "lda")),
        default="offer",
        help="A row for each offer (the default), or for each LDA and product.",
    ),
    click.option(
        "--events",
        type=OUTPUT_FILE,
        help="Also write the results here, as events for `append`. Needs a delivery year.",
    ),
    click.option("--awards-only", is_flag=True, help="Leave the definitions out of --events."),
    stand_ins_option,
    click.option(
        "--time-limit",
        type=SECONDS,
        default=str(DEFAULT_SECONDS),
        help=f"Give up, with no result, after this many seconds. Default: {DEFAULT_SECONDS}.",
    ),
    feed_options,
    report_command,
)


@click.group()
def clear() -> None:
    """Clear an auction from a table of offers. No ledger file is needed."""


clear.add_command(rbp)


@clear.command()
@click.argument("offers", type=FILE)
@click.option("--ldas", type=FILE, help="A table of lda, parent and import_limit_mw.")
@click.option(
    "--auction",
    type=click.Choice(("IA1", "IA2", "IA3", "CIA"), case_sensitive=False),
    metavar="IA1|IA2|IA3|CIA",
    help="Which auction the events name. Default: IA1.",
)
@click.option(
    "--transition",
    is_flag=True,
    help="Clear a transition auction, with PJM's target and cap for its --year.",
)
@click.option("--target", type=_MW, help="Clear a transition auction that buys this many MW.")
@click.option("--cap", type=_PRICE, help="The transition auction's cap on offers and on its price.")
@_shared_options
def ia(
    offers: Path,
    ldas: Path | None,
    auction: str | None,
    transition: bool,
    target: Decimal | None,
    cap: Decimal | None,
    year: DeliveryYear | None,
    feed: FeedOptions,
    time_limit: Decimal,
    **output: Any,
) -> Report:
    """Clear an incremental auction. OFFERS has offer, side (sell or buy), mw and price."""
    if not transition and (target is None) != (cap is None):
        raise click.UsageError(
            "a transition auction needs both --target and --cap, or --transition"
        )
    transition = transition or target is not None
    if transition and (ldas or auction):
        raise click.UsageError("a transition auction takes neither --ldas nor --auction")
    check_stand_ins()
    table = table_of(offers, IaOffer, feed)
    tree = import_limits(ldas, second_table(ldas, LdaRow, feed)) if ldas else None
    with limited_to(time_limit):
        if not transition:
            result = clear_ia(table.records, tree, auction or "IA1", year)
        elif terms := transition_of(table.records, year, target, cap):
            result = clear_transition(table.records, terms, year)
        else:
            raise click.UsageError("--transition needs --year: 2016/2017 or 2017/2018")
    return _finish(result, table, [offers, ldas], **output)


@clear.command()
@click.argument("offers", type=FILE)
@click.option(
    "--demand",
    type=FILE,
    required=True,
    help="A table of lda, mw and price points, or PJM's planning-parameter workbook.",
)
@click.option("--min-annual", type=_MW, help="The fewest annual MW to buy.")
@click.option("--min-extended-summer", type=_MW, help="The fewest annual and extended-summer MW.")
@click.option("--max-base", type=_MW, help="The most base and base_dr MW to buy.")
@click.option("--max-base-dr", type=_MW, help="The most base_dr MW to buy.")
@_shared_options
def bra(
    offers: Path,
    demand: Path,
    year: DeliveryYear | None,
    feed: FeedOptions,
    by: str,
    events: Path | None,
    awards_only: bool,
    stand_ins: bool,
    time_limit: Decimal,
    **limits: Decimal | None,
) -> Report:
    """Clear a base residual auction. OFFERS has offer, product, mw and price."""
    check_stand_ins()
    table = table_of(offers, BraOffer, feed)
    given = {kind: mw for kind, mw in limits.items() if mw is not None}
    tree = workbook_curves(demand) or curves(demand, second_table(demand, CurveRow, feed))
    with limited_to(time_limit):
        result = clear_bra(table.records, tree, given, year)
    return _finish(result, table, [offers, demand], by, events, awards_only, stand_ins)


def _finish(
    auction: Auction,
    table: Table[Any],
    inputs: list[Path | None],
    by: str,
    events: Path | None,
    awards_only: bool,
    stand_ins: bool,
) -> Report:
    if events is not None:
        check_events_path(events, *inputs)
        feed = auction_events(auction, awards_only=awards_only, stand_ins=stand_ins)
        write_events(events, feed)
        say(f"Wrote {len(feed):,} events to {events}", err=True)
    if by == "lda":
        return price_report(auction)
    return offer_report(auction, [row.record for row in table.records], table.columns)
