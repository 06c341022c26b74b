"""Whether sellers offered what they had to, and no more than they had (CP deck)."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from attrs import frozen

from events.kinds import Flag, Mw, Name, Price, Signed, choice
from events.problems import quoted
from ledger.calculators.sheet import MW, PRICE, Sheet
from ledger.errors import InputError, Problem
from ledger.sourced import Sourced
from projections.core.working import ZERO, Fraction, given, greatest

_SOURCE = "CP deck"
_MUST_OFFER = ("generation", "intermittent", "storage")
_VOLUNTARY = ("planned", "external", "demand", "efficiency", "qtu")
KINDS = (*_MUST_OFFER, *_VOLUNTARY)


@frozen(kw_only=True)
class OfferedResource:
    resource: Name
    kind: Annotated[str, choice(*KINDS)]
    available_mw: Signed
    max_available_mw: Signed | None = None
    offered_mw: Mw
    cp_mw: Mw
    cp_eligible_mw: Mw | None = None
    exception: Annotated[str, choice("none", "cp", "all")] = "none"
    cp_price: Price | None = None
    net_cone: Price | None = None
    coupled: Flag = False


def check_offers(rows: Sequence[Sourced[OfferedResource]]) -> Sheet:
    if problems := list(_problems(rows)):
        raise InputError(problems)
    sheet = Sheet("Must-offer checks")
    for row in rows:
        sheet.subject = row.record.resource
        _check(sheet, row.record)
    return sheet


def _check(sheet: Sheet, row: OfferedResource) -> None:
    def check(name: str, over: Fraction, unit: str = MW) -> None:
        sheet.check(name, greatest(ZERO, over), unit, _SOURCE)

    available, offered = given("available", row.available_mw), given("offered", row.offered_mw)
    as_cp = given("offered as CP", row.cp_mw)
    must = row.kind in _MUST_OFFER and row.exception != "all"
    must_as_cp = row.kind == "generation" and row.exception == "none"
    if must:
        check("short of the must-offer", available - offered)
    if must_as_cp:
        check("short of the CP must-offer", available - as_cp)
    most = available if row.max_available_mw is None else given("maximum", row.max_available_mw)
    check("offered over the maximum", offered - greatest(ZERO, most))
    if row.cp_eligible_mw is not None:
        check("CP over the eligible MW", as_cp - given("CP-eligible", row.cp_eligible_mw))
    if must_as_cp and not row.coupled and row.cp_price is not None and row.net_cone is not None:
        over = given("CP price", row.cp_price) - given("Net CONE", row.net_cone)
        check("uncoupled price over Net CONE", over, PRICE)


def _problems(rows: Sequence[Sourced[OfferedResource]]) -> Iterator[Problem]:
    seen: set[str] = set()
    for row in rows:
        record, name = row.record, quoted(row.record.resource)
        if record.resource in seen:
            yield row.problem("resource", f"{name} is given twice; add up its segments in one row")
        seen.add(record.resource)
        if record.cp_mw > record.offered_mw:
            yield row.problem("cp_mw", f"is more than {name} offered in all; check offered_mw")
        if record.max_available_mw is not None and record.max_available_mw < record.available_mw:
            yield row.problem("max_available_mw", f"is below available_mw for {name}; swap them")
        if record.cp_price is not None and record.net_cone is None:
            yield row.problem("net_cone", f"is missing; the CP price of {name} is held against it")
