"""From a column's heading to the cleaner of its cells, and from a row's cells to its fields."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from events.base import DatedEvent
from events.billing import InvoiceReceived
from events.clock import EASTERN
from events.kinds import Kind
from events.performance import PaiRecorded
from events.problems import FieldProblem, InvalidRecord, invalid, quoted
from events.readings import Reading
from events.records import fields_of
from ledger.feeds.formats.cells import Percent, Thousands, is_blank
from ledger.feeds.limits import MAX_UNKNOWN_LABELS
from ledger.feeds.tables.columns import (
    DAY,
    IGNORED,
    TIME_COLUMNS,
    Heading,
    columns_read_for,
    fold,
    says_ending,
)
from ledger.feeds.tables.results import Target
from ledger.feeds.values.cleaning import Cleaner, Cleaning
from ledger.feeds.values.signs import Marked
from ledger.feeds.values.units import Energy, Unit, unit_named, unit_of
from ledger.feeds.values.zones import zone_of

_WITH_UNIT = re.compile(r"(.*[0-9.]) ?([kmg]wh?)", re.IGNORECASE)


class Column(NamedTuple):
    position: int
    field: str
    clean: Cleaner


def columns_for(
    cls: type, headings: Sequence[Heading], target: Target, cleaning: Cleaning
) -> Iterator[Column]:
    kinds, unknown = columns_read_for(cls), 0
    for at, heading in enumerate(headings):
        name = heading.field
        if name == IGNORED or (name == "type" and target.is_events):
            continue
        if name is None:
            if (unknown := unknown + 1) <= MAX_UNKNOWN_LABELS:
                message = target.vocabulary.unknown(heading.label, kinds)
                yield Column(at, heading.label, _refusing(message, even_if_blank=True))
            continue
        try:
            clean = _cleaner(cls, heading, name, target, cleaning)
        except ValueError as error:
            clean = _refusing(str(error))
        yield from (Column(at, each, clean) for each in fields_set_by(name, cls))


def fields_set_by(column: str, cls: type) -> tuple[str, ...]:
    return ("start", "end") if column == DAY and issubclass(cls, DatedEvent) else (column,)


def _cleaner(cls: type, heading: Heading, name: str, target: Target, cleaning: Cleaning) -> Cleaner:
    kinds = columns_read_for(cls)
    if name not in kinds:
        own = ", ".join(n for n in kinds if n not in TIME_COLUMNS or n in ("start", "end"))
        raise ValueError(
            f"is not a field of {getattr(cls, 'TYPE', 'this table')}, which has {own}; "
            f'if it is not needed, pass --map "{heading.label[:60]}="'
        )
    kind = kinds[name]
    if (
        cls is PaiRecorded
        and name in TIME_COLUMNS
        and "start" in name
        and says_ending(heading.label)
    ):
        raise ValueError("is the end of the interval; map it to end, not to start")
    zone = zone_of(heading.words) if kind.form == "timestamp" else EASTERN
    clean = cleaning.cleaner(name, kind, zone=zone, required=_is_required(cls, name))
    unit = unit_under(heading, kind, cls, target)
    return _converting(clean, unit) if unit else clean


def _is_required(cls: type, name: str) -> bool:
    specs = fields_of(cls) | (fields_of(Reading) if cls is PaiRecorded else {})
    return name == DAY or (name in specs and specs[name].required)


def unit_under(heading: Heading, kind: Kind, cls: type | None, target: Target) -> Unit | None:
    """The unit that a column must be converted from. Raises ValueError if it cannot be.

    With no `cls`, the table's rows name their own types, and any of them may have this column.
    """
    name = heading.field or ""
    if kind.form != "decimal":
        return None
    told = [heading.below, target.vocabulary.units.get(name, "")]
    # The MW in our own name for a field is no statement about the file.
    label = "" if fold(heading.label) == fold(name) else heading.label
    if cls in (InvoiceReceived, None):  # its amounts are a month's already
        label = re.sub(r"(?i)(?<=\$) ?(?:/|per) ?(?:month|mo)\b", "", label)
    is_reading = cls in (PaiRecorded, None) and name in (*fields_of(Reading), "unmeasured_mw")
    unit = unit_of(name, kind, label, told, is_reading=is_reading)
    return unit if unit and (unit.exponent or unit.measure == "energy") else None


def _converting(clean: Cleaner, unit: Unit) -> Cleaner:
    def convert(value: object) -> object:
        if isinstance(value, Percent) or (type(value) is str and re.search("[%\uff05]", value)):
            return clean(value)  # the cell has converted itself
        if isinstance(value, Thousands) and (unit.measure, unit.exponent) == ("money", 3):
            return clean(value)
        if type(value) is str and (match := _WITH_UNIT.fullmatch(value.strip())):
            own = unit_named(match[2])
            if not own or (own.measure, own.exponent) != (unit.measure, unit.exponent):
                raise ValueError(f"is in {match[2]}, but its column is in {unit.name}; correct one")
            value = match[1]
        if (figure := clean(value)) is None:
            return None
        text = unit.converted(figure)
        if unit.measure == "energy":
            return Energy(text)
        return Marked(text) if isinstance(figure, Marked) else text

    return convert


class _Misplaced(ValueError):
    """A problem of the column, not of the value in it."""


def _refusing(message: str, *, even_if_blank: bool = False) -> Cleaner:
    def refuse(value: object) -> None:
        if even_if_blank or not is_blank(value):
            raise _Misplaced(message)

    return refuse


class Unclean(InvalidRecord):
    """Some of a row's cells could not be cleaned. `fields` are those that could."""

    def __init__(self, problems: list[FieldProblem], fields: dict[str, Any]) -> None:
        super().__init__(*problems)
        self.fields = fields

    def with_the_rest(self, cls: type) -> InvalidRecord:
        """Adds the problems of the other cells, so that one run reports them all."""
        problems = list(self.problems)
        for name, value in self.fields.items():
            try:
                columns_read_for(cls)[name].parse(value)
            except ValueError as error:
                problems += _problems(name, value, error)
        return InvalidRecord(*problems)


def _problems(name: str, value: object, error: ValueError) -> list[FieldProblem]:
    if isinstance(error, InvalidRecord):
        return [inner._replace(field=f"{name}.{inner.field}") for inner in error.problems]
    message = str(error) if isinstance(error, _Misplaced) else f"{quoted(value)} {error}"
    return [FieldProblem(name, message)]


def cleaned(columns: Sequence[Column], cells: Sequence[Any]) -> dict[str, Any]:
    fields, problems = {}, []
    for position, name, clean in columns:
        try:
            if (value := clean(cells[position])) is not None:
                fields[name] = value
        except ValueError as error:
            problems += _problems(name, cells[position], error)
    if problems:
        raise Unclean(problems, fields)
    return fields


def nested(fields: dict[str, Any]) -> dict[str, Any]:
    """Gathers columns such as rules.deficiency_floor into their object."""
    for name in [name for name in fields if "." in name]:
        outer, _, inner = name.partition(".")
        members = fields.get(outer, {})
        if not isinstance(members, dict) or inner in members:
            raise invalid(name, f"is also given in {outer}; keep one")
        fields[outer] = members | {inner: fields.pop(name)}
    return fields
