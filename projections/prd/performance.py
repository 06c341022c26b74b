"""What PRD owes in an emergency, and the MW behind its stop-loss (M18 3A.6.2A, 8.4A).

`performance/columns/prd.py` nets a party's zones, which are then settled as resources are.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from events.base import Entry
from events.calendar import Period
from events.performance import PaiRecorded
from projections.book import Book
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, given, greatest, named
from projections.frr.obligations import FrrObligations
from projections.prd.commitments import Provider, provider_of

SOURCE = "M18 3A.6.2A"


class Measured(NamedTuple):
    actual_mw: Fraction = ZERO
    unmeasured_mw: Fraction = ZERO


def measured_in(book: Book, fact: Sequence[Entry[PaiRecorded]]) -> dict[Provider, Measured]:
    """An interval's readings. A later one replaces only the fields that it gives."""
    figures: dict[Provider, dict[str, Fraction]] = {}
    for entry in fact:
        for reading in entry.event.prd or ():
            own = figures.setdefault(provider := provider_of(reading), {})
            for field in Measured._fields:
                if (mw := getattr(reading, field)) is not None:
                    own[field] = _cited(field, mw, entry, provider) if book.traced else Fraction(mw)
    return {provider: Measured(**own) for provider, own in figures.items()}


def _cited(field: str, mw: Decimal, entry: Entry[PaiRecorded], provider: Provider) -> Fraction:
    reading = given(field, mw, entry)
    reading.subject = str(provider)
    return reading


def expected_mw(committed_mw: Fraction, measured: Measured) -> Fraction:
    """Neither the balancing ratio nor the FPR applies."""
    return greatest(ZERO, committed_mw - measured.unmeasured_mw)


def most_committed_mw(frr: FrrObligations, party: str, zone: str, until: date) -> Fraction:
    """The nominal MW that could be charged, on their highest day since June 1."""
    prd, seen = frr.prd, dict[Fraction, None]()
    for run in split(Period(prd.book.period.start, until), frr.changes(party)):
        mw = prd.committed_mw(Provider(party, zone), run.start)
        if financial := frr.financial(party, run.start):
            mw += financial * prd.committed_mw(Provider(party, zone, frr=True), run.start)
        seen[mw] = None
    most_mw = greatest(*seen) if len(seen) > 1 else next(iter(seen))
    return named("most PRD MW committed", most_mw, "M18 8.4A", (party, zone))
