"""The MW that PRD is paid for, and its charges for too few registered or a failed test (M18 9.4).

`load/prd_credit.py` turns the paid MW into the credit, as load funds it through the FZCP.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import partial

from events.calendar import Period
from events.compliance.prd import PrdCommitted, PrdTested
from events.load import CreditPosted
from projections import formulas
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, named
from projections.lines import Line, summed
from projections.load.accounts import Account
from projections.load.day import Day, ZonePrice
from projections.load.posted import PostedZones
from projections.prd.commitments import PrdCommitments, Provider, by_provider
from projections.terms import Terms

Prices = Callable[[], Sequence[ZonePrice]]  # one day's, which may be costly to derive
Part = tuple[Provider, Fraction, Fraction]  # with its UCAP MW short, and their rate


class PrdCharges:
    def __init__(self, terms: Terms, prd: PrdCommitments, posted: PostedZones) -> None:
        self._terms, self._book, self._prd, self._posted = terms, terms.book, prd, posted
        self._doubt_posted_credits()

    def _doubt_posted_credits(self) -> None:
        book = self._book
        credits = [entry.event for entry in book.entries(CreditPosted)]
        posted = sorted({each.party for each in credits if each.label.upper() == "PRD"})
        if posted and book.entries(PrdCommitted):
            text = (
                f"{book.year} has prd_committed events and also these parties' credit_posted "
                "labelled PRD, and both are paid; void the credit_posted if it is the same credit"
            )
            book.doubt(text, book.period, names=posted)

    def earning_mw(self, day: date) -> dict[Account, Fraction]:
        """The paid MW of RPM providers. Any MW registered earn the credit on all of them."""
        return {
            (provider.party, provider.zone): paid_mw
            for provider, holding in self._prd.on(day)
            if holding.registered_mw and not provider.frr
            if (paid_mw := self._paid_mw(provider, day, Period(day, day))) is not None
        }

    def commitment_lines(self, today: Day) -> list[Line]:
        day, parts = today.day, list[Part]()
        for provider, holding in self._prd.on(day):
            if (mw := holding.committed_mw - holding.registered_mw) > 0:
                mw = named("unregistered PRD MW", mw, "M18 9.4.1", provider.subject)
                parts += self._priced(provider, mw, day, lambda: today.prices, Period(day, day))
        return _lines("prd_commitment_charge", parts)

    def test_lines(self, prices_on: Callable[[date], Sequence[ZonePrice]]) -> list[Line]:
        """For every day of the year. The target and (ours) the rate are those of the test's day."""
        book, parts = self._book, list[Part]()
        for provider, fact in sorted(by_provider(book, book.entries(PrdTested)).items()):
            test, day = fact[-1], fact[-1].event.day
            committed_mw = self._prd.committed_mw(provider, day)
            target_mw = formulas.reduction_target(
                committed_mw,
                book.number(test, "nominated_mw"),
                book.stated(fact, "untested_mw"),
            )
            target_mw = named("PRD test target", target_mw, "M18 3A.6.3A", provider.subject)
            if not committed_mw:
                self._doubt_test(provider, day)
            elif (mw := target_mw - book.number(test, "actual_mw")) > 0:
                mw = named("PRD test shortfall", mw, "M18 9.4.3", provider.subject)
                parts += self._priced(provider, mw, day, partial(prices_on, day), book.period)
        return _lines("prd_test_charge", parts)

    def _doubt_test(self, provider: Provider, day: date) -> None:
        text = (
            f"{provider} was tested on {day}, when none was committed, so the test has no charge; "
            "correct the prd_tested, or append a prd_committed"
        )
        self._book.doubt(text, self._book.period, [provider.party])

    def _priced(
        self, provider: Provider, nominal_mw: Fraction, day: date, prices: Prices, billed: Period
    ) -> Iterator[Part]:
        """At the rate of `day`. If an input is lacking, the days `billed` are told of it."""
        if (fpr := self._prd.fpr(billed)) is None:
            return
        if provider.frr:
            lda = self._book.zones[provider.zone].lda
            rate = self._terms.frr_rate(lda, Period(day, day), billed)
        else:
            rate = self._rpm_rate(provider, day, prices, billed)
        if rate is not None:
            yield provider, nominal_mw * fpr, rate

    def _rpm_rate(
        self, provider: Provider, day: date, prices: Prices, billed: Period
    ) -> Fraction | None:
        party, zone, _ = provider
        fzcp, paid_mw = self._fzcp(zone, prices, billed), self._paid_mw(provider, day, billed)
        if fzcp is None or paid_mw is None:
            return None
        self._posted.check_rests_on(["price", "fpr"], zone, billed, [party])
        price = fzcp * paid_mw / self._prd.committed_mw(provider, day)
        price = named("weighted FZCP", price, "M18 9.4.1", (party, zone, day))
        return named("PRD rate", self._terms.penalty_rate(price), "M18 9.4.1", (party, zone))

    def _fzcp(self, zone: str, prices: Prices, billed: Period) -> Fraction | None:
        fzcp = self._posted.rate(zone, "price")
        if fzcp is None:
            fzcp = next(each.fzcp for each in prices() if each.zone == zone)
        if fzcp is None:
            text = f"zone {zone} has no FZCP, so the charges of its RPM PRD are left out"
            self._book.missing(f"{text}; give price in a zonal_price_posted", billed)
        return fzcp

    def _paid_mw(self, provider: Provider, day: date, billed: Period) -> Fraction | None:
        """Ours: the IA3's share of the FZCP is never derived."""
        party, zone, _ = provider
        by_auction = self._prd.timelines[provider].on(day).by_auction
        mw = by_auction.get("BRA", ZERO)
        if ia3_mw := by_auction.get("IA3"):
            if (ia3_share := self._posted.rate(zone, "ia3_share")) is None:
                self._book.missing(
                    f"{provider} has IA3 MW, so its credit and charges are left out; "
                    "give ia3_share in a zonal_price_posted",
                    billed,
                )
                return None
            self._posted.check_rests_on(["ia3_share"], zone, billed, [party])
            mw += ia3_mw * ia3_share
        return named("paid PRD MW", mw, "M18 9.4.4", (party, zone))


def _lines(item: str, parts: Iterable[Part]) -> list[Line]:
    """A party's RPM and FRR parts in a zone are one line."""
    return [
        summed(Line(party, zone=zone), item, [(mw, rate) for _, mw, rate in own])
        for (party, zone), own in grouped(parts, lambda part: part[0][:2]).items()
    ]
