"""The nominal MW of PRD that each provider has committed and registered (M18 3A.6.1, 3A.7)."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from events.base import Entry
from events.calendar import Period
from events.compliance.prd import PrdCommitted, PrdRegistered
from events.supply import BilateralTransfer
from projections.book import Book
from projections.core.facts import grouped
from projections.core.timeline import Timeline
from projections.core.working import ZERO, Fraction, greatest, named, total
from projections.supply import violations
from projections.supply.violations import Violation

FRR = "FRR"  # stands in the place of an auction


class Provider(NamedTuple):
    """A party's RPM and FRR PRD are worked out apart, by zone."""

    party: str
    zone: str
    frr: bool = False

    def __str__(self) -> str:
        return f"{self.party}'s {'FRR ' if self.frr else ''}PRD in zone {self.zone}"

    @property
    def subject(self) -> tuple[str, str, str]:
        return self.party, self.zone, FRR if self.frr else ""


def provider_of(record: Any) -> Provider:
    """Of an event or a reading."""
    return Provider(record.party, record.zone, bool(record.frr))


def in_defined_zones(book: Book, entries: Sequence[Entry[Any]]) -> list[Entry[Any]]:
    """A zone's definition may have been withdrawn after the events that name it."""
    for entry in entries:
        if (zone := entry.event.zone) not in book.zones:
            text = f"zone {zone} is not defined for {book.year}, so its FRR and PRD are left out"
            book.missing(f"{text}; append a zone_defined", entry.event.period)
    return [entry for entry in entries if entry.event.zone in book.zones]


def by_provider(book: Book, entries: Sequence[Entry[Any]]) -> dict[Provider, list[Entry[Any]]]:
    return grouped(in_defined_zones(book, entries), lambda entry: provider_of(entry.event))


class Holding(NamedTuple):
    by_auction: dict[str, Fraction]
    committed_mw: Fraction
    registered_mw: Fraction
    violations: list[Violation]


class PrdCommitments:
    def __init__(self, book: Book, transfers: Sequence[Entry[BilateralTransfer]]) -> None:
        self.book = book
        self._committed = by_provider(book, book.entries(PrdCommitted))
        self._dated = by_provider(book, book.entries(PrdRegistered))
        for entry in in_defined_zones(book, [e for e in transfers if e.event.kind == "prd"]):
            for party in {entry.event.seller, entry.event.buyer}:
                provider = Provider(party, entry.event.zone, bool(entry.event.frr))
                self._dated.setdefault(provider, []).append(entry)
        self.providers = sorted({*self._committed, *self._dated})

    def fpr(self, days: Period) -> Fraction | None:
        """What turns nominal MW into UCAP."""
        if self.book.fpr is None:
            self.book.missing(
                f"{self.book.year} has no FPR, so PRD's money is left out, with that of any FRR "
                "obligation that PRD lowers; give fpr in a year_opened",
                days,
            )
        return self.book.fpr

    @cached_property
    def timelines(self) -> dict[Provider, Timeline[Holding]]:
        return {provider: self._timeline(provider) for provider in self.providers}

    def committed_mw(self, provider: Provider, day: date) -> Fraction:
        timeline = self.timelines.get(provider)
        return ZERO if timeline is None else timeline.on(day).committed_mw

    def on(self, day: date) -> Iterator[tuple[Provider, Holding]]:
        return ((provider, each.on(day)) for provider, each in self.timelines.items())

    def changes(self, party: str) -> list[date]:
        own = [each for provider, each in self.timelines.items() if provider.party == party]
        return [day for timeline in own for day in timeline.starts]

    def overdrafts(self) -> Iterator[tuple[Period, Violation]]:
        """The days on which a provider has sold more than it holds."""
        for timeline in self.timelines.values():
            for period, holding in timeline.runs(self.book.period):
                yield from ((period, violation) for violation in holding.violations)

    def _timeline(self, provider: Provider) -> Timeline[Holding]:
        def holding(period: Period, entries: list[Entry[Any]]) -> Holding:
            held = self._holding(provider, entries)
            violations.report(held.violations, period, self.book.findings)
            return held

        return Timeline(self.book.period, self._dated.get(provider, []), holding)

    def _holding(self, provider: Provider, dated: list[Entry[Any]]) -> Holding:
        """A transfer moves the committed MW of its auction, and no registrations."""
        book, party = self.book, provider.party
        transfers = [entry for entry in dated if type(entry.event) is BilateralTransfer]
        bought = [entry for entry in transfers if entry.event.buyer == party]
        gained = grouped([*self._committed.get(provider, ()), *bought], _auction)
        sold = grouped((entry for entry in transfers if entry.event.seller == party), _auction)
        by_auction, overdrawn = {}, []
        for auction in sorted({*gained, *sold}):
            mw = book.total_mw(gained.get(auction, ())) - book.total_mw(sold.get(auction, ()))
            if mw < 0:
                what = f"{auction} PRD in zone {provider.zone}"
                overdrawn.append(violations.below_zero(party, what, -mw, sold[auction]))
                mw = greatest(ZERO, mw)
            by_auction[auction] = named(f"{auction} PRD MW", mw, "M18 3A.7", provider[:2])
        committed_mw = total(by_auction.values())
        registrations = [entry for entry in dated if type(entry.event) is PrdRegistered]
        return Holding(
            by_auction,
            named("committed PRD MW", committed_mw, "M18 3A.6.1", provider.subject),
            book.total_mw(registrations[-1:]),
            overdrawn,
        )


def _auction(entry: Entry[Any]) -> str:
    return entry.event.auction or FRR
