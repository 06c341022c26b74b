"""Calculators for what qualifies as each capacity product."""

from datetime import datetime
from pathlib import Path
from typing import Any

import click

from events.calendar import DeliveryYear
from events.clock import parse_moment
from events.kinds import integer
from ledger.calculators.products import demand_response, efficiency, window_report
from ledger.calculators.products.cp_eligible import ResourceRow, eligible_mw
from ledger.calculators.products.hourly import HourlyRow, series_by_resource
from ledger.calculators.products.pre_registration import Registration, product_maximums
from ledger.calculators.products.windows import PRODUCTS
from ledger.cli.common import inputs
from ledger.cli.common.inputs import FACTOR, MW, figure, table_of
from ledger.cli.feed_options import feed_options
from ledger.cli.options import report_command
from ledger.feeds import FeedOptions
from ledger.reports.model import Report
from projections.core.working import Fraction

_INTERVALS = inputs.Parsed("count", integer(1, demand_response.INTERVALS_AN_HOUR).parse)


@click.command("cp-eligible")
@click.argument("resources", type=inputs.FILE)
@click.argument("hourly", type=inputs.FILE, required=False)
@feed_options
@report_command
def cp_eligible(resources: Path, hourly: Path | None, feed: FeedOptions) -> Report:
    """CP-eligible MW of intermittents and aggregates.

    RESOURCES has resource, ucap_mw and, where they apply, kind, aggregate, lda, party. HOURLY has
    resource, start, mw; a resource with no rows there needs average_mw. --set and --sheet apply
    to the last table given.
    """
    if hourly is None:
        return eligible_mw(table_of(resources, ResourceRow, feed).records, {}).report()
    rows = inputs.second_table(resources, ResourceRow, feed)
    output = series_by_resource(table_of(hourly, HourlyRow, feed).records)
    return eligible_mw(rows, output).report()


@click.command()
@click.option("--year", type=inputs.YEAR, help="Count the days and hours in this delivery year.")
@click.option("--at", type=inputs.Parsed("time", parse_moment), help="Test this time instead.")
@click.option("--product", type=click.Choice(list(PRODUCTS), False), help="Default: all.")
@report_command
def windows(year: DeliveryYear | None, at: datetime | None, product: str | None) -> Report:
    """When DR products must respond and EE is measured."""
    products = [product] if product else list(PRODUCTS)
    if year and not at:
        return window_report.year_windows(products, year)
    if at and not year:
        return window_report.windows_at(products, at)
    raise click.UsageError("give either --year or --at")


@click.command("ee-value")
@click.argument("hourly", type=inputs.FILE)
@feed_options
@report_command
def ee_value(hourly: Path, feed: FeedOptions) -> Report:
    """The Base and CP values of energy efficiency.

    HOURLY has resource, start and mw, the load reduction in the hour that begins at start.
    """
    reductions = series_by_resource(table_of(hourly, HourlyRow, feed).records)
    return efficiency.ee_value(reductions).report()


@click.command("ucap-value")
@figure("--nominated-mw", "nominated value", MW, "The resource's nominated value.")
@figure("--fpr", "FPR", FACTOR, "The forecast pool requirement.", required=False)
@figure("--dr-factor", "DR factor", FACTOR, "With --fpr, before 2018/2019.", required=False)
@figure("--elcc", "ELCC class rating", FACTOR, "In place of --fpr, from 2025/2026.", required=False)
@report_command
def ucap_value(
    nominated_mw: Fraction, fpr: Fraction | None, dr_factor: Fraction | None, elcc: Fraction | None
) -> Report:
    """The UCAP value of demand response or efficiency."""
    inputs.one_of(fpr=fpr, elcc=elcc)
    if dr_factor is not None and fpr is None:
        raise click.UsageError("--dr-factor goes with --fpr, not with --elcc")
    (factor,) = (each for each in (fpr, elcc) if each is not None)
    return demand_response.ucap_value(nominated_mw, factor, dr_factor).report()


@click.command("load-reduction")
@figure("--load-mw", "load", inputs.SIGNED_MW, "The metered load in the hour.")
@figure("--peak-mw", "peak", MW, "The peak load contribution, in summer.", required=False)
@figure("--winter-peak-mw", "winter peak", MW, "The winter peak load.", required=False)
@figure("--weather-factor", "weather factor", FACTOR, "Goes with --winter-peak-mw.", required=False)
@figure("--baseline-mw", "baseline", MW, "The baseline or comparison load.", required=False)
@figure("--loss-factor", "loss factor", FACTOR, "Like 1.05.", default="1")
@figure("--intervals", "intervals dispatched", _INTERVALS, "Dispatched in the hour.", default="12")
@report_command
def load_reduction(**figures: Any) -> Report:
    """The load reduction credited in an emergency."""
    inputs.together(**{name: figures[name] for name in ("winter_peak_mw", "weather_factor")})
    inputs.any_of(**{name: figures[name] for name in ("peak_mw", "winter_peak_mw", "baseline_mw")})
    return demand_response.load_reduction(**figures).report()


@click.command("pre-registration")
@click.argument("registrations", type=inputs.FILE)
@feed_options
@report_command
def pre_registration(registrations: Path, feed: FeedOptions) -> Report:
    """The most MW of each DR product in each zone.

    REGISTRATIONS has zone, mw, and the flags annual, extended_summer and limited.
    """
    return product_maximums(table_of(registrations, Registration, feed).records).report()
