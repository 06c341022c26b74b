"""What a replay says of invoices."""

from collections.abc import Iterator

from events.calendar import DeliveryYear, Period
from events.wording import counted, first_names
from ledger.queries.invoices.billed import Bills
from ledger.queries.invoices.matching import (
    Pair,
    differing,
    invoice_lines,
    net_difference,
    pairs_of,
)
from ledger.queries.invoices.wording import in_dollars
from ledger.queries.question import LedgerView
from projections.audit import Audit

_DIFFERENCES_SHOWN = 3


def replayed_pairs(view: LedgerView, window: Period, audit: Audit) -> list[Pair]:
    """The lines of `compare` for the window's whole months."""
    if view.question.resource or view.question.zone:
        return []  # an invoice names neither
    months = [month for month in window.months() if window.overlap(month.period) == month.period]
    settled = {month: audit.totals.by_month.get(month, {}) for month in months}
    year = DeliveryYear.of(window.start)
    following = DeliveryYear(year.start_year + 1)
    if window == year.period and following not in view.years:
        months += following.period.months()  # no other replay would check what they bill of this
    invoiced = {key: x for key, x in invoice_lines(view, None).items() if key.month in months}
    if not invoiced:
        return []
    pairs = pairs_of(Bills(view, (key.month for key in invoiced), settled), invoiced)
    return [pair for pair in pairs if pair.key.month in settled or pair.computed is not None]


def invoice_summary(pairs: list[Pair]) -> str:
    matched = [pair for pair in pairs if pair.is_matched]
    text = f"{counted(len(matched), 'line')} checked, no difference"
    if found := differing(pairs):
        text = f"{len(found):,} of {len(matched):,} lines differ: {net_difference(found)}"
    return text + (
        f"; {len(pairs) - len(matched):,} unmatched" if len(matched) < len(pairs) else ""
    )


def invoice_warnings(pairs: list[Pair]) -> Iterator[str]:
    """A wrong invoice is no fault of the ledger's, so these are not findings."""
    if found := differing(pairs):
        largest = sorted(found, key=lambda pair: -abs(pair.difference))
        texts = [f"{pair.key} by {in_dollars(pair.difference)}" for pair in largest]
        yield (
            f"invoices differ from the ledger: {first_names(texts, _DIFFERENCES_SHOWN)}; "
            "`compare` gives a hint for each"
        )
