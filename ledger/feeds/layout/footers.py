"""Tells the lines of text under a table from rows of data that are at fault."""

import re
from collections.abc import Sequence
from typing import Any

from events.problems import quoted
from ledger.feeds.formats.cells import Unreadable, is_blank, trimmed
from ledger.feeds.layout.header import FIGURE
from ledger.feeds.tables.columns import Heading
from ledger.feeds.tables.rows import Rows

_FOOTER = re.compile(
    r"[*#\u00a9\u2020]|[-=_]{3}|.*:$|\(?(?:[\d,]+|no) (?:rows?|records?)\b"
    r"|(?:generated|printed|exported|created|prepared|downloaded|run (?:on|at|by|date|time)|report"
    r"|page|(?:total |number of )?(?:rows?|records?)|count|source|notes?|end of|(?:data )?as of"
    r"|copyright|confidential|disclaimer|eof|trailer|query|elapsed|extracted|(?:last )?updated)\b",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(?:average|avg|mean|min(?:imum)?|max(?:imum)?|peak)\W*", re.IGNORECASE)
_PAGE_BREAK = re.compile(r"page \d+(?: of \d+)?", re.IGNORECASE)
_SENTENCE_WORDS = 4
_LONGEST_FOOTER = 500  # rows


class Footers:
    """Holds rows that failed and look like text, until it is known that no data follows them."""

    def __init__(self, headings: Sequence[Heading], rows: Rows) -> None:
        self._rows, kinds = rows, rows.target.vocabulary.columns
        trial = rows.cleaning.for_trials()
        self._typed = {
            at: (trial.cleaner(name, kinds[name]), kinds[name].parse)
            for at, (_, name, _) in enumerate(headings)
            if name in kinds and name and kinds[name].form != "text"
        }
        self._above: Sequence[Any] = ()
        self._held: list[tuple[int, str, ValueError]] = []

    def saw_data(self, cells: Sequence[Any]) -> None:
        self._above = cells
        while self._held:
            row, text, error = self._held.pop()
            if _PAGE_BREAK.fullmatch(text):
                self._rows.result.note("its page numbers were skipped")
            else:
                self._rows.refuse(row, error)

    def holds(self, row: int, cells: Sequence[Any], error: ValueError) -> bool:
        filled = {at: cell for at, cell in enumerate(cells) if not is_blank(cell)}
        if not filled or len(self._held) >= _LONGEST_FOOTER or not self._is_text(filled):
            return False
        self._held.append((row, trimmed(str(filled[min(filled)])), error))
        return True

    def _is_text(self, filled: dict[int, Any]) -> bool:
        first = filled[min(filled)]
        if not isinstance(first, str) or isinstance(first, Unreadable):
            return False
        if min(filled) in self._typed and _STATISTIC.fullmatch(first.strip()):
            return True
        # A row that was cut short starts like the rows above it.
        if FIGURE.fullmatch(first.strip()) or any(
            at < len(self._above) and self._above[at] == cell for at, cell in filled.items()
        ):
            return False
        values = [at for at in self._typed if at in filled and self._is_value(at, filled[at])]
        above = [at for at, cell in enumerate(self._above) if not is_blank(cell)]
        if _FOOTER.match(first.strip()):
            return not values or len(filled) == 2 < len(above)  # as in "Rows:,12"
        if values or not above:
            return False
        if self._held and len(filled) <= 2 < len(above):  # more of a footer that has begun
            return True
        is_sentence = len(first.split()) >= _SENTENCE_WORDS
        return (
            len(filled) < len(above)
            if is_sentence
            else list(filled) <= above[:1] and len(filled) == 1
        )

    def _is_value(self, at: int, cell: object) -> bool:
        clean, parse = self._typed[at]
        try:
            parse(clean(cell))
        except ValueError:
            return False
        return True

    def finish(self) -> None:
        for row, text, _ in self._held:
            self._rows.result.note(f"row {row}, {quoted(text)}, is a footer, and was skipped")
