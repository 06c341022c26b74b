"""The MW cleared in a zone, on which the credit for an export through it rests (M18 9.3.6)."""

from datetime import date
from typing import Any

from events.base import Entry
from events.calendar import Period
from projections.book import Zone
from projections.core.timeline import Timeline, season_changes
from projections.core.working import Fraction, named, total
from projections.supply.positions import Positions


class ZonalSupply:
    """The resources registered with the zone, without QTUs."""

    def __init__(self, positions: Positions, zone: Zone) -> None:
        self._positions, self._zone, book = positions, zone.name, positions.book
        awarded = [r for r in map(book.resource, positions.awards.by_resource) if r.kind != "qtu"]
        self._names = [resource.name for resource in awarded if resource.zone == zone.name]
        # They may lie in the zone, but their registrations do not say.
        self.unplaced = [
            each.name for each in awarded if not each.zone and each.lda in (zone.lda, zone.sub_lda)
        ]
        inside = set(self._names)
        sales = [
            entry
            for entry in positions.transfers
            if entry.event.kind == "cleared" and entry.event.resource in inside
        ]
        self._cleared = Timeline(book.period, sales, self._total, season_changes(book.year))

    def cleared_mw(self, day: date) -> Fraction:
        return self._cleared.on(day)

    def _total(self, run: Period, _: list[Entry[Any]]) -> Fraction:
        states = (self._positions.of(name).on(run.start) for name in self._names)
        mws = [position.cleared_mw for state in states for position in state.positions.values()]
        return named("MW cleared in the zone", total(mws), "M18 9.3.6", self._zone)
