"""Turns the lenient forms of each kind of value into the strict one."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, time, tzinfo
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from attrs import frozen

from events.clock import EASTERN
from events.kinds import Kind, decimal_text, parse_decimal
from events.problems import FieldProblem, InvalidRecord, quoted
from events.records import fields_of
from ledger.feeds.formats import jsons
from ledger.feeds.formats.cells import EXCEL_DIGITS, EXCEL_ERROR, Unreadable, trimmed
from ledger.feeds.tables.columns import columns_of, fold
from ledger.feeds.tables.vocabulary import Vocabulary
from ledger.feeds.values.dates import Dates
from ledger.feeds.values.numbers import Numbers, without_noise
from ledger.feeds.values.signs import CHARGE, CREDIT, with_marks

# Gives None for a blank. Like a kind's `parse`, it may raise a ValueError that follows the value.
Cleaner = Callable[[Any], Any]

_EXCEL_ERROR = re.compile(
    r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|UNKNOWN)!|GETTING_DATA|##+)"
)
_NULLS = frozenset({"null", "(null)", "<null>", "n/a", "#n/a", "\\n"})
_FLAGS = dict.fromkeys(("true", "t", "yes", "y", "1"), True) | dict.fromkeys(
    ("false", "f", "no", "n", "0"), False
)


@frozen
class Cleaning:
    """How one file writes its values."""

    numbers: Numbers
    dates: Dates
    values: Mapping[str, Mapping[str, str]]
    is_table: bool  # JSON's numbers are exact; a table's may have been through a float

    def for_constants(self) -> "Cleaning":
        """Constants are not the file's: they have a decimal point, and are evidence of nothing."""
        return Cleaning(Numbers.with_point(), self.dates.afresh(), {}, is_table=False)

    def for_trials(self) -> "Cleaning":
        """For cells that may be no data, and so must not count as evidence of the file's habits."""
        return Cleaning(
            self.numbers.for_trials(), self.dates.for_trials(), self.values, self.is_table
        )

    def mapped(self, field: str) -> dict[str, str]:
        """What the user has said that values of the field stand for, by their `value_key`."""
        return {value_key(theirs): ours for theirs, ours in self.values.get(field, {}).items()}

    def cleaner(
        self, field: str, kind: Kind, *, zone: tzinfo = EASTERN, required: bool = False
    ) -> Cleaner:
        by_form = self._by_form(field, kind, UTC if field.endswith("_utc") else zone)
        if field == "amount":
            by_form = partial(with_marks, by_form)
        translations = self.mapped(field)

        # Those of the words for no value, which a note may hold.
        initials = "" if field == "note" else "nN#(<\\"

        def clean(value: Any) -> Any:
            if type(value) is str:
                value = trimmed(value)
                # Where the other column has the amount, zero and blank are the same.
                if not value or (value == "-" and field in (CHARGE, CREDIT)):
                    return None
                if value[0] in initials and value_key(value) not in translations:
                    if is_null(value) and not required:
                        return None
                    _refuse_no_value(value)
            elif value is None:
                return None
            elif isinstance(value, Unreadable):
                raise ValueError(value.cause)
            elif isinstance(value, Decimal) and not value.is_finite():
                raise ValueError("is not a number; write it like 1234.5")
            if translations:
                value = translations.get(value_key(value), value)
            return by_form(value)

        if kind.member:
            return clean
        # Columns repeat the same few texts, and equal texts then share one string.
        remembered = lru_cache(maxsize=50_000 if kind.form == "text" else 4096)(clean)
        return lambda value: remembered(value) if type(value) is str else clean(value)

    def _by_form(self, field: str, kind: Kind, zone: tzinfo) -> Cleaner:
        if kind.member:
            return _Nested(self, kind.member)
        by_form: dict[str, Cleaner] = {
            "text": _note if field == "note" else self._name,
            "choice": partial(_choice, {fold(word): word for word in kind.choices}),
            "decimal": partial(self._number, field, kind),
            "integer": partial(self._number, field, kind),
            "boolean": lambda value: _FLAGS.get(str(value).lower(), value),
            "date": self.dates.day,
            "timestamp": partial(self.dates.moment, zone=zone),
            "year": self.dates.delivery_year,
            "month": self.dates.month,
        }
        return by_form.get(kind.form, lambda value: value)

    def _number(self, field: str, kind: Kind, value: object) -> object:
        if isinstance(value, str):
            text = self.numbers.read(value, field, kind)
            noisy = self.is_table and (len(text) > EXCEL_DIGITS or "e-" in text)
            return self.numbers.without_text_noise(text) if noisy else text
        if isinstance(value, date | time):
            raise ValueError("is a date, not a number; format the cell as a number")
        if isinstance(value, Decimal):
            return str(without_noise(value) if self.is_table else value)
        return str(value) if type(value) is int else value

    def _name(self, value: object) -> object:
        if isinstance(value, str):
            return value if value.isascii() else _composed(value).replace("\u00a0", " ")
        if isinstance(value, date | time):
            raise ValueError("is a date, not a name; format the cell as text and type it again")
        if isinstance(value, Decimal) and self.is_table:
            if abs(value.adjusted()) >= EXCEL_DIGITS:
                raise ValueError("has lost digits in Excel; format it as text and type it again")
            return decimal_text(value)
        return value


class _Nested:
    """Cleans an object or a list of them, given as JSON or as a cell of JSON text."""

    def __init__(self, cleaning: Cleaning, member: type) -> None:
        self._vocabulary = Vocabulary(columns_of(member), {})
        self._cleaners = {
            name: cleaning.cleaner(name, kind, required=required)
            for name, (kind, required) in fields_of(member).items()
        }

    def __call__(self, value: object) -> object:
        if isinstance(value, str) and value[0] in "{[":
            value = jsons.decode(value)
            jsons.check_size(value)
        if not isinstance(value, list):
            return self._object(value, None)
        return [self._object(member, position) for position, member in enumerate(value)]

    def _object(self, value: object, position: int | None) -> object:
        if not isinstance(value, dict):
            return value
        fields = {}
        for label, inner in value.items():
            name = self._vocabulary.own_field(label) or label
            if name in fields:
                raise InvalidRecord(FieldProblem(name, "is given twice; keep one", position))
            try:
                fields[name] = self._cleaners[name](inner) if name in self._cleaners else inner
            except ValueError as error:
                problem = FieldProblem(name, f"{quoted(inner)} {error}", position)
                raise InvalidRecord(problem) from None
        return fields


def figure_at(cells: Sequence[Any], at: int, clean: Cleaner) -> Decimal | None:
    """None unless the row has a number there."""
    try:
        return parse_decimal(clean(cells[at]))
    except (ValueError, IndexError):
        return None


def is_null(cell: object) -> bool:
    return type(cell) is str and len(cell) < 20 and trimmed(cell).lower() in _NULLS


def _refuse_no_value(text: str) -> None:
    if text[0] == "#" and _EXCEL_ERROR.fullmatch(text):
        raise ValueError(EXCEL_ERROR)
    if text.lower() in _NULLS:
        raise ValueError("stands for no value, and this field needs one; fill it in")


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _note(value: object) -> object:
    return str(value) if isinstance(value, Decimal | date | time | bool) else value


def _choice(words: Mapping[str, str], value: object) -> object:
    return words.get(fold(value), value) if isinstance(value, str) else value


def value_key(value: object) -> str:
    return " ".join(_composed(str(value)).casefold().split())
