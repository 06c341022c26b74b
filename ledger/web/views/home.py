"""The home page, which is `status`."""

from typing import Any

from events.calendar import DeliveryYear, Month, Period
from ledger.pages.charts import month_name
from ledger.queries.status import rows as section
from ledger.reports.folding import folded
from ledger.web.address import Address
from ledger.web.answers import Answers
from ledger.web.links import Links, Row
from ledger.web.views.report import asked
from projections.core.facts import grouped


def view(answers: Answers, address: Address) -> dict[str, Any]:
    answer, links, values = asked(answers, address, whole=True)
    rows: list[dict[str, Any]] = [row | {"link": _link(links, row)} for row in answer.records()]
    sections = grouped(rows, lambda row: row["section"])
    found = {name: sections.get(name, []) for name in section.SECTIONS}
    party = address.get("party") or None
    return values | {
        "found": found,
        "months": {
            row["name"]: [
                (str(month), month_name(month), links.to("statement", month.period, party=party))
                for month in Period(row["first_day"], row["last_day"]).months()
            ]
            for row in found[section.YEAR]
        },
        "to_do": {
            heading: _by_fix(found[name]) for name, heading in section.TO_DO.items() if found[name]
        },
        "all_invoices": links.to("compare", address.period(), party=party),
        "all_disputes": links.to("dispute/list", address.period(), party=party),
    }


def _by_fix(rows: list[dict[str, Any]]) -> list[tuple[str, list[str]]]:
    return [
        (fix and section.advice(fix), folded(row["text"] for row in alike))
        for fix, alike in grouped(rows, lambda row: row["fix"] or "").items()
    ]


def _link(links: Links, row: Row) -> Address | None:
    party = row["party"] or links.address.get("party") or None
    month = Month.parse(row["month"]).period if row["month"] else None
    match row["section"]:
        case section.YEAR:
            return links.to("statement", DeliveryYear.parse(row["name"]).period, party=party)
        case section.PARTY:
            return links.of_name("party", row)
        case section.CLOSED:
            return links.to("statement", month, party=party)
        case section.LAST_INVOICE | section.DIFFERENCE:
            return links.to("compare", month, party=party)
        case section.DISPUTE:
            return links.to("dispute/list", month, party=party)
    return None
