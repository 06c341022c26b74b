"""A page of rows as a table: its headings, its texts and their links."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from events.kinds import decimal_text
from ledger.reports.cells import cell_text
from ledger.reports.model import Cell, Column
from ledger.reports.table import LEAST_PLACES, heading_of
from ledger.terminal import printable
from ledger.web.address import FILTERS, Address
from ledger.web.answers import Answer
from ledger.web.links import Links, Row
from ledger.web.paging import PAGE_ROWS, paged, time_text

_NOT_FIGURES = ("text", "day", "time", "flag")
_NAMES = ("day", "month", "resource", "party", "zone")
_ALWAYS_OF_INTEREST = ("expected_mw", "actual_mw")
_LONGEST_IN_A_COLUMN = 40
_LONGEST_TEXT = 4000
_EVENTS_LINKED = 20


class Part(NamedTuple):
    """A cell has one, unless it lists events."""

    text: str
    link: Address | None = None


class Heading(NamedTuple):
    column: Column
    text: str
    unit: str
    style: str
    places: int
    sorted: str | None  # as aria-sort names it
    link: Address


def table_of(answer: Answer, address: Address, links: Links | None) -> dict[str, Any]:
    page, columns = paged(answer, address), answer.report.columns
    names = [column.name for column in columns]
    rows = [dict(zip(names, row, strict=True)) for row in page.rows]
    filled = [
        column
        for column in _names_first(columns)
        if page.totals.get(column.name) or _has_content(column, rows)
    ]
    headings = [_heading(column, rows, page.totals.get(column.name), address) for column in filled]
    # Sentences would make a column too wide, so they go under their rows.
    notes = [each for each in headings[1:] if _is_prose(each.column, rows)]
    headings = [each for each in headings if each not in notes]
    totals = [_text(page.totals.get(each.column.name), each) for each in headings]
    last = page.row_count and -(-page.row_count // PAGE_ROWS)
    first_row = (page.number - 1) * PAGE_ROWS + 1
    steps = {
        "First": page.number > 1 and 1,
        "Previous": page.number - 1,
        "Next": page.has_more and page.number + 1,
        "Last": page.has_more and last,
    }
    return {
        "address": address,
        "headings": headings,
        "rows": [[_parts(row, each, links) for each in headings] for row in rows],
        "notes": [
            [(each.text, _parts(row, each, links)) for each in notes if row[each.column.name]]
            for row in rows
        ],
        "totals": totals if any(totals) and page.row_count != 1 else None,
        "row_count": page.row_count,
        "held": len(answer.held),
        "span": (first_row, first_row + len(rows) - 1),
        "steps": {name: n and address.changed(page=n) for name, n in steps.items()},
    }


def _names_first(columns: Sequence[Column]) -> list[Column]:
    """A report adds columns last, to keep its files' layout. A reader wants the names first."""
    is_figure = [column.unit not in (*_NOT_FIGURES, "count") for column in columns]
    split = is_figure.index(True) if any(is_figure) else len(columns)
    return [*columns[:split], *sorted(columns[split:], key=lambda each: each.name not in _NAMES)]


def _has_content(column: Column, rows: Sequence[Row]) -> bool:
    """Zeros count, but not in a column that is seldom of interest."""
    cells = [row[column.name] for row in rows]
    is_seldom_used = column.minor and column.name not in _ALWAYS_OF_INTEREST
    return any(cells) if is_seldom_used else any(cell is not None for cell in cells)


def _is_prose(column: Column, rows: Sequence[Row]) -> bool:
    if column.unit != "text" or column.name in (*FILTERS, "id", "supersedes", "source_file"):
        return False
    return any(len(str(row[column.name])) > _LONGEST_IN_A_COLUMN for row in rows)


def _heading(
    column: Column, rows: Sequence[Row], total: Decimal | None, address: Address
) -> Heading:
    name, cells = column.name, [total, *(row[column.name] for row in rows)]
    fractions = (decimal_text(c).partition(".")[2] for c in cells if isinstance(c, Decimal))
    places = max([LEAST_PLACES.get(column.unit, 0), *map(len, fractions)])
    is_figure = column.unit not in _NOT_FIGURES
    order = {name: "ascending", f"-{name}": "descending"}.get(address.get("sort"))
    descends = order == "ascending" or (order is None and is_figure)
    link = address.changed(sort=f"-{name}" if descends else name, page=None)
    styles = {
        "num": is_figure,
        "long": any(isinstance(cell, str) and len(cell) > _LONGEST_IN_A_COLUMN for cell in cells),
        # A phone has no room for what the page's heading has said.
        "wide": all(str(row[name]) == address.get(name) for row in rows),
        "amount": name == "amount",
    }
    words = heading_of(column)
    unit = words.pop() if len(words) > 1 and words[-1].startswith(("$", "MW")) else ""
    style = " ".join(each for each, applies in styles.items() if applies)
    return Heading(column, " ".join(words), unit, style, places, order, link)


def _text(cell: Cell, heading: Heading) -> str:
    if isinstance(cell, Decimal):
        return f"{cell or Decimal(0):,.{heading.places}f}"
    if isinstance(cell, datetime):
        return time_text(cell)
    text = cell_text(cell, heading.column.unit)
    return printable(text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]}…")


def _parts(row: Row, heading: Heading, links: Links | None) -> list[Part]:
    name, cell = heading.column.name, row[heading.column.name]
    if cell is None or links is None:
        return [Part(_text(cell, heading))]
    if (links.address.path, name) == ("diff", "events"):
        ids = cell.split(", ") if cell else []
        parts = [Part(printable(id), links.event(id)) for id in ids[:_EVENTS_LINKED]]
        return parts + [Part(f"and {len(ids) - len(parts):,} more")] * (len(ids) > len(parts))
    link = links.of_figure if isinstance(cell, Decimal) else links.of_name
    return [Part(_text(cell, heading), link(name, row))]
