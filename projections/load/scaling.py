"""The factors that turn a peak load into an obligation (M18 7.3, 7.5)."""

from collections.abc import Collection, Mapping
from datetime import date

from events.calendar import Period
from events.definitions import RTO
from events.load import DailyScalingPosted
from projections import formulas
from projections.book import Book, Zone
from projections.core.facts import grouped
from projections.core.findings import DOUBTFUL
from projections.core.steps import figure
from projections.core.working import ONE, Fraction, named, total
from projections.load.net_mw import NetMw
from projections.load.posted import PostedZones
from projections.parameters import DAILY_FACTOR_RANGE


class Scaling:
    def __init__(self, book: Book, net_mw: NetMw, posted: PostedZones) -> None:
        self._book, self._net_mw, self._posted = book, net_mw, posted
        self._factors: dict[str, Fraction | None] = {}
        self._daily = grouped(book.entries(DailyScalingPosted), lambda entry: entry.event.zone)

    def factor(self, zone: str) -> Fraction | None:
        """The zone's scaling factor for the year: the posted one, else the derived."""
        if zone not in self._factors:
            posted = self._posted.value(zone, "scaling_factor")
            self._factors[zone] = self.derived_factor(zone) if posted is None else posted
        return self._factors[zone]

    def derived_factor(self, name: str) -> Fraction | None:
        book, zone = self._book, self._book.zones[name]
        forecasts = [
            z.peak_forecast_mw for z in book.zones.values() if z.peak_forecast_mw is not None
        ]
        if not book.is_market or len(forecasts) < len(book.zones) or not any(forecasts):
            return None
        peak_mw = _peak_mw(zone)
        if zone.peak_forecast_mw is None or peak_mw is None or book.fpr is None:
            return None
        rto_forecast_mw = named("RTO peak forecast", total(forecasts))
        rto_mw = self._net_mw.inside(RTO)
        obligation_mw = formulas.zonal_obligation(rto_mw, zone.peak_forecast_mw, rto_forecast_mw)
        return formulas.scaling_factor(obligation_mw, book.fpr, peak_mw, name)

    def lacking(self, name: str) -> str:
        """Why a market year's factor cannot be derived."""
        zones = self._book.zones
        if unknown := [zone.name for zone in zones.values() if zone.peak_forecast_mw is None]:
            return f"without a peak_forecast_mw for {', '.join(unknown)}"
        if zones[name].summer_peak_mw and zones[name].load_adjustment_mw:
            return "unless its load_adjustment_mw is below its peak_forecast_mw"
        return "unless its summer_peak_mw and the RTO's forecast are above 0"

    def daily_factor(
        self, name: str, day: date, peak_loads: Mapping[str, Fraction], *, complete: bool
    ) -> Fraction:
        """`peak_loads` is by party. They are `complete` if no load in the zone is given as UCAP."""
        book, zone = self._book, self._book.zones[name]
        for entry in reversed(self._daily.get(name, ())):
            if entry.event.start <= day <= entry.event.end:
                return named("daily factor", book.number(entry, "factor"), "as PJM posted it", name)
        if not (book.is_market and complete and zone.summer_peak_mw):
            return ONE
        if not (sum_mw := named("sum of peak loads", total(peak_loads.values()), of=name)):
            return ONE
        if (peak_mw := _peak_mw(zone)) is None:
            why = "its load_adjustment_mw needs a greater peak_forecast_mw; append a zone_defined"
            self._unscaled(name, day, peak_loads, why)
            return ONE
        factor, (lowest, highest) = peak_mw / sum_mw, DAILY_FACTOR_RANGE
        if not lowest <= factor <= highest:
            why = (
                "they are too far from its summer peak; check for missing or repeated load, or "
                "append a daily_scaling_posted"
            )
            detail = f"{figure(sum_mw)} MW against {figure(peak_mw)} MW at first"
            self._unscaled(name, day, peak_loads, why, detail)
            return ONE
        return named("daily factor", factor, "M18 7.5", name)

    def _unscaled(
        self, zone: str, day: date, parties: Collection[str], why: str, detail: str = ""
    ) -> None:
        text = f"the peak loads of zone {zone} have a daily factor of 1, as {why}"
        self._book.findings.add(DOUBTFUL, text, Period(day, day), detail, parties)


def _peak_mw(zone: Zone) -> Fraction | None:
    """What a zone's peak loads add up to: its summer peak, raised by any load adjustment."""
    if not zone.summer_peak_mw or not zone.load_adjustment_mw:
        return zone.summer_peak_mw or None
    forecast_mw = zone.peak_forecast_mw
    if forecast_mw is None or forecast_mw <= zone.load_adjustment_mw:
        return None
    peak_mw = zone.summer_peak_mw * forecast_mw / (forecast_mw - zone.load_adjustment_mw)
    return named("summer peak with load adjustment", peak_mw, "PJM's workbooks", zone.name)
