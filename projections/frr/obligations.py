"""Each FRR entity's obligations, and how it has elected to be assessed (M18 11.3, 11.7.1)."""

from datetime import date
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from events.base import Entry
from events.calendar import Period
from events.compliance.frr import FrrObligationSet
from projections.core.facts import grouped, latest
from projections.core.timeline import Timeline
from projections.core.working import ONE, ZERO, Fraction, given, greatest, named
from projections.prd.commitments import PrdCommitments, Provider, in_defined_zones


class Obligation(NamedTuple):
    """One party's, in one zone."""

    net_mw: Fraction | None  # None: its PRD cannot be taken off
    internal_mw: Fraction


class FrrObligations:
    def __init__(self, prd: PrdCommitments) -> None:
        self.book, self.prd = prd.book, prd
        entries = in_defined_zones(self.book, self.book.entries(FrrObligationSet))
        by_party = sorted(grouped(entries, lambda entry: entry.event.party).items())
        year = self.book.period
        self.by_party: dict[str, Timeline[dict[str, Obligation]]] = {
            party: Timeline(year, own, partial(self._by_zone, party), prd.changes(party))
            for party, own in by_party
        }
        self._elections = {party: Timeline(year, own, self._election) for party, own in by_party}

    def financial(self, party: str, day: date) -> Fraction:
        """1 if the party has elected financial assessment for the day, and 0 if physical."""
        return self._elections[party].on(day) if party in self._elections else ZERO

    def election_changes(self, party: str) -> list[date]:
        """Only where it does change, as an obligation may be stated for every day."""
        days = self._elections[party].starts if party in self._elections else []
        financial = partial(self.financial, party)
        return [day for before, day in pairwise(days) if financial(before) != financial(day)]

    def changes(self, party: str) -> list[date]:
        """The days on which its obligations, its election or its PRD can change."""
        return self.by_party[party].starts if party in self.by_party else self.prd.changes(party)

    def net_mw(self, day: date) -> dict[tuple[str, str], Fraction]:
        """By party and zone."""
        return {
            (party, zone): obligation.net_mw
            for party, timeline in self.by_party.items()
            for zone, obligation in timeline.on(day).items()
            if obligation.net_mw is not None
        }

    def _by_zone(self, party: str, run: Period, entries: list[Entry[Any]]) -> dict[str, Obligation]:
        return {
            zone: Obligation(
                self._net_of_prd(party, zone, self.book.number(fact[-1], "ucap_mw"), run),
                self.book.stated(fact, "internal_mw") or ZERO,
            )
            for zone, fact in sorted(_facts(entries).items())
        }

    def _net_of_prd(self, party: str, zone: str, mw: Fraction, run: Period) -> Fraction | None:
        if prd_mw := self.prd.committed_mw(Provider(party, zone, frr=True), run.start):
            if (fpr := self.prd.fpr(run)) is None:
                return None
            mw = greatest(ZERO, mw - prd_mw * fpr)
        return named("net FRR obligation", mw, "M18 11.7.1", (party, zone))

    def _election(self, _: Period, entries: list[Entry[Any]]) -> Fraction:
        """Ours: one obligation that says `financial` elects it for the whole party."""
        for fact in _facts(entries).values():
            if (entry := latest(fact, "assessment")) and entry.event.assessment == "financial":
                return given("financial election", ONE, entry) if self.book.traced else ONE
        return ZERO


def _facts(entries: list[Entry[Any]]) -> dict[str, list[Entry[Any]]]:
    return grouped(entries, lambda entry: entry.event.zone)
