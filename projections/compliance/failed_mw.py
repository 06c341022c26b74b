"""A party's RPM and FRR MW on a resource, and what they cost when they fail a test."""

from collections.abc import Iterator
from typing import NamedTuple

from events.calendar import Period
from projections.core.working import ZERO, Fraction, greatest, named
from projections.lines import Line, Run, if_priced, summed
from projections.supply.positions import ResourceState
from projections.terms import Terms, frr_cover, rpm_cover


class Ucap(NamedTuple):
    rpm_mw: Fraction
    frr_mw: Fraction

    @property
    def mw(self) -> Fraction:
        return self.rpm_mw + self.frr_mw

    def times(self, share: Fraction) -> "Ucap":
        return Ucap(*(mw * share if mw else ZERO for mw in self))

    def less(self, other: "Ucap") -> "Ucap":
        pairs = zip(self, other, strict=True)
        return Ucap(*(greatest(ZERO, mw - off) if off else mw for mw, off in pairs))

    def called(self, name: str, source: str, of: object) -> "Ucap":
        return Ucap(
            named(f"RPM {name}", self.rpm_mw, source, of),
            named(f"FRR {name}", self.frr_mw, source, of),
        )


def cover_by_party(resource: str, state: ResourceState) -> dict[str, Ucap]:
    """Of the parties that have any."""
    covers = {
        party: Ucap(rpm_cover(resource, position), frr_cover(resource, position, state.factor))
        for party, position in state.positions.items()
    }
    return {party: cover for party, cover in covers.items() if any(cover)}


def charged(
    terms: Terms, item: str, resource: str, party: str, period: Period, failed: Ucap
) -> Iterator[Run]:
    """RPM MW at the RPM rate, and FRR MW at the FRR rate (M18 9.1.5, 9.1.5A)."""
    for run in terms.steady(period, party):
        parts = []
        if failed.rpm_mw:
            parts.append((failed.rpm_mw, terms.rpm_rate(resource, party, run)))
        if failed.frr_mw:
            lda = terms.frr_lda(resource, party, run.start)
            parts.append((failed.frr_mw, terms.frr_rate(lda, run)))
        if (priced := if_priced(parts)) is not None:
            yield run, summed(Line(party, resource=resource), item, priced or [(failed.mw, ZERO)])
