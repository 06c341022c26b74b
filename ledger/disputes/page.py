"""A dispute's evidence as one page."""

from operator import attrgetter

from events.clock import EASTERN
from ledger.disputes.evidence import Evidence
from ledger.disputes.listing import day_of
from ledger.disputes.wording import claim_in_words, item_in_words, month_in_words, seal_of
from ledger.pack.rendering import render_page
from ledger.queries.invoices.matching import cents_of
from ledger.queries.invoices.wording import in_dollars
from ledger.reports import tree
from ledger.reports.cells import figure, money
from projections.core import steps
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.items import ITEMS


def page_of(evidence: Evidence, *, notes: bool = True) -> str:
    dispute = evidence.dispute
    return render_page(
        "evidence.html.jinja",
        ["pack.css", "evidence.css"],
        e=evidence,
        dispute=dispute,
        key=dispute.key,
        item=ITEMS.get(dispute.key.item),
        item_words=item_in_words(dispute.key.item),
        month=month_in_words(dispute.key.month),
        claim=claim_in_words(evidence),
        seal=seal_of(evidence),
        remarks=dispute.remarks if notes else [],
        tree=tree,
        steps_by_parent=lambda result: grouped(tree.fitting_steps(result), attrgetter("parent")),
        step_value=_step_value,
        figure=figure,
        eastern=lambda moment: f"{moment.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}",
        cents_of=cents_of,
        day_of=day_of,
        dollars=in_dollars,
    )


def _step_value(step: steps.Step) -> str:
    return f"{money(to_cents(step.value)):,}" if tree.is_money(step) else steps.figure(step.value)
