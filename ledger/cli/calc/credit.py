"""Calculators for the credit that planned resources post."""

import click

from events.calendar import DeliveryYear
from ledger.calculators import credit
from ledger.cli.common import inputs
from ledger.cli.common.inputs import figure
from ledger.cli.options import report_command
from ledger.reports.model import Report
from projections.core.working import Fraction

_PRODUCTS = ("cp", "base")


@click.command("credit-rate")
@click.option("--product", type=click.Choice(_PRODUCTS, False), help="Default: both.")
@click.option(
    "--stage", type=click.Choice(credit.STAGES, False), help="Default: each that has its inputs."
)
@figure("--net-cone", "Net CONE", inputs.PRICE, "Net CONE, in $/MW-day.", required=False)
@figure("--net-cone-icap", "ICAP Net CONE", inputs.PRICE, "The same in ICAP terms.", required=False)
@figure("--bra-price", "BRA price", inputs.PRICE, "The BRA's clearing price.", required=False)
@figure("--ia-price", "IA price", inputs.PRICE, "The IA's clearing price.", required=False)
@inputs.year_option
@click.option(
    "--season", type=click.Choice(("summer", "winter"), False), help="For a seasonal resource."
)
@report_command
def credit_rate(
    product: str | None,
    stage: str | None,
    year: DeliveryYear | None,
    season: str | None,
    **prices: Fraction | None,
) -> Report:
    """Auction credit rates for CP and Base, at each stage."""
    if season and not year:
        raise click.UsageError("--season needs --year, to count the season's days")
    days = year.season_days(season or "annual") if year else inputs.COMMON_YEAR_DAYS
    products = [product] if product else list(_PRODUCTS)
    return credit.credit_rates(products, stage, credit.CreditPrices(**prices), days).report()


@click.command("credit-requirement")
@figure("--mw", "MW", inputs.MW, "The planned UCAP offered or cleared.")
@figure("--rate", "credit rate", inputs.POSITIVE_DOLLARS, "The credit rate, in $/MW-year.")
@figure("--limit", "limit", inputs.DOLLARS, "The most credit exposure (MPCE).", required=False)
@report_command
def credit_requirement(mw: Fraction, rate: Fraction, limit: Fraction | None) -> Report:
    """An offer's credit, and the MW within a limit."""
    return credit.credit_requirement(mw, rate, limit).report()
