"""Finds a table's header among the titles above it."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ledger.feeds.formats.cells import NumberedRow, is_blank, trimmed
from ledger.feeds.limits import MAX_TITLE_ROWS
from ledger.feeds.tables.vocabulary import Vocabulary

FIGURE = re.compile(r"[-($]*[0-9][-0-9.,/: ]*\)?")


class Header(NamedTuple):
    row: int
    labels: list[str]  # a column with no label is "column 3"
    unlabelled: frozenset[int]
    known: int  # how many of its labels mean something
    above: list[NumberedRow]


def find_header(
    rows: Iterator[NumberedRow], vocabulary: Vocabulary
) -> tuple[Header | None, Iterator[NumberedRow]]:
    """The first row that is mostly known labels, or else the nearest to one; and the rest."""
    seen: list[NumberedRow] = []
    merits: list[tuple[bool, bool, int, int]] = []
    for row, cells in rows:
        if filled := len(cells) - sum(map(is_blank, cells)):
            seen.append((row, cells))
            known = vocabulary.known_labels(cells)
            is_text = not any(FIGURE.fullmatch(str(cell)) for cell in cells)
            if vocabulary.wide:  # few of its labels are known, and they may be numbers or dates
                merits.append((False, known > 0, filled, known))
            else:
                merits.append((known > max(1, filled / 2), is_text, known, min(filled, 3)))
            if merits[-1][0] or len(seen) > MAX_TITLE_ROWS:
                break
    if not seen:
        return None, rows
    best = merits.index(max(merits))
    row, cells = seen[best]
    unlabelled = frozenset(at for at, cell in enumerate(cells) if is_blank(cell))
    labels = [
        f"column {at + 1}" if at in unlabelled else " ".join(trimmed(str(cell)).split())
        for at, cell in enumerate(cells)
    ]
    header = Header(row, labels, unlabelled, merits[best][2], seen[:best])
    return header, chain(seen[best + 1 :], rows)
