"""Renders index.html."""

from base64 import b64encode
from collections.abc import Sequence
from decimal import Decimal
from hashlib import sha256
from importlib.resources import files
from itertools import chain
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ledger.pack import charts
from ledger.pack.drill import drill_data
from ledger.pack.facts import YearFacts
from ledger.pack.manifest import MANIFEST, SUMS
from ledger.pack.tables import TABLES
from ledger.queries.question import described
from ledger.reports.cells import money
from ledger.store import Head
from ledger.terminal import printable
from projections.core.facts import grouped
from projections.core.findings import PASSING, count_failing, gravity

FINDINGS_SHOWN = 100  # of each kind


def render(
    title: str, summary: Sequence[tuple[str, str]], years: Sequence[YearFacts], head: Head
) -> str:
    style, script = _asset("pack.css"), _asset("pack.js")
    findings = [finding for facts in years for finding in facts.findings]
    question = years[0].question
    template = _environment().get_template("index.html.jinja")
    return template.render(
        title=title,
        summary=summary,
        filtered=any((question.party, question.resource, question.zone)),
        years=[_year(facts) for facts in years],
        findings=sorted(grouped(findings, lambda f: f.kind).items(), key=lambda f: gravity(f[0])),
        finding_count=count_failing(findings),
        data=drill_data(years, head),
        tables=TABLES,
        style=style,
        script=script,
        # The browser itself refuses any request, and any script but this one.
        policy=f"default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; "
        f"style-src {_source(style)}; script-src {_source(script)}",
    )


def _year(facts: YearFacts) -> dict[str, Any]:
    return {
        "name": described(facts.window),
        "anchor": f"year-{facts.year.start_year}",
        "is_market": facts.is_market,
        "day_count": facts.window.day_count,
        "party_count": len({key[0] for amounts in facts.amounts.values() for key in amounts}),
        "resource_count": len({run.resource for run in facts.positions}),
        "pools": _pools(facts),
        "capacity": charts.capacity_chart(facts),
        "money": charts.money_chart(facts),
        "prices": charts.price_chart(facts),
        "stop_loss": charts.stop_loss_chart(facts),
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


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("ledger.pack", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(money=_money, number=_number, printable=printable)
    environment.globals.update(
        FINDINGS_SHOWN=FINDINGS_SHOWN, MANIFEST=MANIFEST, PASSING=PASSING, SUMS=SUMS
    )
    return environment


def _money(cents: int) -> str:
    return _number(money(cents), 2)


def _number(value: Decimal | int, places: int | None = None) -> str:
    return format(Decimal(value), ",f" if places is None else f",.{places}f")


def _asset(name: str) -> Markup:
    return Markup((files("ledger.pack") / "assets" / name).read_text(encoding="utf-8"))


def _source(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
