"""Chooses rows: --where."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from events.kinds import decimal_text
from events.problems import quoted
from events.wording import counted
from ledger.feeds.options import Condition
from ledger.feeds.tables.columns import Heading, fold
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.cleaning import value_key
from projections.core.facts import grouped

RowTest = Callable[[Sequence[Any]], bool]


class Choice:
    """One table's conditions, and how many rows met them."""

    def __init__(self, rows: Rows) -> None:
        self._rows, of_columns = rows, rows.target.vocabulary.key_conditions
        self._conditions = [each for each in rows.target.options.where if each not in of_columns]
        self._found: set[Condition] = set()
        self._labels: dict[str, None] = {}
        self.kept = self.dropped = 0

    def position(self, condition: Condition, headings: Sequence[Heading]) -> int | None:
        """A column is named by its own label, or else by the field that it fills."""
        labels = [fold(heading.label) for heading in headings]
        if fold(condition.column) in labels:
            return labels.index(fold(condition.column))
        field = self._rows.target.vocabulary.own_field(condition.column)
        return next((at for at, each in enumerate(headings) if field and each.field == field), None)

    def keeping(self, headings: Sequence[Heading]) -> list[int | None]:
        """The columns whose values the user has asked for."""
        return [self.position(each, headings) for each in self._conditions if each.keeps]

    def test(self, headings: Sequence[Heading]) -> RowTest:
        self._labels |= dict.fromkeys(heading.label for heading in headings)
        groups = grouped(self._conditions, lambda c: (self.position(c, headings), c.keeps))
        never = False
        tests: list[tuple[int, bool, Callable[[Any], bool]]] = []
        for (at, keeps), conditions in groups.items():
            if at is None:  # JSON rows may leave a key out, which is a blank
                absent = grouped(conditions, lambda condition: fold(condition.column)).values()
                if any(any(not c.value for c in some) != keeps for some in absent):
                    never = True
            else:
                self._found.update(conditions)
                tests.append((at, keeps, self._matcher(headings[at], conditions)))
        return lambda cells: (
            not never and all(matches(cells[at]) == keeps for at, keeps, matches in tests)
        )

    def _matcher(self, heading: Heading, conditions: list[Condition]) -> Callable[[Any], bool]:
        texts = {value_key(condition.value) for condition in conditions}
        kind = self._rows.target.vocabulary.columns.get(heading.field or "")
        if kind is None or kind.member:
            return lambda cell: _text(cell) in texts
        # Under a field, 6/1/2029 matches 2029-06-01, and 5.0 matches 5.
        clean = self._rows.cleaning.cleaner(heading.field or "", kind)
        clean_ours = self._rows.cleaning.for_constants().cleaner(heading.field or "", kind)

        def meaning(clean: Callable[[Any], Any], value: object) -> str | None:
            try:
                found = clean(value)
                return _text(kind.parse(found) if kind.form == "decimal" else found) or None
            except ValueError:
                return None

        meanings = {meaning(clean_ours, condition.value) for condition in conditions} - {None}
        return lambda cell: _text(cell) in texts or meaning(clean, cell) in meanings

    def finish(self) -> None:
        result = self._rows.result
        missing = {c.column: None for c in self._conditions if c not in self._found}
        for column in missing if self._labels else ():
            labels = ", ".join(map(quoted, list(self._labels)[:20]))
            result.refuse(None, "--where", f"there is no column {quoted(column)}; it has {labels}")
        if self.dropped and not missing:
            left = f"--where left out {counted(self.dropped, 'row')}"
            if self.kept:
                result.note(f"{left}, and kept {self.kept:,}")
            else:
                result.note(f"{left}, and kept none; check its values, which must match whole")


def meets(name: str, conditions: Sequence[Condition]) -> bool:
    """Whether a name passes conditions that are all on one column."""
    matching = [each.keeps for each in conditions if value_key(each.value) == value_key(name)]
    return all(matching) and (bool(matching) or not any(each.keeps for each in conditions))


def _text(cell: object) -> str:
    if isinstance(cell, Decimal) and cell.is_finite() and abs(cell.adjusted()) < 100:
        return decimal_text(cell)
    return "" if cell is None else value_key(cell)
