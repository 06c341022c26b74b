"""The rows of `status`, and how the terminal shows them."""

import shutil
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from textwrap import wrap
from typing import NamedTuple

from events.wording import first_lines, first_names
from ledger.reports.folding import folded
from ledger.reports.model import Column
from ledger.terminal import printable
from projections.core.facts import grouped

YEAR, PARTY, LAST_INVOICE, CLOSED = "year", "party", "last_invoice", "closed_month"
DISPUTE, DIFFERENCE, HEAD = "open_dispute", "difference", "head"
MISSING, DOUBTFUL, NOTE = "missing", "doubtful", "note"

_FACTS = {
    YEAR: "Years",
    PARTY: "Parties",
    LAST_INVOICE: "Last invoices",
    CLOSED: "Closed months",
    DISPUTE: "Open disputes",
    DIFFERENCE: "Differences",
    HEAD: "Head",
}
TO_DO = {MISSING: "Missing or wrong", DOUBTFUL: "Doubtful", NOTE: "Worth knowing"}
SECTIONS = (*_FACTS, *TO_DO)

_MOST_NAMES, _MOST_FACTS, _MOST_TO_DO = 12, 8, 25
_THE_REST = "; --format csv lists them all"


class Row(NamedTuple):
    section: str
    name: str  # the year, party, month, dispute, item, hash, or kind of finding
    text: str  # a phrase that can stand alone
    fix: str | None = None  # event types, or a command
    party: str | None = None
    month: str | None = None
    amount: Decimal | None = None
    first_day: date | None = None
    last_day: date | None = None
    scope: str | None = None
    seq: int | None = None


COLUMNS = [
    *map(Column, ("section", "name", "text", "fix", "party", "month")),
    Column("amount", "money"),
    Column("first_day", "day"),
    Column("last_day", "day"),
    Column("scope"),
    Column("seq", "count"),
]


def drawn(title: str, rows: Sequence[Row]) -> Iterator[str]:
    width = shutil.get_terminal_size((100, 24)).columns
    sections = grouped(rows, lambda row: row.section)
    yield printable(title)
    if HEAD in sections:
        yield ""
        indent = max(map(len, _FACTS.values())) + 2
        for section, heading in _FACTS.items():
            label = f"{heading}:"
            for text in _facts(section, sections.get(section, [])):
                yield from _wrapped(text, label.ljust(indent), width)
                label = ""
    for section, heading in TO_DO.items():
        if section in sections:
            yield from ("", f"{heading}:")
            yield from _to_do(sections[section], width)
    if not sections.keys() & {MISSING, DOUBTFUL}:
        yield from ("", "Nothing is missing or doubtful.")


def _facts(section: str, rows: list[Row]) -> list[str]:
    if not rows:
        return ["none"]
    texts = [row.text for row in rows]
    if section in (PARTY, CLOSED):
        return [first_names(texts, _MOST_NAMES)]
    lines = first_lines(texts, _MOST_FACTS, _THE_REST)
    if section == DIFFERENCE:
        lines.append("`capledger compare` gives the likely causes")
    return lines


def _to_do(rows: list[Row], width: int) -> Iterator[str]:
    for fix, alike in grouped(rows, lambda row: row.fix or "").items():
        for text in first_lines(folded(row.text for row in alike), _MOST_TO_DO, _THE_REST):
            yield from _wrapped(text, "  - ", width)
        yield printable(f"    Fix: {advice(fix)}")


def advice(fix: str) -> str:
    return fix if fix.startswith("capledger") else f"append {fix}"


def _wrapped(text: str, lead: str, width: int) -> list[str]:
    return wrap(
        printable(text),
        max(width, len(lead) + 20),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
