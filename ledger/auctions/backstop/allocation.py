"""Each electric distribution company's share of the backstop's MW and cost."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import frozen

from events.calendar import DeliveryYear
from events.kinds import Mw, Name, Year
from events.problems import quoted
from ledger.auctions.backstop.selection import Selection, YearTotal
from ledger.errors import InputError, LedgerError
from ledger.sourced import Sourced
from projections.core.exact import Fraction, share, to_cents


@frozen(kw_only=True)
class EdcRow:
    edc: Name
    mw: Mw  # its part of the target
    delivery_year: Year | None = None  # None: every year that has no row of its own
    zone: Name | None = None
    lda: Name | None = None

    @property
    def key(self) -> tuple[str, str]:
        return self.edc, self.zone or self.edc


class Share(NamedTuple):
    year: DeliveryYear
    edc: EdcRow
    ratio: Fraction
    mw: Fraction
    cost_cents: int  # a day


def allocate(selection: Selection, rows: Sequence[Sourced[EdcRow]]) -> list[Share]:
    """For each year in which anything cleared."""
    given: dict[tuple[tuple[str, str], DeliveryYear | None], EdcRow] = {}
    problems = []
    for row in rows:
        key = (row.record.key, row.record.delivery_year)
        if key in given:
            problems.append(
                row.problem("edc", f"{quoted(row.record.edc)} is given twice; keep one")
            )
        given[key] = row.record
    if problems:
        raise InputError(problems)
    keys = sorted({key for key, _ in given})
    shares = []
    for year, total in selection.totals.items():
        edcs = (given.get((key, year)) or given.get((key, None)) for key in keys)
        if total.mw:
            shares += _shares(year, total, [edc for edc in edcs if edc])
    return shares


def _shares(year: DeliveryYear, total: YearTotal, edcs: Sequence[EdcRow]) -> list[Share]:
    weights = [Fraction(edc.mw) for edc in edcs]
    tenths, cents = share(int(total.mw * 10), weights), share(to_cents(total.cost), weights)
    if tenths is None or cents is None:
        raise LedgerError(f"no EDC has any MW in {year}, so its cost cannot be shared; add a row")
    whole = sum(weights)
    return [
        Share(year, edc, weight / whole, Fraction(mw, 10), cost)
        for edc, weight, mw, cost in zip(edcs, weights, tenths, cents, strict=True)
    ]
