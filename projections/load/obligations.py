"""Each load's daily UCAP obligation, and the zonal figures that PJM posted (M18 7)."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from events.base import Entry
from events.calendar import ONE_DAY, Month, Period
from events.definitions import RTO
from events.load import STAGES, ObligationSet, ZonalPricePosted
from events.problems import quoted
from projections import formulas
from projections.book import Book
from projections.core.facts import grouped, latest
from projections.core.findings import NOTE, joined
from projections.core.working import Fraction, named, total
from projections.load.net_mw import NetMw

Account = tuple[str, str]  # a party and a zone


class Posted(NamedTuple):
    value: Fraction
    stage: str


class PostedZones:
    """For each figure, the latest stage that gives it."""

    def __init__(self, book: Book) -> None:
        staged = sorted(book.entries(ZonalPricePosted), key=lambda e: STAGES.index(e.event.stage))
        self._figures = {
            (zone, field): Posted(book.number(entry, field), entry.event.stage)
            for zone, fact in grouped(staged, lambda entry: entry.event.zone).items()
            for field in ("price", "ctr_rate", "scaling_factor")
            if (entry := latest(fact, field))
        }

    def get(self, zone: str, field: str) -> Posted | None:
        return self._figures.get((zone, field))

    def value(self, zone: str, field: str) -> Fraction | None:
        posted = self.get(zone, field)
        return None if posted is None else posted.value


class Obligations:
    def __init__(self, book: Book, net_mw: NetMw, posted: PostedZones, window: Period) -> None:
        self._book, self._net_mw, self._posted, self._window = book, net_mw, posted, window
        self._factors: dict[str, Fraction | None] = {}
        self._month: dict[date, dict[Account, Entry[ObligationSet]]] = {}
        self._accounts: dict[date, set[Account]] = {}  # of each day asked for

    def _stated_in(self, period: Period) -> dict[date, dict[Account, Entry[ObligationSet]]]:
        """The fact in force for each day and account."""
        by_day: dict[date, dict[Account, Entry[ObligationSet]]] = {day: {} for day in period.days()}
        for entry in self._book.entries(ObligationSet, period):
            event = entry.event
            account = event.party, event.zone
            if event.start == event.end:
                by_day[event.start][account] = entry
            elif days := event.period.overlap(period):
                for day in days.days():
                    by_day[day][account] = entry
        return by_day

    def _stated_on(self, day: date) -> dict[Account, Entry[ObligationSet]]:
        if day not in self._month:  # a month at a time, as a year of them is large
            self._month = self._stated_in(
                Period(day, min(Month.of(day).period.end, self._window.end))
            )
        stated = self._month[day]
        same = self._accounts.get(day - ONE_DAY)
        self._accounts[day] = same if same is not None and stated.keys() == same else set(stated)
        return stated

    def unknown_zones(self, day: date, obligations: Mapping[Account, Fraction]) -> set[str]:
        """Those with an obligation that `on` left out."""
        accounts = self._accounts[day]
        return (
            {zone for _, zone in accounts - obligations.keys()}
            if len(accounts) > len(obligations)
            else set()
        )

    def on(self, day: date) -> dict[Account, Fraction]:
        """In order of party, then zone. An obligation that cannot be worked out is left out."""
        book, obligations = self._book, {}
        for account, entry in sorted(self._stated_on(day).items()):
            zone = account[1]
            if zone not in book.zones:
                why = f"zone {zone} is not defined for {book.year}"
            elif entry.event.ucap_mw is not None:
                obligations[account] = named(
                    "obligation", book.number(entry, "ucap_mw"), of=account
                )
                continue
            elif book.fpr is None:
                why = f"peak loads in {zone} need an FPR, and year_opened gives no fpr"
            elif (factor := self._factor(zone)) is None:
                why = f"peak loads in {zone} need a scaling_factor, and none is posted"
                why += f" or can be derived {self._lacking()}" if book.is_market else ""
            else:
                peak_mw = book.number(entry, "peak_load_mw")
                mw = formulas.obligation_from_peak(peak_mw, factor, book.fpr)
                obligations[account] = named("obligation", mw, "M18 7.5", account)
                continue
            book.missing(f"{why}, so its obligations are left out", Period(day, day))
        return obligations

    def _every_account(self) -> set[Account]:
        return set().union(*self._accounts.values())

    def find_gaps(self, *, at_the_ends: bool = False) -> None:
        """Days on which an account has no obligation, between others on which it has.

        `at_the_ends` adds the days before its first and after its last, unless another account
        of the zone then hands the load over or takes it on.
        """
        accounts = self._every_account()
        absent = [
            (account, day)
            for day, stated in self._accounts.items()
            if len(stated) < len(accounts)
            for account in accounts.difference(stated)
        ]
        gaps = [
            (account, gap)
            for account, days in grouped(absent, lambda each: each[0]).items()
            for gap in joined(Period(day, day) for _, day in days)
        ]
        leaving = {(zone, gap.start - ONE_DAY) for (_, zone), gap in gaps}
        arriving = {(zone, gap.end) for (_, zone), gap in gaps}
        for (party, zone), gap in gaps:
            is_first, is_last = gap.start == self._window.start, gap.end == self._window.end
            handover = (
                (zone, gap.end) in leaving if is_first else (zone, gap.start - ONE_DAY) in arriving
            )
            if not (is_first or is_last) or (at_the_ends and not handover):
                text = f"{party} has no obligation in zone {zone}; if it had none, set it to 0 MW"
                self._book.findings.add("obligation gap", text, gap)

    def find_twins(self) -> None:
        """One load under two spellings would be billed twice."""
        parties = sorted({party for party, _ in self._every_account()})
        for twins in grouped(parties, lambda party: " ".join(party.casefold().split())).values():
            if len(twins) > 1:
                text = f"{' and '.join(map(quoted, twins))} are billed as separate loads"
                self._book.findings.add(NOTE, f"{text}; if they are one, correct the name")

    def _factor(self, zone: str) -> Fraction | None:
        if zone not in self._factors:
            posted = self._posted.value(zone, "scaling_factor")
            self._factors[zone] = self.derived_factor(zone) if posted is None else posted
        return self._factors[zone]

    def _lacking(self) -> str:
        if zones := [z.name for z in self._book.zones.values() if z.peak_forecast_mw is None]:
            return f"without a peak_forecast_mw for {', '.join(zones)}"
        return "unless its summer_peak_mw and the RTO's forecast are above 0"

    def derived_factor(self, name: str) -> Fraction | None:
        book, zone = self._book, self._book.zones[name]
        forecasts = [
            z.peak_forecast_mw for z in book.zones.values() if z.peak_forecast_mw is not None
        ]
        if not book.is_market or len(forecasts) < len(book.zones) or not any(forecasts):
            return None
        if zone.peak_forecast_mw is None or not zone.summer_peak_mw or book.fpr is None:
            return None
        rto_forecast_mw = named("RTO peak forecast", total(forecasts))
        rto_mw = self._net_mw.inside(RTO)
        obligation_mw = formulas.zonal_obligation(rto_mw, zone.peak_forecast_mw, rto_forecast_mw)
        return formulas.scaling_factor(obligation_mw, book.fpr, zone.summer_peak_mw, name)
