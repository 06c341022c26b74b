"""Owned, cleared and committed MW, for each resource, party and run of days."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from events.auctions import RbpCleared
from events.base import Entry
from events.calendar import Period
from events.supply import BilateralTransfer, CapacityRated, Deficiency, Replacement, Shortfall
from projections.book import Book
from projections.core.facts import grouped
from projections.core.timeline import Timeline, season_changes
from projections.core.working import ZERO, Fraction, greatest, named
from projections.supply import violations
from projections.supply.awards import Awards
from projections.supply.backstop import Backstop, backstop_of
from projections.supply.factors import Factors
from projections.supply.holdings import Holdings, MoneySale
from projections.supply.lots import Lot, total_mw, warcp_of
from projections.supply.products import product_entries


class Position(NamedTuple):
    party: str
    icap_mw: Fraction
    owned_mw: Fraction
    lots: list[Lot]
    cleared_mw: Fraction
    committed_mw: Fraction
    warcp: Fraction | None
    derived_deficiency_mw: Fraction
    deficiency_mw: Fraction
    backstop: Backstop | None
    # The replacements and locational sales that took cleared MW to committed MW.
    moves: Sequence[Entry[Any]]
    frr_mw: Fraction  # of ICAP


class ResourceState(NamedTuple):
    factor: Fraction | None  # None: no rating covers these days
    positions: dict[str, Position]
    money_sales: list[MoneySale]
    violations: list[violations.Violation]
    unit_icap_mw: Fraction | None  # with that of owners outside the ledger


class Positions:
    def __init__(self, awards: Awards, book: Book | None = None) -> None:
        """`book` may be that of another point of knowledge, if it has the same awards."""
        self.awards = awards
        self.book = book = book or awards.book
        self.transfers = product_entries(book, BilateralTransfer)
        self.replacements = product_entries(book, Replacement)
        self.factors = Factors(book)
        self._dated: dict[str, list[Entry[Any]]] = {}
        dated: list[Sequence[Entry[Any]]] = [self.transfers, self.replacements]
        dated += [self.factors.ratings, book.entries(Deficiency), book.entries(Shortfall)]
        for entries in dated:
            for entry in entries:
                for resource in resources_of(entry):
                    self._dated.setdefault(resource, []).append(entry)
        self.rbp_history = grouped(book.entries(RbpCleared), lambda entry: entry.event.resource)
        self._rbp = {
            resource: current
            for resource, entries in self.rbp_history.items()
            if (current := [entry for entry in entries if entry.event.delivery_year == book.year])
        }
        self.resources = sorted({*self._dated, *self._rbp, *awards.by_resource})
        self._timelines: dict[str, Timeline[ResourceState]] = {}

    def keep(self, earlier: "Positions", but: Collection[str]) -> None:
        """Takes over what was worked out for the resources whose events are the same."""
        self._timelines = {name: own for name, own in earlier._timelines.items() if name not in but}

    def dated(self, resource: str) -> list[Entry[Any]]:
        return self._dated.get(resource, [])

    def of(self, resource: str) -> Timeline[ResourceState]:
        if resource not in self._timelines:
            entries = self.dated(resource)
            seasons = self._season_changes([*entries, *self.awards.by_resource.get(resource, ())])
            breaks = [*seasons, *self.factors.changes(resource)]
            state = partial(self._state, resource)
            self._timelines[resource] = Timeline(self.book.period, entries, state, breaks)
        return self._timelines[resource]

    def on(self, resource: str, party: str, day: date) -> Position | None:
        return self.of(resource).on(day).positions.get(party)

    def runs(self, window: Period) -> Iterator[tuple[str, Period, ResourceState]]:
        for resource in self.resources:
            for period, state in self.of(resource).runs(window):
                yield resource, period, state

    def _season_changes(self, entries: list[Entry[Any]]) -> tuple[date, ...]:
        for entry in entries:
            if getattr(entry.event, "season", None) in ("summer", "winter"):
                return season_changes(self.book.year)
        return ()

    def _state(self, name: str, period: Period, entries: list[Entry[Any]]) -> ResourceState:
        by_type = grouped(entries, lambda entry: type(entry.event))
        transfers = by_type.get(BilateralTransfer, [])
        resource, ratings = self.book.resource(name), by_type.get(CapacityRated, [])
        holdings = Holdings(self.awards, self.factors, resource, period, ratings, transfers)
        replacements = by_type.get(Replacement, [])
        locational = [entry for entry in transfers if entry.event.kind == "locational_ucap"]
        if replacements:
            holdings.violations += self._check_sources(name, replacements, locational)
        moves = [e for e in replacements if name in (e.event.resource, e.event.with_resource)]
        stated = [
            *by_type.get(Deficiency, ()),
            *by_type.get(Shortfall, ()),
            *self._rbp.get(name, ()),
        ]
        by_party = grouped([*moves, *locational, *stated], _bearer)
        positions = {
            party: self._position(name, party, holdings, by_party.get(party, ()))
            for party in sorted(holdings.parties.union(by_party))
        }
        if holdings.factor is None and any(p.committed_mw for p in positions.values()):
            text = (
                f"{name} is committed but has no rating, so it owns 0 MW; append a capacity_rated"
            )
            self.book.findings.add("rating gap", text, period)
        violations.report(holdings.violations, period, self.book.findings)
        unit_icap_mw = self.book.stated(ratings, "unit_icap_mw")
        return ResourceState(
            holdings.factor, positions, holdings.money_sales, holdings.violations, unit_icap_mw
        )

    def _position(
        self, name: str, party: str, holdings: Holdings, entries: Sequence[Entry[Any]]
    ) -> Position:
        subject = name, party
        by_type = grouped(entries, lambda entry: type(entry.event))
        moves = [*by_type.get(Replacement, ()), *by_type.get(BilateralTransfer, ())]
        lots = holdings.lots(party)
        owned_mw = holdings.owned_mw(party)
        cleared_mw = named("cleared MW", total_mw(lots), "M18 4.7", subject)
        committed_mw = self._committed(name, party, cleared_mw, moves, holdings)
        warcp = warcp_of(lots)
        derived_mw = greatest(ZERO, committed_mw - owned_mw)
        assessed_mw = self.book.stated(by_type.get(Deficiency, ()), "mw")
        rbp, shortfalls = by_type.get(RbpCleared, []), by_type.get(Shortfall, [])
        return Position(
            party,
            max(ZERO, holdings.icap_mw.get(party, ZERO)),
            owned_mw,
            lots,
            cleared_mw,
            committed_mw,
            None if warcp is None else named("WARCP", warcp, "M18 9.1.3", subject),
            derived_mw,
            named(
                "deficiency MW",
                derived_mw if assessed_mw is None else assessed_mw,
                "M18 8.2" if assessed_mw is None else "as PJM assessed it",
                subject,
            ),
            backstop_of(self.book, subject, rbp, shortfalls, cleared_mw, owned_mw),
            moves,
            holdings.frr_mw.get(party, ZERO),
        )

    def _committed(
        self,
        name: str,
        party: str,
        mw: Fraction,
        moves: list[Entry[Any]],
        holdings: Holdings,
    ) -> Fraction:
        if moves:
            off = [entry for entry in moves if takes_off(entry, name)]
            on = [entry for entry in moves if not takes_off(entry, name)]
            mw = mw + self.book.total_mw(on) - self.book.total_mw(off)
            if mw < 0:
                what = f"committed MW on {name}"
                culprits = [*off, *holdings.sales("cleared", party)]
                holdings.violations.append(violations.below_zero(party, what, -mw, culprits))
                mw = greatest(ZERO, mw)
        return named("committed MW", mw, "M18 4.7, 8.8", (name, party))

    def _check_sources(
        self, name: str, replacements: list[Entry[Replacement]], locational: list[Entry[Any]]
    ) -> Iterator[violations.Violation]:
        """Checks the replacements that draw on this resource, or on excess credits for it."""
        lda = self.book.resource(name).lda
        for entry in replacements:
            replaced_lda = self.book.resource(entry.event.resource).lda
            if entry.event.resource != name and replaced_lda not in self.book.chain(lda):
                yield violations.outside_lda(entry, lda, replaced_lda)
            credit_lda = entry.event.with_excess_credit
            if credit_lda and replaced_lda not in self.book.chain(credit_lda):
                yield violations.outside_lda(entry, credit_lda, replaced_lda)
        draws = [entry for entry in replacements if entry.event.with_locational_ucap == name]
        for party, own in grouped(draws, lambda entry: entry.event.party).items():
            bought = [entry for entry in locational if entry.event.buyer == party]
            if (short_mw := self.book.total_mw(own) - self.book.total_mw(bought)) > 0:
                yield violations.below_zero(party, f"locational UCAP from {name}", short_mw, own)


def resources_of(entry: Entry[Any]) -> tuple[str, ...]:
    """The resources whose positions an event can change."""
    event = entry.event
    resource = getattr(event, "resource", None)
    if type(event) is Replacement:
        source = event.with_resource or event.with_locational_ucap
        if source and source != event.resource:
            return event.resource, source
    return (resource,) if resource else ()


def takes_off(move: Entry[Any], resource: str) -> bool:
    """Whether a move takes commitment off this resource, rather than putting it on."""
    return type(move.event) is Replacement and move.event.resource == resource


def _bearer(entry: Entry[Any]) -> str:
    event = entry.event
    return str(event.seller if type(event) is BilateralTransfer else event.party)
