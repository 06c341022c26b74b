"""Demand response: its UCAP value, and the reduction that it delivers in an emergency."""

from ledger.calculators.sheet import MW, Sheet
from projections.core.working import ZERO, Fraction, given, greatest, least

INTERVALS_AN_HOUR = 12
_FEWEST_MEASURED = 6  # intervals: half an hour
_SOURCE = "M18 8.6"


def ucap_value(
    nominated_mw: Fraction, factor: Fraction, dr_factor: Fraction | None = None
) -> Sheet:
    """`factor` is the FPR or, since 2025/2026, the ELCC class rating."""
    sheet, value = Sheet("UCAP value of demand response or efficiency"), nominated_mw * factor
    if dr_factor is None:
        sheet.show("UCAP value", value, MW, "M18 4.3.8, 4.4.2")
    else:
        sheet.show("UCAP value", value * dr_factor, MW, "Supplement; CP deck")
    return sheet


def load_reduction(
    *,
    load_mw: Fraction,
    peak_mw: Fraction | None,
    winter_peak_mw: Fraction | None,
    weather_factor: Fraction | None,
    baseline_mw: Fraction | None,
    loss_factor: Fraction,
    intervals: Fraction,
) -> Sheet:
    sheet = Sheet("Load reduction in an emergency interval")

    def show(name: str, mw: Fraction) -> Fraction:
        return sheet.show(name, mw, MW, _SOURCE)

    if load_mw < 0:  # exports earn no credit
        load_mw = show("load counted", greatest(ZERO, load_mw))
    measures, peaks = [], []
    if peak_mw is not None:
        peaks.append(peak_mw)
        measures.append(show("reduction from the peak", peak_mw - load_mw * loss_factor))
    if winter_peak_mw is not None and weather_factor is not None:
        peaks.append(adjusted := show("adjusted winter peak", winter_peak_mw * weather_factor))
        measures.append(show("reduction from the winter peak", (adjusted - load_mw) * loss_factor))
    if baseline_mw is not None:
        measures.append(show("reduction from the baseline", (baseline_mw - load_mw) * loss_factor))
    an_hour = given("intervals an hour", INTERVALS_AN_HOUR)
    spread = show("reduction while dispatched", _least_of(measures) * an_hour / intervals)
    show("load reduction", greatest(ZERO, _least_of([spread, *peaks])))
    if intervals < _FEWEST_MEASURED:
        sheet.warnings.append(
            f"PJM does not measure an hour with under 30 minutes of dispatch ({_SOURCE}); "
            "check --intervals"
        )
    return sheet


def _least_of(mws: list[Fraction]) -> Fraction:
    return least(*mws) if len(mws) > 1 else mws[0]
