"""Tells a table's totals rows from its data, by their labels and by their figures."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import compress
from typing import Any

from events.problems import quoted
from ledger.feeds.formats.cells import is_blank
from ledger.feeds.layout.column_sums import LONGEST_GROUP, ColumnSums
from ledger.feeds.layout.nearby import Nearby
from ledger.feeds.layout.total_labels import (
    AMOUNT_DUE,
    BARE_TOTAL,
    PERHAPS_TOTAL,
    SUBTOTAL,
    leads_with_total,
    mentions_total,
    says_total,
)
from ledger.feeds.tables.columns import fold
from ledger.feeds.tables.rows import Rows

_SUM = re.compile(r"=.*|(?:[^a-z]|mw|usd|[cd]r|e[+-])*", re.IGNORECASE)
_FILLER = re.compile(r"\s*(?:[-\u2013\u2014]*|all|n/a|null)\s*", re.IGNORECASE)
_JOINED = re.compile(r"_|(?<!sub)(?<!grand)(?<=\w)-total", re.IGNORECASE)


class Totals:
    """Judges the rows of a table by their place in it. A totals row is noted as skipped."""

    def __init__(
        self,
        fields: Sequence[str | None],
        rows: Rows,
        nearby: Nearby,
        chosen: Collection[int | None],
    ) -> None:
        """The user has `chosen` the values of some columns, so those label no total."""
        self._rows, self._result, kinds = rows, rows.result, rows.target.vocabulary.columns
        self._nearby, self._chosen, self._width = nearby, chosen, len(fields)
        named = {at: name for at, name in enumerate(fields) if name}
        self._forms = {at: kinds[n].form for at, n in named.items() if n not in ("type", "note")}
        self._sums = ColumnSums(named, rows, nearby)
        self._names = [at for at in self._forms if at not in self._sums.columns]  # and dates
        self._item = fields.index("item") if "item" in fields else None
        self._proven: set[str] = set()  # labels of totals
        self._always: dict[int, bool] = {}
        self._doubt_noted = False

    def is_labelled(self, place: int, row: int, cells: Sequence[Any]) -> bool:
        """A row that says it is a total, though it might also be read as data."""
        filled = compress(range(len(cells)), cells)
        labelled = [at for at in filled if type(c := cells[at]) is str and mentions_total(c)]
        labelled = [at for at in labelled if at not in self._chosen]
        if not labelled or (self._item in labelled and self._is_mapped_item(cells)):
            return False
        plain = [at for at in labelled if says_total(cells[at])]
        alone = plain or [at for at in labelled if AMOUNT_DUE.fullmatch(cells[at])]
        # An item such as deficiency_total may be a line of its own, so it needs proof.
        is_item = self._item in plain and not _JOINED.search(cells[self._item or 0])
        if is_item or (alone and self._has_only_figures(cells, alone[0])):
            return self._skip(place, row)
        is_total = any(self._is_total(place, row, cells, at) for at in labelled)
        return is_total and self._skip(place, row)

    def is_named_total(
        self, place: int, row: int, cells: Sequence[Any], watched: list[int]
    ) -> bool:
        """The quick test, for a table of which only the top is added up."""
        for at in watched:
            if (
                type(label := cells[at]) is str
                and mentions_total(label)
                and at not in self._chosen
                and not self._is_always_labelled(at)
            ):
                if self._nearby.holds(place) and self._is_total(place, row, cells, at):
                    self._proven.add(label)
                if label in self._proven or self._is_surely_total(label, at):
                    return self._skip(place, row)
        return False

    def _is_surely_total(self, label: str, at: int) -> bool:
        # Without --sum, a resource's subtotal is refused as its second reading.
        may_be_added = self._rows.target.options.sum and at not in self._forms
        is_bare = SUBTOTAL.search(label) or BARE_TOTAL.fullmatch(label)
        return bool(is_bare) or (may_be_added and (says_total(label) or leads_with_total(label)))

    def _is_total(self, place: int, row: int, cells: Sequence[Any], at: int) -> bool:
        if SUBTOTAL.search(cells[at]) and not self._is_always_labelled(at):
            return True
        if at not in self._forms:
            return self._remark_is_total(place, row, cells, at)
        if self._forms[at] not in ("text", "choice"):  # no date or figure is called a total
            return says_total(cells[at]) or self._has_only_figures(cells, at)
        return self._name_is_total(place, row, cells, at)

    def _remark_is_total(self, place: int, row: int, cells: Sequence[Any], at: int) -> bool:
        """The label is in a column that is not read, where it may also describe a row of data."""
        if self._is_always_labelled(at):
            return False
        is_bare, says_so = bool(BARE_TOTAL.fullmatch(cells[at])), says_total(cells[at])
        if is_bare and says_so:  # "Total for unit 1" may describe a line of its own
            return True
        is_plain = is_bare or says_so or self._names_its_group(place, cells, at)
        if self._sums.has_a_sum(place, cells, is_plain=is_plain) and (is_plain or place > 1):
            return is_plain or place - 2 not in self._sums.totals
        if is_bare or says_so:
            self._doubt(row, cells[at], self._result.warn)
        return False

    def _name_is_total(self, place: int, row: int, cells: Sequence[Any], at: int) -> bool:
        """A name that mentions a total may be a company's, so the figures must bear it out."""
        unlike_data = at == self._item or self._lacks(place, cells, at)
        is_whole = not unlike_data and bool(self._beside(at))
        of_a_group = self._names_its_group(place, cells, at)
        is_plain = of_a_group or says_total(cells[at]) or bool(BARE_TOTAL.fullmatch(cells[at]))
        if is_whole and not is_plain:
            return False
        # A figure may equal the single one above it by chance.
        has_proof = unlike_data or of_a_group or place > 1 or self._later(place, at)
        if has_proof and self._sums.has_a_sum(place, cells, is_plain=is_plain):
            return True
        if not is_whole or of_a_group:
            self._doubt(row, cells[at], self._result.note)
        return False

    def _later(self, place: int, at: int) -> bool:
        """Whether the column has another total further down."""
        below = self._nearby.below(place, LONGEST_GROUP)
        return any(at < len(cells) and says_total(str(cells[at])) for cells in below)

    def _doubt(self, row: int, label: str, say: Callable[[str], None]) -> None:
        if not self._doubt_noted:
            self._doubt_noted = True
            say(
                f"row {row} was not taken for a total, as {quoted(label)} is beside no sum "
                "of the rows above; if it is one, delete it or leave it out with --where"
            )

    def is_bare_sum(self, place: int, row: int, cells: Sequence[Any]) -> bool:
        """AutoSum leaves no label, so the figures must prove to be their columns' sums."""
        if len(cells) != self._width or place < 2 or not self._nearby.holds(place):
            return False
        given = [at for at in self._forms if not is_blank(cells[at])]
        if self._result.problems or not given or any(at not in self._sums.columns for at in given):
            return False
        return self._sums.are_all_sums(place, cells) and self._skip(place, row)

    def _skip(self, place: int, row: int) -> bool:
        self._result.note(f"row {row} is a totals row, and was skipped")
        self._sums.totals.add(place)
        return True

    def _is_always_labelled(self, at: int) -> bool:
        if at not in self._always:
            rows = self._nearby.rows
            labels = [cells[at] for _, cells in rows if at < len(cells) and cells[at]]
            is_full = 2 * len(labels) > len(rows)
            self._always[at] = is_full and all(mentions_total(str(label)) for label in labels)
        return self._always[at]

    def _names_its_group(self, place: int, cells: Sequence[Any], at: int) -> bool:
        """As `Total ALDER` does, under the rows of ALDER."""
        name = fold(PERHAPS_TOTAL.sub("", cells[at].replace("_", " ")))
        above = self._nearby.cells(place - 1)
        return bool(name) and name in (fold(str(cell)) for cell in above)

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
        return [at for at in self._names if at != label]

    def _lacks(self, place: int, cells: Sequence[Any], label: int) -> bool:
        """Whether it leaves out a name or a date that the last row of data had."""
        places = range(self._nearby.first, min(place, self._nearby.first + len(self._nearby.rows)))
        data = (n for n in reversed(places[-LONGEST_GROUP:]) if n not in self._sums.totals)
        above = next(map(self._nearby.cells, data), ())
        return any(
            at < len(above) and not _is_filler(above[at])
            for at in self._beside(label)
            if at >= len(cells) or _is_filler(cells[at])
        )


def _is_filler(cell: object) -> bool:
    return is_blank(cell) or (type(cell) is str and bool(_FILLER.fullmatch(cell)))
