"""Calculators for what a seller may and must offer, and at what price."""

from functools import partial
from pathlib import Path

import click

from events.calendar import FIRST_YEAR, LAST_YEAR, DeliveryYear
from events.kinds import integer
from ledger.calculators.offers import available_icap as icap
from ledger.calculators.offers import offer_cap as caps
from ledger.calculators.offers.balancing_ratio import IntervalRow, calendar_ratio, expected_ratio
from ledger.calculators.offers.must_offer import OfferedResource, check_offers
from ledger.calculators.offers.transition import transition_figures
from ledger.calculators.sheet import Sheet
from ledger.cli.common import inputs
from ledger.cli.common.inputs import figure, table_of
from ledger.cli.feed_options import feed_options
from ledger.cli.options import report_command
from ledger.feeds import FeedOptions
from ledger.reports.model import Report
from projections.core.working import Fraction, given

_net_cone = figure("--net-cone", "Net CONE", inputs.PRICE, "The LDA's, in $/MW-day.")
_ratio = partial(figure, "--balancing-ratio", "balancing ratio", inputs.RATIO)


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
@click.option(
    "--auction-year",
    type=inputs.Parsed("yyyy", integer(FIRST_YEAR, LAST_YEAR).parse),
    help="Use the older rule: emergencies alone, in the three calendar years before this one.",
)
@feed_options
@report_command
def balancing_ratio(
    intervals: Path, through: DeliveryYear | None, auction_year: int | None, feed: FeedOptions
) -> Report:
    """The expected balancing ratio, from three years.

    INTERVALS has start, pai (true or false), load_mw, balancing_ratio and, where they are not 5
    and RTO, minutes and area.
    """
    if through and auction_year:
        raise click.UsageError("give either --through or --auction-year")
    rows = table_of(intervals, IntervalRow, feed).records
    sheet = calendar_ratio(rows, auction_year) if auction_year else expected_ratio(rows, through)
    return sheet.report()


@click.command("offer-cap")
@_net_cone
@_ratio("As expected, like 0.9. Default: PJM's for a --year up to 2021/2022.", required=False)
@figure("--ucap-mw", "UCAP", inputs.POSITIVE_MW, "To show the bonuses forgone.", required=False)
@figure("--actual-mw", "actual MW", inputs.MW, "Its output in emergencies.", required=False)
@inputs.year_option
@report_command
def offer_cap(
    net_cone: Fraction,
    balancing_ratio: Fraction | None,
    ucap_mw: Fraction | None,
    actual_mw: Fraction | None,
    year: DeliveryYear | None,
) -> Report:
    """The default offer cap for Capacity Performance."""
    inputs.together(ucap_mw=ucap_mw, actual_mw=actual_mw)
    if balancing_ratio is None:
        if year not in caps.PUBLISHED_RATIOS:
            years = f"{min(caps.PUBLISHED_RATIOS)} to {max(caps.PUBLISHED_RATIOS)}"
            raise click.UsageError(f"give --balancing-ratio, or a --year from {years}")
        balancing_ratio = given(f"balancing ratio for {year}", caps.PUBLISHED_RATIOS[year])
    days = given("days", year.period.day_count if year else inputs.COMMON_YEAR_DAYS)
    return caps.offer_cap(net_cone, balancing_ratio, days, ucap_mw, actual_mw).report()


@click.command("competitive-offer")
@_net_cone
@_ratio("As expected, like 0.9.")
@figure("--acr", "ACR", inputs.SIGNED_PRICE, "The net avoidable cost rate, in $/MW-day.")
@figure("--availability", "availability", inputs.OUTPUT_SHARE, "Output in emergencies per MW.")
@report_command
def competitive_offer(
    net_cone: Fraction, balancing_ratio: Fraction, acr: Fraction, availability: Fraction
) -> Report:
    """The competitive offer, at low or high cost."""
    return caps.competitive_offer(net_cone, balancing_ratio, acr, availability).report()


@click.command()
@click.option("--year", type=inputs.YEAR, required=True, help="2016/2017 or 2017/2018.")
@figure("--requirement-mw", "reliability requirement", inputs.MW, "The RTO's.", required=False)
@figure("--net-cone", "Net CONE", inputs.PRICE, "The RTO's, in UCAP terms.", required=False)
@figure("--net-cone-icap", "ICAP Net CONE", inputs.PRICE, "The same in ICAP terms.", required=False)
@report_command
def transition(year: DeliveryYear, **figures: Fraction | None) -> Report:
    """A transition auction's target, cap and penalties."""
    inputs.any_of(**figures)
    return transition_figures(year, **figures).report()
