"""The MW and rates that the charges for tests, FRR and PRD have in common."""

from datetime import date
from functools import cached_property

from events.base import Entry
from events.calendar import Period
from events.compliance.frr import FrrObligationSet
from projections import formulas
from projections.core.facts import grouped
from projections.core.timeline import changes_of, split
from projections.core.working import ZERO, Fraction, greatest, least, named
from projections.parameters import FRR_RATE_MULTIPLE
from projections.supply.lda_warcp import LdaWarcp
from projections.supply.positions import Position, Positions


def rpm_cover(resource: str, position: Position) -> Fraction:
    """Committed UCAP that is not deficient, as deficient MW have paid already."""
    mw = greatest(ZERO, position.committed_mw - position.deficiency_mw)
    return named("RPM cover", mw, "M18 8.5.2", (resource, position.party))


def frr_cover(resource: str, position: Position, factor: Fraction | None) -> Fraction:
    """UCAP held for an FRR plan. A derate takes RPM cover first."""
    if factor is None or not position.frr_mw:
        return ZERO
    mw = least(position.frr_mw, position.icap_mw) * factor
    return named("FRR cover", mw, "M18 8.5.2, 11.4", (resource, position.party))


class Terms:
    """A rate is None where it lacks an input, which has then been reported.

    Each is that of the first day of its run, so cut a period with `steady` first.
    """

    def __init__(self, positions: Positions, lda_warcp: LdaWarcp | None = None) -> None:
        self.positions, self.book = positions, positions.book
        self.lda_warcp = lda_warcp or LdaWarcp(positions.awards)

    @cached_property
    def _frr_obligations(self) -> dict[str, list[Entry[FrrObligationSet]]]:
        return grouped(self.book.entries(FrrObligationSet), lambda entry: entry.event.party)

    def steady(self, period: Period, party: str | None = None) -> list[Period]:
        """The runs in which the LDAs' WARCPs, and a party's FRR zone, stay the same."""
        obligations = self._frr_obligations.get(party, ()) if party else ()
        return split(period, [*self.lda_warcp.changes, *changes_of(obligations, self.book.period)])

    def penalty_rate(self, price: Fraction) -> Fraction:
        return formulas.penalty_rate(price, self.book.rules.deficiency_floor)

    def rpm_rate(self, resource: str, party: str, run: Period) -> Fraction | None:
        position = self.positions.on(resource, party, run.start)
        if position and position.lots:
            warcp = position.warcp
        else:
            warcp = self.lda_warcp.of(self.book.resource(resource).lda, run, resource)
        if warcp is None:
            return None
        return named("RPM rate", self.penalty_rate(warcp), "M18 9.1.3", (resource, party))

    def frr_rate(self, lda: str, run: Period, billed: Period | None = None) -> Fraction | None:
        """`lda` is that of the FRR zone. `billed` are the days that pay it, if not `run`."""
        if (warcp := self.lda_warcp.of(lda, run, "FRR capacity", billed)) is None:
            return None
        return named("FRR rate", FRR_RATE_MULTIPLE * warcp, "M18 9.1.5, 11.8", lda)

    def frr_lda(self, resource: str, party: str, day: date) -> str:
        """That of the zone with the party's largest FRR obligation, else the resource's own."""
        events = (entry.event for entry in self._frr_obligations.get(party, ()))
        by_zone = {each.zone: each.ucap_mw for each in events if each.period.covers(day)}
        zones = sorted(zone for zone, mw in by_zone.items() if mw and zone in self.book.zones)
        if not zones:
            return self.book.resource(resource).lda
        return self.book.zones[max(zones, key=by_zone.__getitem__)].lda
