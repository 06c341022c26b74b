"""Each load's daily UCAP obligation (M18 7)."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from functools import cached_property

from events.base import Entry
from events.calendar import Month, Period
from events.definitions import RTO
from events.load import ObligationSet
from projections import formulas
from projections.book import Book
from projections.core.timeline import changes_of, split
from projections.core.working import ONE, Fraction, named, total
from projections.load.accounts import Account, Accounts
from projections.load.basis import Basis
from projections.load.net_mw import NetMw
from projections.load.posted import PostedZones
from projections.load.scaling import Scaling

Stated = dict[Account, Entry[ObligationSet]]
ByZone = dict[str, dict[str, Fraction]]  # then by party


class Obligations:
    def __init__(self, book: Book, net_mw: NetMw, posted: PostedZones, window: Period) -> None:
        self._book, self._net_mw, self._posted, self._window = book, net_mw, posted, window
        self.scaling = Scaling(book, net_mw, posted)
        self.accounts = Accounts(book, window)
        self.daily_factors: dict[tuple[str, date], Fraction] = {}  # of zones with peak loads
        self._month: dict[date, Stated] = {}
        self._order: list[Account] = []

    def _stated_in(self, period: Period) -> dict[date, Stated]:
        """The fact in force for each day and account."""
        by_day: dict[date, Stated] = {day: {} for day in period.days()}
        entries = self._book.entries(ObligationSet, period)
        for entry in entries:
            event = entry.event
            account = event.party, event.zone
            if event.start == event.end:
                by_day[event.start][account] = entry
            elif days := event.period.overlap(period):
                for day in days.days():
                    by_day[day][account] = entry
        if self._book.is_market:
            self._check_own_load(entries, period)
        return by_day

    def _check_own_load(self, entries: list[Entry[ObligationSet]], period: Period) -> None:
        imported = [entry for entry in entries if entry.event.imported]
        for run in split(period, changes_of(imported, period)):
            stand_ins = {e.event.party for e in imported if e.event.period.covers(run.start)}
            for entry in entries if stand_ins else ():
                if entry.event.party not in stand_ins and (days := run.overlap(entry.event.period)):
                    self._book.doubt_own_mw(days, [entry.event.party], stand_ins)

    def _stated_on(self, day: date, last: date) -> Stated:
        if day not in self._month:  # a month at a time, as a year of them is large
            self._month = self._stated_in(Period(day, min(Month.of(day).period.end, last)))
        self.accounts.record(day, self._month[day])
        return self._month[day]

    def unknown_zones(self, day: date, obligations: Mapping[Account, Fraction]) -> set[str]:
        """Those with an obligation that `on` left out."""
        accounts = self.accounts.by_day[day]
        if len(accounts) == len(obligations):
            return set()
        return {zone for _, zone in accounts - obligations.keys()}

    def on(self, day: date, last: date | None = None) -> Basis:
        """In order of party, then zone. An obligation that cannot be worked out is left out.

        `last` is the last day that will be asked for, if the window goes on beyond it.
        """
        book, today = self._book, Period(day, day)
        stated = self._stated_on(day, last or self._window.end)
        ucap: ByZone = defaultdict(dict)
        peak_loads: ByZone = defaultdict(dict)
        for (party, zone), entry in stated.items():
            if entry.event.ucap_mw is None:
                peak_loads[zone][party] = book.number(entry, "peak_load_mw")
            elif entry.event.imported:
                ucap[zone][party] = book.number(entry, "ucap_mw") * self._growth_since_bra
            else:
                ucap[zone][party] = book.number(entry, "ucap_mw")
        mws: dict[Account, Fraction] = {}
        for zone in sorted({*ucap, *peak_loads}):
            if zone not in book.zones:
                self._leave_out(f"zone {zone} is not defined for {book.year}", today)
                continue
            if loads := ucap.get(zone):
                self._check_final(zone, today, loads, by_peak_load=False)
                for party, mw in loads.items():
                    mws[party, zone] = named("obligation", mw, of=(party, zone))
            if not (loads := peak_loads.get(zone)):
                continue
            if (rate := self._ucap_per_mw(zone, day, loads, complete=zone not in ucap)) is not None:
                self._check_final(zone, today, loads, by_peak_load=True)
                for party, mw in loads.items():
                    mws[party, zone] = named("obligation", mw * rate, "M18 7.5", (party, zone))
        if mws.keys() != set(self._order):  # as most days have the last one's accounts
            self._order = sorted(mws)
        return Basis({account: mws[account] for account in self._order})

    def _ucap_per_mw(
        self, zone: str, day: date, peak_loads: Mapping[str, Fraction], *, complete: bool
    ) -> Fraction | None:
        """The obligation of each MW of peak load."""
        book, scaling = self._book, self.scaling
        if book.fpr is None:
            why = f"peak loads in {zone} need an FPR, and year_opened gives no fpr"
        elif (factor := scaling.factor(zone)) is None:
            why = f"peak loads in {zone} need a scaling_factor, and none is posted"
            why += f" or can be derived {scaling.lacking(zone)}" if book.is_market else ""
        else:
            daily_factor = scaling.daily_factor(zone, day, peak_loads, complete=complete)
            self.daily_factors[zone, day] = daily_factor
            return formulas.obligation_from_peak(daily_factor, factor, book.fpr)
        self._leave_out(why, Period(day, day))
        return None

    def _leave_out(self, why: str, today: Period) -> None:
        self._book.missing(f"{why}, so its obligations are left out", today)

    def _check_final(
        self, zone: str, today: Period, loads: Mapping[str, Fraction], *, by_peak_load: bool
    ) -> None:
        if not self._posted.all_final and (billed := [party for party, mw in loads.items() if mw]):
            self._posted.check_final(zone, today, billed, by_peak_load=by_peak_load)

    @cached_property
    def _growth_since_bra(self) -> Fraction:
        """An imported obligation is the BRA's, and follows the RTO's net MW in later auctions."""
        by_market = self._net_mw.by_market(RTO)
        bra_mw = total(mw for (auction, _), mw in by_market.items() if auction == "BRA")
        if not bra_mw or (net_mw := self._net_mw.inside(RTO)) == bra_mw:
            return ONE
        return named("growth since the BRA", net_mw / bra_mw, "ours, after M18 7.2.3", RTO)
