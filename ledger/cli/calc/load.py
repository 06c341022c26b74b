"""Calculators for load's obligations and transfer rights."""

import click

from ledger.calculators.load import obligations, transfer_rights
from ledger.calculators.sheet import Sheet
from ledger.cli.common import inputs
from ledger.cli.common.inputs import MW, POSITIVE_MW, figure
from ledger.cli.options import report_command, stacked
from ledger.reports.model import Report
from projections.core.working import Fraction

_fpr = figure("--fpr", "FPR", inputs.FACTOR, "The forecast pool requirement.")
_zone_options = stacked(
    figure("--rto-mw", "RTO UCAP", MW, "The RTO's obligation that the auctions met."),
    figure("--forecast-mw", "zonal forecast", MW, "The zone's peak load forecast."),
    figure("--rto-forecast-mw", "RTO forecast", POSITIVE_MW, "The RTO's peak load forecast."),
    figure("--summer-peak-mw", "summer peak", POSITIVE_MW, "The zone's weather-normalised peak."),
    _fpr,
)


@click.command("base-obligation")
@_zone_options
@figure("--ilr-mw", "ILR forecast", MW, "The zone's ILR forecast.", required=False)
@figure("--dr-factor", "DR factor", inputs.FACTOR, "Goes with --ilr-mw.", required=False)
@report_command
def base_obligation(
    ilr_mw: Fraction | None, dr_factor: Fraction | None, **zone: Fraction
) -> Report:
    """A zone's base scaling factor and obligation."""
    inputs.together(ilr_mw=ilr_mw, dr_factor=dr_factor)
    return obligations.base_obligation(**zone, ilr_mw=ilr_mw, dr_factor=dr_factor).report()


@click.command("final-obligation")
@_zone_options
@figure("--ilr-obligation-mw", "ILR obligation", MW, "The zone's, in UCAP.", required=False)
@report_command
def final_obligation(ilr_obligation_mw: Fraction | None, **zone: Fraction) -> Report:
    """A zone's final obligation and scaling factor."""
    return obligations.final_obligation(**zone, ilr_obligation_mw=ilr_obligation_mw).report()


@click.command("load-obligation")
@figure("--peak-load-mw", "peak load", MW, "The obligation peak load.")
@figure("--scaling-factor", "scaling factor", inputs.FACTOR, "The zonal scaling factor.")
@_fpr
@report_command
def load_obligation(peak_load_mw: Fraction, scaling_factor: Fraction, fpr: Fraction) -> Report:
    """A load's UCAP obligation, from its peak load."""
    return obligations.load_obligation(peak_load_mw, scaling_factor, fpr).report()


@click.command()
@figure("--obligation-mw", "obligation", POSITIVE_MW, "Inside the LDA.", required=False)
@figure("--cleared-mw", "cleared inside", MW, "UCAP cleared inside the LDA.", required=False)
@figure("--ilr-obligation-mw", "ILR obligation", MW, "Inside the LDA.", required=False)
@figure("--qtu-mw", "QTUs", MW, "Cleared transmission upgrades into it.", required=False)
@figure("--ictr-mw", "ICTRs", MW, "Incremental rights into it.", required=False)
@figure("--ctr-mw", "CTR MW", inputs.SIGNED_MW, "In place of the four above.", required=False)
@figure("--adder", "adder", inputs.SIGNED_PRICE, "Its price over its parent's.", required=False)
@figure(
    "--value", "CTR value", inputs.SIGNED_DOLLARS, "$/day, in place of --adder.", required=False
)
@figure("--zone-obligation-mw", "zone's obligation", MW, "For a zone's share.", required=False)
@report_command
def ctr(
    cleared_mw: Fraction | None,
    ilr_obligation_mw: Fraction | None,
    qtu_mw: Fraction | None,
    ictr_mw: Fraction | None,
    ctr_mw: Fraction | None,
    **rest: Fraction | None,
) -> Report:
    """CTR MW and value, settlement and credit rates."""
    inputs.one_of(cleared_mw=cleared_mw, ctr_mw=ctr_mw)
    inputs.one_of(adder=rest["adder"], value=rest["value"])
    sheet, obligation_mw = Sheet("Capacity transfer rights"), rest["obligation_mw"]
    met_by = [mw for mw in (cleared_mw, ilr_obligation_mw, qtu_mw) if mw is not None]
    if obligation_mw is None and rest["zone_obligation_mw"] is not None:
        raise click.UsageError("--zone-obligation-mw needs --obligation-mw")
    if ctr_mw is None:
        if obligation_mw is None:
            raise click.UsageError("--cleared-mw needs --obligation-mw")
        ctr_mw = transfer_rights.ctrs_for_load(sheet, obligation_mw, met_by, ictr_mw)
    elif met_by or ictr_mw is not None:
        raise click.UsageError("--ctr-mw is already net of ILR, QTUs and ICTRs; leave those out")
    transfer_rights.ctr_rates(sheet, ctr_mw, **rest)
    return sheet.report()


@click.command("ilr-price")
@figure("--zonal-price", "zonal price", inputs.PRICE, "The adjusted zonal capacity price.")
@figure("--ctr-rate", "CTR credit rate", inputs.SIGNED_PRICE, "The zone's CTR credit rate.")
@report_command
def ilr_price(zonal_price: Fraction, ctr_rate: Fraction) -> Report:
    """The price paid to interruptible load for reliability."""
    return transfer_rights.ilr_price(zonal_price, ctr_rate).report()
