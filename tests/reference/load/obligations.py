"""Each party's UCAP obligation in each zone, on one day."""

from fractions import Fraction

from tests.reference.facts import facts, merged, where
from tests.reference.money import number, total


def obligations_on(year, auctions, day):
    """(party, zone) -> UCAP MW. One that lacks its posted scaling factor is left out."""
    obligations = {}
    for (party, zone), fact in _stated_on(year, day).items():
        if "ucap_mw" in fact:
            obligations[party, zone] = number(fact, "ucap_mw") * _growth(auctions, fact)
        elif (scaling := scaling_factor(year, auctions, zone)) is not None:
            peak_load_mw = number(fact, "peak_load_mw") * daily_factor(year, zone, day)
            obligations[party, zone] = peak_load_mw * scaling * year.fpr
    return obligations


def _stated_on(year, day):
    return facts(year.rows_on("obligation_set", day), "party", "zone")


def _growth(auctions, obligation):
    """An imported obligation is the BRA's, so it follows what later auctions add or release."""
    if not obligation.get("imported") or auctions is None or not auctions.bra_net_mw:
        return 1
    return auctions.net_mw["RTO"] / auctions.bra_net_mw


def scaling_factor(year, auctions, zone):
    posted, fact = year.zonal_figure(zone, "scaling_factor"), year.zones[zone]
    if posted is not None or not year.is_market:
        return posted
    if not (year.fpr and "summer_peak_mw" in fact):
        return None
    k = auctions.net_mw["RTO"] / (year.fpr * total(year.zones.values(), "peak_forecast_mw"))
    return k * _unadjusted_forecast_mw(fact) / number(fact, "summer_peak_mw")


def daily_factor(year, zone, day):
    """None if the zone has no peak load for it to scale."""
    fact, stated = year.zones[zone], where(_stated_on(year, day).values(), zone=zone)
    if not any("peak_load_mw" in each for each in stated):
        return None
    posted = merged(where(year.rows_on("daily_scaling_posted", day), zone=zone))
    if posted:
        return number(posted, "factor")
    uploaded_mw = total(stated, "peak_load_mw")
    all_peak_loads = all("peak_load_mw" in each for each in stated)
    if not (year.is_market and "summer_peak_mw" in fact and all_peak_loads and uploaded_mw):
        return Fraction(1)
    peak_mw = number(fact, "summer_peak_mw")
    if "load_adjustment_mw" in fact:
        peak_mw *= number(fact, "peak_forecast_mw") / _unadjusted_forecast_mw(fact)
    factor = peak_mw / uploaded_mw
    return factor if Fraction("0.9") <= factor <= Fraction("1.1") else Fraction(1)


def _unadjusted_forecast_mw(zone):
    return number(zone, "peak_forecast_mw") - number(zone, "load_adjustment_mw")
