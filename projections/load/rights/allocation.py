"""Shares an LDA's imports among QTUs, the holders of rights, and load (M18 6.2, 6.3)."""

from collections.abc import Sequence
from typing import NamedTuple

from projections.core.working import ZERO, Fraction, greatest, least, named, total
from projections.load.areas import LoadArea
from projections.load.rights.holders import Right


class PaidRight(NamedTuple):
    party: str
    lda: str
    mw: Fraction
    adder: Fraction


class LoadCtrs(NamedTuple):
    """What is left for the load inside one LDA."""

    lda: str
    mw: Fraction
    obligation_mw: Fraction


def allocate(
    area: LoadArea, held: Sequence[Right], obligation_mw: Fraction
) -> tuple[LoadCtrs, list[PaidRight]]:
    """The CTR MW left for load, and the rights that come before it."""
    lda = area.lda
    rights = [(right, area.equivalent_mw(right.lda, right.mw)) for right in held]
    paid = [(right, mw) for right, mw in rights if right.grandfathered]
    left_mw = obligation_mw - area.net_mw - total(mw for _, mw in paid) - area.qtu_mw
    # A right counts as negative MW where its own area's adder is negative.
    incremental = [(right, mw) for right, mw in rights if not right.grandfathered and mw >= 0]
    if area.adder >= 0 and (granted_mw := total(mw for _, mw in incremental)) > 0:
        left_mw = named("CTR MW before ICTRs", left_mw, "M18 6.2", lda)
        honoured_mw = named("ICTR MW", least(granted_mw, greatest(ZERO, left_mw)), "M18 6.2", lda)
        left_mw -= honoured_mw  # even with no adder to pay them, as in PJM's workbooks
        if area.adder:
            paid += [(right, mw * honoured_mw / granted_mw) for right, mw in incremental]
    ctr_mw = left_mw if area.posted_ctr_mw is None else area.posted_ctr_mw
    return (
        LoadCtrs(lda, named("load's CTR MW", ctr_mw, "M18 6.2", lda), obligation_mw),
        [PaidRight(right.party, right.lda, mw, area.adder) for right, mw in paid],
    )


def zonal_ctr_mw(zone: str, obligation_mw: Fraction, ldas: Sequence[LoadCtrs]) -> Fraction:
    """The greatest of a zone's shares of the LDAs that it is inside, with an adder or not."""
    shares = [
        named("zone's CTR MW", each.mw * obligation_mw / each.obligation_mw, "M18 6.3", each.lda)
        for each in ldas
    ]
    return named("zonal CTR MW", greatest(ZERO, *shares), "M18 5.9.3", zone)


def settlement_rate(zone: str, value: Fraction, ctr_mw: Fraction) -> Fraction:
    """What each of a zone's CTR MW earns, of their whole `value` in $/day."""
    return named("CTR settlement rate", value / ctr_mw if ctr_mw else ZERO, "M18 5.9.3", zone)
