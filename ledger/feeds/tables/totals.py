"""Tells a table's totals rows from its data, by their labels and by their figures."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

from events.kinds import parse_decimal
from events.problems import quoted
from ledger.feeds.formats.cells import is_blank
from ledger.feeds.tables.columns import fold
from ledger.feeds.tables.rows import Rows

_WORDS = r"grand|sub|net|all|mw|ucap|icap|amount|charges?|credits?|due|invoice|monthly"
_TOTAL = re.compile(
    rf"[\W_]*(?:(?:{_WORDS})\W*)*(?:totals?|sum)(?:\W+(?:{_WORDS}))*\W*(?:\(.*\)\W*)?"
    r"|.* (?:sub)?totals?:?",  # Excel's own subtotals: "ACME Total"
    re.IGNORECASE,
)
# "Total for June" is a total and "Total Energy" a company: only the figures can tell.
_PERHAPS_TOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|(?:amount|balance) due)\b", re.IGNORECASE)
_SUM = re.compile(r"=.*|(?:[^a-z]|mw|usd|e[+-])*", re.IGNORECASE)
_FILLER = re.compile(r"\s*(?:[-\u2013\u2014]*|all|n/a)\s*", re.IGNORECASE)


class Totals:
    """Each test that finds a totals row also notes that it was skipped."""

    def __init__(self, fields: Sequence[str | None], rows: Rows) -> None:
        self._rows, self._result, kinds = rows, rows.result, rows.target.vocabulary.columns
        self._fields = dict(enumerate(fields))
        self._forms = {
            at: kinds[name].form
            for at, name in self._fields.items()
            if name and name not in ("type", "note")
        }
        self._cleaners = {
            at: (name, rows.cleaning.cleaner(name, kinds[name]))
            for at, name in self._fields.items()
            if name and kinds[name].form == "decimal"
        }
        self._item = fields.index("item") if "item" in fields else None
        # Running sums of the records read so far, and of those since the last totals row.
        self._summed = 0
        self._overall: dict[str, Decimal] = defaultdict(Decimal)
        self._recent: dict[str, Decimal] = defaultdict(Decimal)
        self._doubt_noted = False

    def is_labelled(self, row: int, cells: Sequence[Any]) -> bool:
        """A row that says it is a total, though it might also be read as data."""
        labelled = [at for at, c in enumerate(cells) if type(c) is str and _mentions_total(c)]
        if not labelled or (self._item in labelled and self._is_mapped_item(cells)):
            return False
        plain = [at for at in labelled if _says_total(cells[at])]
        if self._item in plain or (plain and self._has_only_figures(cells, plain[0])):
            return self._skip(row)
        at = next((at for at in labelled if at in self._forms), None)
        if at is None:
            return False
        if self._forms[at] not in ("text", "choice"):  # no date or figure is called a total
            return self._has_only_figures(cells, at) and self._skip(row)
        return self._name_is_total(row, cells, at)

    def _name_is_total(self, row: int, cells: Sequence[Any], at: int) -> bool:
        """A name that mentions a total may be a company's, so the figures must bear it out."""
        unlike_data = at == self._item or self._lacks(cells, at)
        is_whole = not unlike_data and bool(self._beside(at))
        if is_whole and not _says_total(cells[at]):
            return False
        # A figure may equal the single one above it by chance.
        has_proof = unlike_data or len(self._result.records) > 1
        if has_proof and any(self._are_sums(cells)):
            return self._skip(row)
        if not is_whole and not self._doubt_noted:
            self._doubt_noted = True
            self._result.note(
                f"row {row} was not taken for a total, as {quoted(cells[at])} is beside no sum "
                "of the rows above; if it is one, delete it"
            )
        return False

    def is_bare_sum(self, row: int, cells: Sequence[Any]) -> bool:
        """AutoSum leaves no label, so the figures must prove to be their columns' sums."""
        if len(cells) != len(self._fields) or len(self._result.records) < 2:
            return False
        given = [at for at, name in self._fields.items() if name and not is_blank(cells[at])]
        if self._result.problems or not given or any(at not in self._cleaners for at in given):
            return False
        return all(self._are_sums(cells, zero_counts=True)) and self._skip(row)

    def _skip(self, row: int) -> bool:
        self._result.note(f"row {row} is a totals row, and was skipped")
        self._catch_up()
        self._recent.clear()
        return True

    def _catch_up(self) -> None:
        records = self._result.records
        for sourced in records[self._summed :]:
            for name, _ in self._cleaners.values():
                if figure := getattr(sourced.record, name, None):
                    self._overall[name] += figure
                    self._recent[name] += figure
        self._summed = len(records)

    def _are_sums(self, cells: Sequence[Any], *, zero_counts: bool = False) -> list[bool]:
        """For each of a row's figures, whether it is its column's total or subtotal."""
        self._catch_up()
        found = []
        for at, (name, clean) in self._cleaners.items():
            if at < len(cells) and not is_blank(cells[at]):
                try:
                    figure = parse_decimal(clean(cells[at]))
                except ValueError:
                    found.append(False)
                    continue
                is_sum = figure in (self._overall[name], self._recent[name] or None)
                found.append(is_sum and (zero_counts or figure != 0))
        return found

    def _is_mapped_item(self, cells: Sequence[Any]) -> bool:
        mapped = self._rows.cleaning.values.get("item", ())
        return fold(cells[self._item or 0]) in map(fold, mapped)

    def _has_only_figures(self, cells: Sequence[Any], label: int) -> bool:
        return all(
            at == label
            or at not in self._forms
            or _is_filler(cell)
            or (self._forms[at] in ("decimal", "integer") and _SUM.fullmatch(str(cell)))
            for at, cell in enumerate(cells)
        )

    def _beside(self, label: int) -> list[int]:
        """The other columns of names and dates."""
        return [at for at in self._forms if at != label and at not in self._cleaners]

    def _lacks(self, cells: Sequence[Any], label: int) -> bool:
        """Whether it leaves out a name or a date that the row before had."""
        return any(
            getattr(last.record, self._fields[at] or "", None) is not None
            for last in self._result.records[-1:]
            for at in self._beside(label)
            if at >= len(cells) or _is_filler(cells[at])
        )


def _is_filler(cell: object) -> bool:
    return is_blank(cell) or (type(cell) is str and bool(_FILLER.fullmatch(cell)))


@lru_cache(maxsize=4096)
def _mentions_total(text: str) -> bool:
    return len(text) < 100 and bool(_PERHAPS_TOTAL.search(text) or _says_total(text))


def _says_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text.strip()))
