"""The rows above a table's header."""

from events.problems import InvalidRecord
from ledger.feeds.formats.cells import is_blank, padded
from ledger.feeds.layout.header import Header
from ledger.feeds.steps.shaping import Shaping
from ledger.feeds.tables.columns import Heading
from ledger.feeds.tables.results import ReadResult
from ledger.feeds.tables.rows import Rows


def check_titles(header: Header, headings: list[Heading], rows: Rows) -> None:
    """Rows above the header are titles, unless they read as data, as after a careless sort."""
    for row, cells in header.above:
        trial = Shaping(Rows(rows.target, rows.cleaning.for_trials(), ReadResult("")))
        try:
            if len(cells) - sum(map(is_blank, cells)) > 1:
                trial.reader(headings)(row, padded(cells[: len(headings)], len(headings)))
                trial.finish()
        except InvalidRecord:
            continue
        if trial.rows.result.records:
            rows.result.refuse(row, None, "is data above the header; move it below")
    if header.above:
        rows.result.note(f"the header is row {header.row}; what is above was skipped")
