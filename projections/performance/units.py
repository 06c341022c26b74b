"""What is assessed as one: a party's share of a resource, of an aggregate, or its PRD in a zone."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import NamedTuple

from events.calendar import Period
from projections.core.timeline import split
from projections.frr.obligations import FrrObligations
from projections.performance.commitments import Commitments
from projections.prd.commitments import PrdCommitments
from projections.supply.positions import Position, Positions


class Unit(NamedTuple):
    resource: str  # an aggregate goes by its own name
    party: str
    zone: str = ""  # PRD has a zone and no resource

    @property
    def is_prd(self) -> bool:
        return bool(self.zone)


class Units:
    def __init__(self, positions: Positions) -> None:
        self.positions, self.book = positions, positions.book
        self.commitments = Commitments(positions)

    @cached_property
    def prd(self) -> PrdCommitments:
        return PrdCommitments(self.book, self.positions.transfers)

    @cached_property
    def frr(self) -> FrrObligations:
        return FrrObligations(self.prd)

    @cached_property
    def aggregates(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {}
        for name, fact in sorted(self.book.registrations.items()):
            if any(entry.event.aggregate for entry in fact):
                members.setdefault(str(self.book.resource(name).aggregate), []).append(name)
        return members

    def of(self, resource: str, party: str) -> Unit:
        if resource not in self.book.registrations and resource in self.aggregates:
            return Unit(resource, party)
        return Unit(self.book.resource(resource).aggregate or resource, party)

    def members(self, name: str) -> list[str]:
        """An aggregate may be a registered resource too, and hold the award itself."""
        members = self.aggregates.get(name, [])
        own = name in self.book.registrations or not members
        return [name, *members] if own and name not in members else members

    def ldas(self, name: str) -> set[str]:
        return {self.book.resource(member).lda for member in self.members(name)}

    def spanning_ldas(self) -> set[str]:
        """The aggregates whose members lie in more than one."""
        return {name for name in self.aggregates if len(self.ldas(name)) > 1}

    def lda(self, name: str) -> str:
        """The smallest that holds every member (M18 4.9)."""
        first, *others = map(self.book.chain, sorted(self.ldas(name)))
        return next(lda for lda in first if all(lda in chain for chain in others))

    def on(self, unit: Unit, day: date) -> list[tuple[str, Position]]:
        return [
            (member, position)
            for member in self.members(unit.resource)
            if (position := self.positions.on(member, unit.party, day))
        ]

    def runs(
        self, unit: Unit, window: Period, breaks: Iterable[date] = ()
    ) -> Iterator[tuple[Period, list[tuple[str, Position]]]]:
        changes = [
            day for name in self.members(unit.resource) for day in self.commitments.changes(name)
        ]
        runs = split(window, [*changes, *breaks])
        return ((period, self.on(unit, period.start)) for period in runs)
