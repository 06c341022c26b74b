"""Finds the column of a wide table that adds up the others, whatever it is called."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from events.problems import quoted
from ledger.feeds.steps.wide import is_total, name_and_unit, spread_columns
from ledger.feeds.tables.columns import IGNORED, Heading
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.cleaning import figure_at, value_key
from ledger.feeds.values.numbers import is_near

_OF_THE_WHOLE = re.compile(
    r"(?<![a-z])(?:totals?|tot|sum|all|net|combined|overall|aggregate|system|fleet|plant|station"
    r"|site|portfolio|rto|pjm|due|balance)(?![a-z])",
    re.IGNORECASE,
)
_CELLS_TRIED = 20_000
_ROWS_BEYOND_CHANCE = 3


def without_sums(
    headings: list[Heading], body: Sequence[Sequence[Any]], rows: Rows
) -> list[Heading]:
    """A column is ignored if its label hints at a total and its figures prove it one."""
    key, field = rows.target.vocabulary.wide or ("", "")
    kind = rows.target.vocabulary.columns[field]
    mapped = rows.cleaning.mapped(key)
    names = {at: name_and_unit(headings[at])[0] for at in spread_columns(headings, rows)}
    names = {at: name for at, name in names.items() if not is_total(name)}
    if kind.form != "decimal" or len(names) < 2:
        return headings
    clean = rows.cleaning.for_trials().cleaner(field, kind)
    tried = body[: _CELLS_TRIED // len(names)]
    figures = [{at: figure_at(cells, at, clean) or Decimal(0) for at in names} for cells in tried]
    sums = [(row, sum(row.values(), Decimal(0))) for row in figures if any(row.values())]
    for at, name in names.items() if sums else ():
        if value_key(name) in mapped:
            continue
        # One row that is out, as from a missing figure, does not make a total a name.
        fitting = [row for row, whole in sums if is_near(row[at], whole - row[at])]
        if 2 * len(fitting) < len(sums):
            continue
        # A figure may equal a single other one by chance.
        telling = {tuple(row.values()) for row in fitting if sum(map(bool, row.values())) > 2}
        label = headings[at].label
        if telling and _OF_THE_WHOLE.search(name):
            rows.result.note(f"the column {quoted(label)} is a total, and was skipped")
            return [*headings[:at], Heading(label, IGNORED), *headings[at + 1 :]]
        if len(telling) >= _ROWS_BEYOND_CHANCE and len(fitting) == len(sums):
            rows.result.warn(
                f"the column {quoted(label)} is the sum of the others, and was read as a {key}; "
                f'if it is a total, pass --map "{label}=", and if not, --map "{key}:{name}={name}"'
            )
    return headings
