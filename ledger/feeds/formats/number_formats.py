"""The number formats that change what a workbook's figure means to its reader."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from ledger.feeds.formats.cells import Cell, Percent, Thousands

Showing = Callable[[Decimal], Cell]

# Text in quotes, or after a backslash, is only drawn: it does not scale the number.
_DRAWN = re.compile(r'"[^"]*"|[\\_*].')
_IN_THOUSANDS = re.compile(r"[0#],(?![0#?,])")
_MARK = re.compile(r"\b[CD]R\b", re.IGNORECASE)


def showing(number_format: str) -> Showing | None:
    """How to take a figure in this format. None if it is just its number."""
    scaling = _DRAWN.sub("", number_format)
    if "%" in scaling:
        return Percent
    if _IN_THOUSANDS.search(scaling):
        return Thousands
    sections = re.sub(r'["\\]', "", number_format).split(";")[:2]
    marks = ["".join(_MARK.findall(section)[:1]) for section in sections]
    return partial(_marked, marks) if any(marks) else None


def _marked(marks: list[str], number: Decimal) -> Cell:
    """A format's second section, if it has one, is for negative numbers and shows no sign."""
    if number < 0 and len(marks) > 1:
        return f"{-number:f} {marks[1]}" if marks[1] else number
    return f"{number:f} {marks[0]}" if marks[0] else number
