"""Transfers and replacements that do not fit what a party holds."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from events.base import Entry
from events.calendar import Period
from projections.core.findings import NOTE, Findings
from projections.core.steps import figure
from projections.core.working import Fraction


class Violation(NamedTuple):
    text: str  # the same on every day that the violation lasts
    detail: str
    culprits: Sequence[Entry[Any]]
    field: str = "mw"
    refusable: bool = True  # a new culprit is refused; otherwise it is warned of
    kind: str = "holding"
    is_overdraft: bool = False


def below_zero(party: str, what: str, mw: Fraction, culprits: Sequence[Entry[Any]]) -> Violation:
    text = f"{party}'s {what} would be below zero"
    return Violation(text, f"short by {figure(mw)} MW", culprits, is_overdraft=True)


def outside_lda(entry: Entry[Any], source_lda: str, replaced_lda: str) -> Violation:
    text = (
        f"{entry.event.resource} in {replaced_lda} is replaced with capacity from {source_lda}, "
        "outside its LDA, which PJM allows only within spare import capability"
    )
    return Violation(text, "", [entry], refusable=False, kind=NOTE)


def report(violations: Sequence[Violation], period: Period, findings: Findings) -> None:
    for violation in violations:
        counted = ", and counts as zero" if violation.is_overdraft else ""
        findings.add(violation.kind, violation.text + counted, period, violation.detail)
