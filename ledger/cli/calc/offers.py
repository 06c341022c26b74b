"""Calculators for what a seller may and must offer, and at what price."""

from pathlib import Path

import click

from events.calendar import DeliveryYear
from ledger.calculators import available_icap as icap
from ledger.calculators import offer_cap as caps
from ledger.calculators.balancing_ratio import IntervalRow, expected_ratio
from ledger.calculators.must_offer import OfferedResource, check_offers
from ledger.calculators.sheet import Sheet
from ledger.cli import inputs
from ledger.cli.feed_options import feed_options
from ledger.cli.inputs import figure, table_of
from ledger.cli.options import report_command
from ledger.feeds import FeedOptions
from ledger.reports.model import Report
from projections.core.working import Fraction, given

_net_cone = figure("--net-cone", "Net CONE", inputs.PRICE, "The LDA's, in $/MW-day.")
_ratio = figure("--balancing-ratio", "balancing ratio", inputs.RATIO, "As expected, like 0.9.")


@click.command("available-icap")
@click.argument("auctions", type=inputs.FILE)
@feed_options
@report_command
def available_icap(auctions: Path, feed: FeedOptions) -> Report:
    """Available ICAP through the four auctions.

    AUCTIONS has a row for each auction: auction (BRA, IA1, IA2, IA3), icap_mw and, where they
    apply, resource, frr_mw, eford, eford_1yr, eford_5yr, offer_icap_mw, offer_eford, cleared_mw.
    """
    return icap.available_icap(table_of(auctions, icap.AuctionRow, feed).records).report()


@click.command("offer-eford")
@figure("--eford-1yr", "1-year EFORd", inputs.EFORD, "Over the last year, like 0.2.")
@figure("--eford-5yr", "5-year EFORd", inputs.EFORD, "Over the last five years.")
@figure("--offer-eford", "offer EFORd", inputs.EFORD, "The EFORd to check.", required=False)
@report_command
def offer_eford(eford_1yr: Fraction, eford_5yr: Fraction, offer_eford: Fraction | None) -> Report:
    """The limit on a sell offer's EFORd."""
    sheet = Sheet("Limit on an offer's EFORd")
    icap.offer_eford(sheet, eford_1yr, eford_5yr, offer_eford)
    return sheet.report()


@click.command("must-offer")
@click.argument("resources", type=inputs.FILE)
@feed_options
@report_command
def must_offer(resources: Path, feed: FeedOptions) -> Report:
    """Check offers against the must-offer rules.

    RESOURCES has resource, kind, available_mw, offered_mw, cp_mw and, where they apply,
    max_available_mw, cp_eligible_mw, exception, cp_price, net_cone, coupled.
    """
    return check_offers(table_of(resources, OfferedResource, feed).records).report()


@click.command("balancing-ratio")
@click.argument("intervals", type=inputs.FILE)
@click.option("--through", type=inputs.YEAR, help="The last of the three delivery years.")
@feed_options
@report_command
def balancing_ratio(intervals: Path, through: DeliveryYear | None, feed: FeedOptions) -> Report:
    """The expected balancing ratio, from three years.

    INTERVALS has start, pai (true or false), load_mw, balancing_ratio and, where they are not 5
    and RTO, minutes and area.
    """
    return expected_ratio(table_of(intervals, IntervalRow, feed).records, through).report()


@click.command("offer-cap")
@_net_cone
@_ratio
@figure("--ucap-mw", "UCAP", inputs.POSITIVE_MW, "To show the bonuses forgone.", required=False)
@figure("--actual-mw", "actual MW", inputs.MW, "Its output in emergencies.", required=False)
@inputs.year_option
@report_command
def offer_cap(
    net_cone: Fraction,
    balancing_ratio: Fraction,
    ucap_mw: Fraction | None,
    actual_mw: Fraction | None,
    year: DeliveryYear | None,
) -> Report:
    """The default offer cap for Capacity Performance."""
    inputs.together(ucap_mw=ucap_mw, actual_mw=actual_mw)
    days = given("days", year.period.day_count if year else inputs.COMMON_YEAR_DAYS)
    return caps.offer_cap(net_cone, balancing_ratio, days, ucap_mw, actual_mw).report()


@click.command("competitive-offer")
@_net_cone
@_ratio
@figure("--acr", "ACR", inputs.SIGNED_PRICE, "The net avoidable cost rate, in $/MW-day.")
@figure("--availability", "availability", inputs.OUTPUT_SHARE, "Output in emergencies per MW.")
@report_command
def competitive_offer(
    net_cone: Fraction, balancing_ratio: Fraction, acr: Fraction, availability: Fraction
) -> Report:
    """The competitive offer, at low or high cost."""
    return caps.competitive_offer(net_cone, balancing_ratio, acr, availability).report()
