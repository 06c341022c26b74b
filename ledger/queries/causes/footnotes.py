"""For the terminal: a table whose last column is prose, which is set under it and not beside."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from textwrap import wrap

from ledger.reports.model import Report, ReportRow
from ledger.terminal import printable

_WIDEST_PROSE = 100


def table_above(report: Report, rows: Sequence[ReportRow], below: Iterable[str]) -> Iterator[str]:
    """These rows of the report without their last column, then `below`, then the summary."""
    from ledger.reports.table import summary_lines, table_lines

    table = Report(report.title, report.columns[:-1], lambda: (row[:-1] for row in rows))
    yield from table_lines(table, _width())
    yield from below
    if report.summary:
        yield ""
        yield from summary_lines(report)


def footnotes(heading: str, notes: Sequence[str]) -> list[str]:
    lines = ["", f"{heading}:"] if notes else []
    for note in notes:
        lines += wrap(
            printable(note),
            min(_width(), _WIDEST_PROSE),
            initial_indent="  ",
            subsequent_indent="      ",
            break_long_words=False,
            break_on_hyphens=False,
        )
    return lines


def _width() -> int:
    return shutil.get_terminal_size((120, 24)).columns
