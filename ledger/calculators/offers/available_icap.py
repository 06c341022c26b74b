"""A generator's available ICAP from auction to auction, and the limit on its offer's EFORd."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from attrs import define, field, frozen

from events.kinds import Eford, Mw, Name
from ledger.auctions.inputs.words import AUCTION
from ledger.calculators.sheet import MW, RATIO, Sheet, given_if_any
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from projections.core.exact import rounded
from projections.core.facts import grouped
from projections.core.working import ZERO, Fraction, given, greatest, total

AUCTIONS = ("BRA", "IA1", "IA2", "IA3")

_SOURCE = "Supplement"
# In the others, the EFORd may still change, so the position is a range.
_ONE_POSITION = ("BRA", "IA3")
_BRA_EFORDS = {
    "eford_1yr": "BRA 1-year EFORd",
    "eford_5yr": "BRA 5-year EFORd",
    "offer_eford": "BRA offer EFORd",
}


@frozen(kw_only=True)
class AuctionRow:
    resource: Name | None = None
    auction: Annotated[str, AUCTION]
    icap_mw: Mw
    frr_mw: Mw | None = None
    eford: Eford | None = None
    eford_1yr: Eford | None = None
    eford_5yr: Eford | None = None
    offer_icap_mw: Mw | None = None
    offer_eford: Eford | None = None
    cleared_mw: Mw | None = None


@define
class _History:
    """What a resource's earlier auctions left behind."""

    bra: AuctionRow
    cleared_mw: list[Fraction] = field(factory=list)
    unoffered_mw: list[Fraction] = field(factory=list)


def available_icap(rows: Sequence[Sourced[AuctionRow]]) -> Sheet:
    in_order = sorted(rows, key=lambda row: AUCTIONS.index(row.record.auction))
    resources = grouped(in_order, lambda row: row.record.resource)
    if problems := [problem for own in resources.values() for problem in _problems(own)]:
        raise InputError(problems)
    sheet = Sheet("Available ICAP")
    for resource, own in resources.items():
        history = _History(own[0].record)
        for record in (row.record for row in own):
            sheet.subject = f"{resource}, {record.auction}" if resource else record.auction
            minimum, maximum = _positions(sheet, record, history)
            _offer(sheet, record, history, minimum, maximum)
    return sheet


def offer_eford(
    sheet: Sheet,
    eford_1yr: Fraction,
    eford_5yr: Fraction,
    offered: Fraction | None,
) -> None:
    limit = sheet.show("EFORd limit", greatest(eford_1yr, eford_5yr), RATIO, _SOURCE)
    if offered is not None:
        sheet.check("EFORd over the limit", greatest(ZERO, offered - limit), RATIO, _SOURCE)


def _positions(sheet: Sheet, row: AuctionRow, history: _History) -> tuple[Fraction, Fraction]:
    free: Fraction = given("ICAP owned", row.icap_mw)
    if row.frr_mw:
        free -= given("FRR", row.frr_mw)
    if any(history.unoffered_mw):
        free -= given("earlier unoffered", total(history.unoffered_mw))
    cleared = given("UCAP cleared", total(history.cleared_mw))

    def position(name: str, value: Fraction) -> Fraction:
        return sheet.show(f"{name} available ICAP", rounded(value, 1), MW, _SOURCE)

    if row.auction == "BRA" or row.eford is None:
        current = position("current", free)
    else:
        current = position("current", free - cleared / (1 - given("EFORd", row.eford)))
    if row.auction in _ONE_POSITION:
        return (
            sheet.show("minimum available ICAP", current, MW, _SOURCE),
            sheet.show("maximum available ICAP", current, MW, _SOURCE),
        )
    efords = (given_if_any(name, getattr(history.bra, key)) for key, name in _BRA_EFORDS.items())
    worst = greatest(*(each for each in efords if each is not None))
    return position("minimum", free - cleared / (1 - worst)), position("maximum", free - cleared)


def _offer(
    sheet: Sheet, row: AuctionRow, history: _History, minimum: Fraction, maximum: Fraction
) -> None:
    eford = given_if_any("offer EFORd", row.offer_eford)
    if row.eford_1yr is not None and row.eford_5yr is not None:
        efords = given("1-year EFORd", row.eford_1yr), given("5-year EFORd", row.eford_5yr)
        offer_eford(sheet, *efords, eford)
    if row.offer_icap_mw is None:
        return
    offered = given("ICAP offered", row.offer_icap_mw)
    excess = greatest(ZERO, offered - greatest(ZERO, maximum))
    sheet.check("offered over the maximum", excess, MW, _SOURCE)
    if eford is not None:
        sheet.show("UCAP offered", rounded(offered * (1 - eford), 1), MW, _SOURCE)
    unoffered = sheet.show("unoffered ICAP", greatest(ZERO, minimum - offered), MW, _SOURCE)
    history.unoffered_mw.append(unoffered)
    if unoffered:
        sheet.warnings.append(
            f"{sheet.subject}: the offer is below the minimum available ICAP, "
            "which breaks the must-offer rule unless PJM granted an exception"
        )
    if row.cleared_mw is not None:
        history.cleared_mw.append(given(f"{row.auction} cleared", row.cleared_mw))
        sheet.show("total UCAP cleared", total(history.cleared_mw), MW, _SOURCE)


def _problems(rows: Sequence[Sourced[AuctionRow]]) -> Iterator[Problem]:
    """Of one resource's rows, which are in the order of the auctions."""
    auctions = [row.record.auction for row in rows]
    if auctions[0] != "BRA":
        yield rows[0].problem(
            "auction", f"{auctions[0]} needs a row for the BRA before it; add one"
        )
    for index, row in enumerate(rows):
        record, later = row.record, auctions[index + 1 :]
        if record.auction in auctions[:index]:
            fix = "keep one row, or tell the resources apart with a resource column"
            yield row.problem("auction", f"{record.auction} is given twice; {fix}")
        for column, why in _needed(record, later).items():
            if getattr(record, column) is None:
                yield row.problem(column, f"is missing; {why}")
        if (record.frr_mw or 0) > record.icap_mw:
            yield row.problem("frr_mw", "is more than the ICAP owned; check both")
        if record.offer_icap_mw is not None and (record.cleared_mw or 0) > record.offer_icap_mw:
            yield row.problem("cleared_mw", "is more than the ICAP offered; check both")


def _needed(row: AuctionRow, later: Sequence[str]) -> dict[str, str]:
    needs = {}
    if row.auction != "BRA":
        needs["eford"] = "an incremental auction needs the EFORd in effect"
    elif any(auction not in _ONE_POSITION for auction in later):
        columns = list(_BRA_EFORDS)[: None if row.offer_icap_mw else -1]
        needs |= dict.fromkeys(columns, "the minimum in IA1 and IA2 depends on it")
    if row.offer_icap_mw != 0 and later:
        needs["cleared_mw"] = "later auctions depend on it; give 0 for none"
    if later or row.cleared_mw is not None:
        needs["offer_icap_mw"] = "the unoffered ICAP depends on it; give 0 for none"
    return needs
