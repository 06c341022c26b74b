"""Reports for a notebook: as a pandas frame, and as an HTML table."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from html import escape
from itertools import islice
from typing import Any

from events.clock import EASTERN
from events.wording import first_lines
from ledger.errors import LedgerError
from ledger.reports.cells import cell_text
from ledger.reports.columns import Cell, Column, ReportRow
from ledger.reports.folding import folded
from ledger.terminal import printable

ROWS_SHOWN = 50
_WARNINGS_SHOWN = 25
_LONGEST_CELL = 300
_LEFT = ("text", "day", "time", "flag")
# Any other unit stays Python's objects, as pandas has no exact decimal type of its own.
_DTYPES: dict[str, Any] = {
    "text": "string",
    "count": "Int64",
    "flag": "boolean",
    "day": "datetime64[s]",
}


def frame_of(columns: Sequence[Column], rows: Iterable[ReportRow]) -> Any:
    try:
        import pandas
    except ImportError:
        raise LedgerError('to_pandas needs pandas: pip install "capledger[pandas]"') from None
    by_column = list(zip(*rows, strict=True)) or [()] * len(columns)
    series = {}
    for column, cells in zip(columns, by_column, strict=True):
        values = pandas.Series(cells, dtype=object)
        if column.unit == "time":
            values = pandas.to_datetime(values, utc=True).dt.tz_convert(EASTERN)
        elif column.unit != "text" or all(isinstance(cell, str | None) for cell in cells):
            values = values.astype(_DTYPES.get(column.unit, "object"))
        series[column.name] = values
    return pandas.DataFrame(series)


def html_of(
    title: str,
    columns: Sequence[Column],
    rows: Iterable[ReportRow],
    summary: Sequence[tuple[str, str]],
    warnings: Sequence[str],
) -> str:
    """Reads only the rows that it shows, as a report may have millions."""
    first = list(islice(rows, ROWS_SHOWN + 1))
    remarks = [f"{label}: {text}" for label, text in summary]
    if len(first) > ROWS_SHOWN:
        remarks.insert(0, f"These are the first {ROWS_SHOWN} rows; to_pandas() has them all.")
    elif not first:
        remarks.insert(0, "No rows.")
    remarks += [f"Warning: {text}" for text in first_lines(folded(warnings), _WARNINGS_SHOWN)]
    return "\n".join(
        [
            # The classes keep a notebook from reading dollar signs as mathematics.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><strong>{_escaped(title)}</strong></p>",
            *_table(columns, first[:ROWS_SHOWN]),
            *(f"<p>{_escaped(remark)}</p>" for remark in remarks),
            "</div>",
        ]
    )


def _table(columns: Sequence[Column], rows: Sequence[ReportRow]) -> Iterator[str]:
    def line(tag: str, texts: Iterable[str]) -> str:
        sides = ("left" if column.unit in _LEFT else "right" for column in columns)
        cells = (
            f'<{tag} style="text-align: {side}">{_escaped(text)}</{tag}>'
            for side, text in zip(sides, texts, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    yield f"<table><thead>{line('th', (column.name for column in columns))}</thead><tbody>"
    yield from (line("td", map(_shown, row, columns)) for row in rows)
    yield "</tbody></table>"


def _shown(cell: Cell, column: Column) -> str:
    text = cell_text(cell, column.unit)
    if isinstance(cell, Decimal):
        return f"{Decimal(text):,f}"
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"


def _escaped(text: str) -> str:
    return escape(printable(text))
