"""Renders index.html."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from ledger.pack.drill import drill_data
from ledger.pack.facts import YearFacts, summed_runs
from ledger.pack.manifest import MANIFEST, SUMS
from ledger.pack.tables import TABLES
from ledger.pages import charts
from ledger.pages.rendering import render_page
from ledger.queries.invoices.matching import differing
from ledger.queries.question import described
from ledger.store import Head
from projections.core.facts import grouped
from projections.core.findings import PASSING, count_failing, gravity

FINDINGS_SHOWN = 100  # of each kind


def render(
    title: str, summary: Sequence[tuple[str, str]], years: Sequence[YearFacts], head: Head
) -> str:
    invoices = [pair for facts in years for pair in facts.invoices]
    findings = [finding for facts in years for finding in facts.findings]
    question = years[0].question
    return render_page(
        "ledger.pack",
        "index.html.jinja",
        ["pack.css"],
        "pack.js",
        title=title,
        summary=summary,
        filtered=any((question.party, question.resource, question.zone)),
        years=[_year(facts) for facts in years],
        findings=sorted(grouped(findings, lambda f: f.kind).items(), key=lambda f: gravity(f[0])),
        finding_count=count_failing(findings),
        data=drill_data(years, head),
        tables=TABLES,
        invoices=invoices,
        differing=sorted(differing(invoices), key=lambda pair: -abs(pair.difference)),
        disputes=years[0].disputes,
        FINDINGS_SHOWN=FINDINGS_SHOWN,
        MANIFEST=MANIFEST,
        PASSING=PASSING,
        SUMS=SUMS,
    )


def _year(facts: YearFacts) -> dict[str, Any]:
    runs = summed_runs(facts.positions, facts.window)
    return {
        "name": described(facts.window),
        "anchor": f"year-{facts.year.start_year}",
        "is_market": facts.is_market,
        "day_count": facts.window.day_count,
        "party_count": len({key[0] for amounts in facts.amounts.values() for key in amounts}),
        "resource_count": len({run.resource for run in facts.positions}),
        "pools": _pools(facts),
        "capacity": charts.capacity_chart(runs) if facts.positions else None,
        "money": charts.money_chart(facts.amounts),
        "prices": charts.price_chart(facts.prices),
        "stop_loss": charts.stop_loss_chart(facts.units),
    }


def _pools(facts: YearFacts) -> list[dict[str, Any]]:
    """Those that hold any money."""
    by_pool = grouped(chain(*facts.balances.values()), lambda balance: balance.pool)
    return [
        {
            "name": pool,
            "credits": sum(day.credits for day in days),
            "charges": sum(day.charges for day in days),
            "days_out": sum(day.credits != -day.charges for day in days),
        }
        for pool, days in by_pool.items()
        if any(day.credits or day.charges for day in days)
    ]
