"""The checks on a batch, in order. One that an earlier problem could mislead is left out."""

import re
from collections.abc import Sequence

from events.billing import InvoiceReceived, MonthClosed
from events.calendar import Period
from events.codec import EVENT_TYPES, WRITTEN_BY
from events.compliance.frr import FrrInsufficiencySet, FrrObligationSet
from events.compliance.prd import PrdRegistered, PrdTested
from events.compliance.testing import CapabilityTested, DemandTested, OperationalTestFailed
from events.definitions import DEFINITIONS
from events.load import (
    CreditPosted,
    CtrPosted,
    DailyScalingPosted,
    ExportReserved,
    ObligationSet,
    RatePosted,
    ZonalPricePosted,
)
from events.performance import PaiRecorded
from events.records import fields_of
from ledger.admission.corrections import check_corrections
from ledger.admission.intervals import check_intervals
from ledger.admission.names import check_names, check_reliance
from ledger.admission.products import check_products
from ledger.admission.review import Review, span_of
from ledger.admission.structure import check_aggregates, check_trees
from ledger.admission.testing import check_tested_kinds
from ledger.errors import Problem

_MOVE_NO_HOLDING = {
    *(ObligationSet, ZonalPricePosted, CtrPosted, ExportReserved, CreditPosted, RatePosted),
    *(DailyScalingPosted, InvoiceReceived, MonthClosed, PaiRecorded),
    *(CapabilityTested, OperationalTestFailed, DemandTested),
    *(FrrObligationSet, FrrInsufficiencySet, PrdRegistered, PrdTested),
}


def run_checks(review: Review, unread: Sequence[Problem], *, closing: bool) -> None:
    """`unread` holds the problems of rows that never became events."""
    for cls, command in () if closing else WRITTEN_BY.items():
        message = f"{cls.TYPE} is not taken from feeds; run `capledger {command}`"
        for entry in review.new_of(cls):
            review.refuse(entry, "type", message)
    check_corrections(review, whole_batch=not unread)
    if _may_hide_definitions(unread):
        return
    check_names(review)
    check_intervals(review)
    if unread:
        return
    check_trees(review)
    check_aggregates(review)
    check_products(review)
    check_tested_kinds(review)
    check_reliance(review)
    if review.refused_types <= _MOVE_NO_HOLDING and review.new_by_type.keys() - _MOVE_NO_HOLDING:
        _check_holdings(review)


def _may_hide_definitions(unread: Sequence[Problem]) -> bool:
    """False if each bad row is at fault in a field that no definition has."""
    telling = {field for cls in EVENT_TYPES.values() for field in fields_of(cls)}
    telling -= {field for cls in DEFINITIONS for field in fields_of(cls)}
    # A message that speaks of a field says that the row's type has no such one.
    cleared = {
        problem[:2]
        for problem in unread
        if (_outer_field(problem) in telling and "field" not in problem.message)
        or "duplicate reading" in problem.message
    }
    return any(problem.row is None or problem[:2] not in cleared for problem in unread)


def _outer_field(problem: Problem) -> str:
    """`performance`, for `performance[2].actual_mw`."""
    return re.split(r"[.\[]", problem.field or "")[0]


def _check_holdings(review: Review) -> None:
    # Imported late, as it brings most of the settlement rules.
    from projections.supply.trade_checks import check_holdings, resources_at_stake

    in_force = review.in_force
    if resources := resources_at_stake(review.new):
        days = span_of(entry.event for entry in review.new)
        years = [year.period for year in in_force.years() if year.period.overlap(days)] or [days]
        span = Period(years[0].start, years[-1].end)
        in_force = review.over(review.stored.about(resources, span)).in_force
    for verdict in check_holdings(in_force, review.new):
        tell = review.refuse if verdict.refused else review.warn
        tell(verdict.entry, verdict.field, verdict.message)
