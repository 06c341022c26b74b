"""A dispute's evidence as one page."""

from operator import attrgetter

from events.clock import EASTERN
from ledger.disputes.evidence import Evidence, Source
from ledger.disputes.listing import day_of
from ledger.disputes.wording import claim_in_words, item_in_words, month_in_words, seal_of
from ledger.pages.rendering import render_page
from ledger.queries.invoices.matching import cents_of
from ledger.queries.invoices.wording import in_dollars
from ledger.reports import tree
from ledger.reports.cells import figure, money
from projections.core import steps
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.items import ITEMS

_EVENTS_CITED = 3  # under one step
_MOST_SOURCES = 1000


def page_of(evidence: Evidence, *, notes: bool = True) -> str:
    dispute = evidence.dispute
    drawn = [tree.fitting_steps(working.result) for working in evidence.workings]
    return render_page(
        "ledger.disputes",
        "evidence.html.jinja",
        ["evidence.css"],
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
        steps_by_parent=[grouped(each, attrgetter("parent")) for each in drawn],
        sources=_sources_shown(evidence, drawn),
        EVENTS_CITED=_EVENTS_CITED,
        step_value=_step_value,
        figure=figure,
        eastern=lambda moment: f"{moment.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}",
        cents_of=cents_of,
        day_of=day_of,
        dollars=in_dollars,
    )


def _sources_shown(evidence: Evidence, drawn: list[list[steps.Step]]) -> list[Source]:
    """A share of a pot rests on the whole market, so a page has only the rows that it cites."""
    if len(evidence.sources) <= _MOST_SOURCES:
        return evidence.sources
    cited = {entry.seq for each in drawn for step in each for entry in step.entries[:_EVENTS_CITED]}
    return [source for source in evidence.sources if source.entry.seq in cited]


def _step_value(step: steps.Step) -> str:
    return f"{money(to_cents(step.value)):,}" if tree.is_money(step) else steps.figure(step.value)
