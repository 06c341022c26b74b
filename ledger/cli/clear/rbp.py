"""`capledger clear rbp`: the reliability backstop procurement."""

from decimal import Decimal
from pathlib import Path

import click
from attrs import evolve

from ledger.auctions.backstop import reports
from ledger.auctions.backstop.allocation import EdcRow, allocate
from ledger.auctions.backstop.awards import award_events, stand_in_definitions, stand_in_market
from ledger.auctions.backstop.offers import OfferRow, gather
from ledger.auctions.backstop.selection import ORDERS, select
from ledger.auctions.event_file import write_events
from ledger.cli.common import inputs
from ledger.cli.feed_options import feed_options
from ledger.cli.options import OUTPUT_FILE, report_command
from ledger.feeds import FeedOptions
from ledger.reports.model import Report
from ledger.terminal import say


@click.command()
@click.argument("offers", type=inputs.FILE)
@click.option("--target", type=inputs.POSITIVE_MW, required=True, help="The UCAP to procure.")
@click.option(
    "--order",
    type=click.Choice(list(ORDERS), False),
    default="cost",
    help="cost (the default): by MW-weighted average cost. "
    "ferc: by first year, then by cost levelised at 9.5%.",
)
@click.option(
    "--price-cap",
    type=inputs.PRICE,
    help="The cap on the selected offers' average cost. Default: none, or 555 with --order ferc.",
)
@click.option("--edcs", type=inputs.FILE, help="A table of edc and mw, to share out MW and cost.")
@click.option(
    "--by",
    type=click.Choice(("offer", "year", "edc"), False),
    default="offer",
    help="A row for each input row (the default), delivery year, or EDC and year.",
)
@click.option("--events", type=OUTPUT_FILE, help="Write the awards to this file, for append.")
@click.option("--awards-only", is_flag=True, help="Leave the stand-in definitions out of --events.")
@inputs.stand_ins_option
@feed_options
@report_command
def rbp(
    offers: Path,
    target: Decimal,
    order: str,
    price_cap: Decimal | None,
    edcs: Path | None,
    by: str,
    events: Path | None,
    awards_only: bool,
    stand_ins: bool,
    feed: FeedOptions,
) -> Report:
    """Select reliability backstop offers, each paid as bid.

    OFFERS has a row for each offer and year: offer, delivery_year, mw, price and, where they
    apply, gate (pass or fail), resource, party, lda, kind.
    """
    if by == "edc" and edcs is None:
        raise click.UsageError("--by edc needs --edcs FILE")
    inputs.check_stand_ins()
    inputs.check_events_path(events, offers, edcs)
    table = inputs.table_of(offers, OfferRow, feed)
    rules = ORDERS[order] if price_cap is None else evolve(ORDERS[order], price_cap=price_cap)
    selection = select(gather(table.records), target, rules)
    shares = allocate(selection, inputs.second_table(edcs, EdcRow, feed)) if edcs else []
    if events:
        definitions = [] if awards_only else stand_in_definitions(selection, shares)
        market = stand_in_market(selection, shares) if stand_ins else ()
        written = [*definitions, *market, *award_events(selection, shares)]
        write_events(events, written)
        say(f"Wrote {len(written):,} events to {events}", err=True)
    if by == "offer":
        return reports.by_offer(selection, shares, table.records, table.columns)
    return (reports.by_year if by == "year" else reports.by_edc)(selection, shares)
