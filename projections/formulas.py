"""Formulas that both settlement and the calculators use."""

from projections.core.working import Fraction, greatest, least, named
from projections.parameters import ASSUMED_EMERGENCY_HOURS, DEFICIENCY_PREMIUM


def zonal_obligation(
    rto_mw: Fraction, forecast_mw: Fraction, rto_forecast_mw: Fraction
) -> Fraction:
    """A zone's share of the RTO's UCAP, by peak load forecast."""
    return rto_mw * forecast_mw / rto_forecast_mw


def scaling_factor(
    obligation_mw: Fraction, fpr: Fraction, summer_peak_mw: Fraction, zone: str = ""
) -> Fraction:
    factor = obligation_mw / (fpr * summer_peak_mw)
    return named("final zonal scaling factor", factor, "M18 7.3; Supplement", zone)


def obligation_from_peak(peak_load_mw: Fraction, factor: Fraction, fpr: Fraction) -> Fraction:
    return peak_load_mw * factor * fpr


def ctr_credit_rate(ctr_mw: Fraction, adder: Fraction, obligation_mw: Fraction) -> Fraction:
    """The value of an LDA's CTRs for each MW of obligation inside it."""
    return ctr_mw * adder / obligation_mw


def penalty_rate(price: Fraction, floor: Fraction) -> Fraction:
    return price + greatest(DEFICIENCY_PREMIUM * price, floor)


def reduction_target(
    committed_mw: Fraction, nominated_mw: Fraction, untested_mw: Fraction | None
) -> Fraction:
    """What the registrations in a demand or PRD test must show: their part of the commitment."""
    if untested_mw:
        committed_mw = committed_mw * nominated_mw / (nominated_mw + untested_mw)
    return least(nominated_mw, committed_mw)


def hourly_charge_rate(price: Fraction, days: Fraction | int) -> Fraction:
    """The non-performance charge in $/MWh, from Net CONE or, for Base resources, WARCP."""
    return price * days / ASSUMED_EMERGENCY_HOURS
