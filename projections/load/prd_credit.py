"""The credit for price responsive demand, which load funds through the FZCP (M18 9.4.4)."""

from collections.abc import Mapping
from datetime import date

from events.calendar import Period
from projections import formulas
from projections.book import Book
from projections.core.working import Fraction, named
from projections.lines import Line, at_rate
from projections.load.accounts import Account
from projections.load.day import Rates
from projections.load.final_prices import FinalPrices
from projections.load.posted import PostedZones
from projections.load.scaling import Scaling

ITEM = "prd_credit"
Credited = dict[Account, Fraction]


class PrdCredits:
    def __init__(self, book: Book, posted: PostedZones, scaling: Scaling) -> None:
        self._book, self._posted, self._scaling = book, posted, scaling

    def before_fzcp(
        self, day: date, paid_mw: Mapping[Account, Fraction], final: FinalPrices
    ) -> tuple[list[Line], Credited]:
        """The lines at posted prices, and the credited MW that wait for the derived FZCP."""
        lines, waiting = [], {}
        for (party, zone), mw in self._credited(day, paid_mw).items():
            if (price := self._posted.rate(zone, "price")) is None:
                waiting[party, zone] = mw
            else:
                lines.append(at_rate(Line(party, zone=zone), ITEM, mw, price))
        if waiting and not final.can_fund(waiting):
            why = "its MW leave no load to fund it; check the mw of each prd_committed"
            self._book.missing(f"{ITEM} is left out, as {why}", Period(day, day))
            return lines, {}
        return lines, waiting

    def at_fzcp(self, day: date, waiting: Credited, fzcp: Rates) -> list[Line]:
        lines = []
        for (party, zone), mw in waiting.items():
            if zone in fzcp:
                lines.append(at_rate(Line(party, zone=zone), ITEM, mw, fzcp[zone]))
            else:
                self._leave_out(day, zone, "price in a zonal_price_posted")
        return lines

    def _credited(self, day: date, paid_mw: Mapping[Account, Fraction]) -> Credited:
        """The obligation that each provider's paid MW would have had."""
        book, credited = self._book, {}
        for (party, zone), mw in paid_mw.items():
            if not mw:
                continue
            if zone not in book.zones:
                self._leave_out(day, zone, "its lda in a zone_defined")
            elif book.fpr is None:
                self._leave_out(day, zone, "fpr in a year_opened")
            elif (factor := self._scaling.factor(zone)) is None:
                self._leave_out(day, zone, "scaling_factor in a zonal_price_posted")
            else:
                figures = "price", "scaling_factor", "fpr"
                self._posted.check_rests_on(figures, zone, Period(day, day), [party])
                ucap_mw = formulas.obligation_from_peak(mw, factor, book.fpr)
                credited[party, zone] = named("credited MW", ucap_mw, "M18 9.4.4", (party, zone))
        return credited

    def _leave_out(self, day: date, zone: str, wanted: str) -> None:
        self._book.missing(f"{ITEM} in zone {zone} is left out; give {wanted}", Period(day, day))
