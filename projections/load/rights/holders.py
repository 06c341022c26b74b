"""Who holds incremental and grandfathered rights on each day (M18 6.1.3, 6.5)."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from events.base import Entry
from events.calendar import ONE_DAY, Period
from events.load import IctrGranted
from events.supply import BilateralTransfer
from projections.book import Book
from projections.core.facts import grouped
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, greatest, least, named
from projections.supply import violations
from projections.supply.lots import as_covered


class Right(NamedTuple):
    party: str
    lda: str  # as granted
    grandfathered: bool
    mw: Fraction


class _Held(NamedTuple):
    rights: list[Right]
    violations: list[violations.Violation]


class Holders:
    def __init__(self, book: Book, transfers: Sequence[Entry[BilateralTransfer]]) -> None:
        self._book = book
        self.grants = book.entries(IctrGranted)
        self._sales = [entry for entry in transfers if entry.event.kind == "ictr"]
        dated: list[Entry[Any]] = [*self.grants, *self._sales]
        terms = {days for entry in dated if (days := entry.event.period.overlap(book.period))}
        self._runs = split(book.period, (day for s, e in terms for day in (s, e + ONE_DAY)))
        self._held: dict[Period, _Held] = {}

    def on(self, day: date) -> list[Right]:
        index = bisect_right(self._runs, day, key=lambda run: run.start) - 1
        return self._during(self._runs[index]).rights

    def overdrafts(self) -> Iterator[tuple[Period, violations.Violation]]:
        for run in self._runs if self._sales else ():
            yield from ((run, violation) for violation in self._during(run).violations)

    def _during(self, run: Period) -> _Held:
        if run not in self._held:
            self._held[run] = held = _Held([], [])
            sales = grouped(_covering(self._sales, run), lambda entry: str(entry.event.lda))
            granted = list(map(self._granted, _covering(self.grants, run)))
            held.rights.extend(right for right in granted if right.lda not in sales)
            for lda, own in sales.items():
                self._trade(lda, [right for right in granted if right.lda == lda], own, held)
            violations.report(held.violations, run, self._book.findings)
        return self._held[run]

    def _granted(self, entry: Entry[IctrGranted]) -> Right:
        grant = entry.event
        return Right(grant.party, grant.lda, grant.grandfathered, self._book.number(entry, "mw"))

    def _trade(
        self, lda: str, granted: list[Right], sales: list[Entry[BilateralTransfer]], held: _Held
    ) -> None:
        """Grandfathered MW are sold last, and stay grandfathered."""
        incremental: defaultdict[str, Fraction] = defaultdict(Fraction)
        grandfathered: defaultdict[str, Fraction] = defaultdict(Fraction)
        for right in granted:
            (grandfathered if right.grandfathered else incremental)[right.party] += right.mw

        def is_covered(entry: Entry[BilateralTransfer]) -> bool:
            seller = entry.event.seller
            return incremental[seller] + grandfathered[seller] >= Fraction(entry.event.mw)

        for entry in as_covered(sales, is_covered):
            sale, mw = entry.event, self._book.number(entry, "mw")
            first_mw = greatest(ZERO, incremental[sale.seller])
            if grandfathered[sale.seller] and mw > first_mw:
                last_mw = least(grandfathered[sale.seller], mw - first_mw)
                grandfathered[sale.seller] -= last_mw
                grandfathered[sale.buyer] += last_mw
                mw -= last_mw
            incremental[sale.seller] -= mw
            incremental[sale.buyer] += mw
        for party in sorted({*incremental, *grandfathered}):
            mws = {False: incremental[party], True: grandfathered[party]}
            if mws[False] < 0:  # it sold MW that came to it later, or never
                if (left_mw := mws[True] + mws[False]) < 0:
                    own = [entry for entry in sales if entry.event.seller == party]
                    what = f"ICTR MW in {lda}"
                    held.violations.append(violations.below_zero(party, what, -left_mw, own))
                mws = {True: greatest(ZERO, left_mw)}
            for is_grandfathered, mw in mws.items():
                if mw:
                    name = "grandfathered MW held" if is_grandfathered else "ICTR MW held"
                    mw_held = named(name, mw, "M18 6.5", (party, lda))
                    held.rights.append(Right(party, lda, is_grandfathered, mw_held))


def _covering(entries: Sequence[Entry[Any]], run: Period) -> list[Entry[Any]]:
    return [entry for entry in entries if entry.event.period.covers(run.start)]
