"""Zonal scaling factors and UCAP obligations."""

from ledger.calculators.sheet import MW, RATIO, Sheet
from ledger.errors import LedgerError
from projections.core.working import Fraction
from projections.formulas import obligation_from_peak, scaling_factor, zonal_obligation


def base_obligation(
    *,
    rto_mw: Fraction,
    forecast_mw: Fraction,
    rto_forecast_mw: Fraction,
    summer_peak_mw: Fraction,
    fpr: Fraction,
    ilr_mw: Fraction | None,
    dr_factor: Fraction | None,
) -> Sheet:
    _check_forecasts(forecast_mw, rto_forecast_mw)
    sheet, source = Sheet("Base zonal UCAP obligation"), "Supplement; M18 7.2.2, 7.3.2"
    factor = forecast_mw / summer_peak_mw * (rto_mw / (rto_forecast_mw * fpr))
    factor = sheet.show("base zonal scaling factor", factor, RATIO, source)
    obligation = obligation_from_peak(summer_peak_mw, factor, fpr)
    if ilr_mw is not None and dr_factor is not None:
        obligation = sheet.show("obligation less ILR", obligation, MW, source)
        obligation += sheet.show("ILR obligation", ilr_mw * fpr * dr_factor, MW, "Supplement")
    sheet.show("base zonal obligation", obligation, MW, source)
    return sheet


def final_obligation(
    *,
    rto_mw: Fraction,
    forecast_mw: Fraction,
    rto_forecast_mw: Fraction,
    summer_peak_mw: Fraction,
    fpr: Fraction,
    ilr_obligation_mw: Fraction | None,
) -> Sheet:
    _check_forecasts(forecast_mw, rto_forecast_mw)
    sheet, source = Sheet("Final zonal UCAP obligation"), "Supplement; M18 7.2.3, 7.3.3"
    obligation = zonal_obligation(rto_mw, forecast_mw, rto_forecast_mw)
    if ilr_obligation_mw is not None:
        obligation += ilr_obligation_mw
    obligation = sheet.show("final zonal obligation", obligation, MW, source)
    factor = scaling_factor(obligation, fpr, summer_peak_mw)
    sheet.show("final zonal scaling factor", factor, RATIO, source)
    return sheet


def load_obligation(peak_load_mw: Fraction, factor: Fraction, fpr: Fraction) -> Sheet:
    sheet = Sheet("UCAP obligation of a load")
    sheet.show("obligation", obligation_from_peak(peak_load_mw, factor, fpr), MW, "M18 7.5")
    return sheet


def _check_forecasts(forecast_mw: Fraction, rto_forecast_mw: Fraction) -> None:
    if forecast_mw > rto_forecast_mw:
        raise LedgerError("--forecast-mw is above --rto-forecast-mw, of which it is a part")
