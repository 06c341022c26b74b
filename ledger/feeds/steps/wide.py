"""Reshapes a table with a column for each zone, resource or hour: --wide KEY=FIELD."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from events.problems import FieldProblem, InvalidRecord, invalid, quoted
from events.readings import Reading
from events.records import fields_of
from ledger.feeds.formats.cells import is_blank
from ledger.feeds.layout.total_labels import PERHAPS_TOTAL, says_total
from ledger.feeds.steps.choosing import meets
from ledger.feeds.tables.columns import DAY, Heading, fold
from ledger.feeds.tables.results import RowReader
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.cleaning import is_null, value_key
from ledger.feeds.values.units import units_in

Then = Callable[[list[Heading]], RowReader]

_ABOUT_A_TOTAL = (
    r"all|row|daily|day|hourly|system|fleet|plant|site|portfolio|net|peak|load|plc|obligation"
    r"|generation|gen|output|actual|zones?|units?|of|for"
)
_TOTAL = re.compile(
    rf"(?:(?:{_ABOUT_A_TOTAL})\W*)*(?:totals?|sum)(?:[\W_]*(?:{_ABOUT_A_TOTAL}))*|average|avg", re.I
)
_WORDS = re.compile(r"[^\W\d]+(?: [^\W\d]+)*")
_POSTED = ("balancing_ratio", "bonus_rate")


def spread_columns(headings: Sequence[Heading], rows: Rows) -> list[int]:
    """The positions of the columns whose labels are values of the key."""
    vocabulary = rows.target.vocabulary
    if not vocabulary.wide:
        return []
    has_days = sum(heading.field in (DAY, "start", "delivery_year") for heading in headings) > 1
    return [
        at
        for at, heading in enumerate(headings)
        if (heading.field is None and not vocabulary.is_renamed(heading.label))
        # PJM calls the Dayton zone DAY.
        or (has_days and fold(heading.label) == DAY and vocabulary.wide[0] in ("zone", "lda"))
    ]


def unpivoting(headings: list[Heading], rows: Rows, then: Then) -> RowReader:
    """Reads each row as one row for each of its filled cells."""
    if not (wide := rows.target.vocabulary.wide):
        return then(headings)
    key, field = wide
    spread = spread_columns(headings, rows)
    others = sorted(set(range(len(headings))) - set(spread))
    shared = [headings[at] for at in others]
    chosen = rows.target.vocabulary.key_conditions
    readers: dict[str, RowReader] = {}  # by unit
    mapped = rows.cleaning.mapped(key)
    columns = []
    for at in spread:
        name, unit = name_and_unit(headings[at])
        is_a_name = value_key(name) in mapped
        if not is_a_name and is_total(name):
            rows.result.note(f"the column {quoted(headings[at].label)} is a total, and was skipped")
            continue
        if not meets(name, chosen):
            continue
        if not is_a_name and PERHAPS_TOTAL.search(name.replace("_", " ")):
            message = (
                f'may be a total or a {key}; ignore it with --map "{headings[at].label}=", '
                f'or read it with --map "{key}:{name}={name}"'
            )
            rows.result.refuse(None, headings[at].label, message)
        if unit not in readers:
            value = Heading(f"{field} {unit}".strip(), field, headings[at].below)
            readers[unit] = then([*shared, Heading(key, key), value])
        columns.append((at, name, readers[unit]))
    if not columns:
        message = f"no column is left to be a {key}: each is a field, is ignored or is a total"
        rows.result.refuse(None, "--wide", message)
    posted = [at for at in others if headings[at].field in _POSTED]
    is_numeric = rows.target.vocabulary.columns[field].form == "decimal"
    may_be_null = field != "actual_mw" and not _is_required(rows.target.cls, field)

    def read(row: int, cells: Sequence[Any]) -> None:
        problems: dict[FieldProblem, None] = {}
        filled = [
            column
            for column in columns
            if not is_blank(cells[column[0]]) and not (may_be_null and is_null(cells[column[0]]))
        ]
        common = [cells[at] for at in others]
        for at, name, read_one in filled:
            try:
                if is_numeric and _is_words(cells[at]):
                    fix = f'if its column is no {key}, pass --map "{headings[at].label[:60]}="'
                    raise invalid(field, f"{quoted(cells[at])} is not a number; {fix}")
                read_one(row, [*common, name, cells[at]])
            except InvalidRecord as error:
                label = f"{headings[at].label} ({field})"
                for each in error.problems:
                    problems[each._replace(field=label) if each.field == field else each] = None
        if problems:
            raise InvalidRecord(*problems)
        if filled or not columns:
            return
        if key in fields_of(Reading) and not all(is_blank(cells[at]) for at in posted):
            columns[0][2](row, [*common, None, None])
        else:
            rows.result.note(f"rows with no figure for any {key} were skipped")

    return read


def is_total(name: str) -> bool:
    return says_total(name) or bool(_TOTAL.fullmatch(name))


def _is_words(cell: object) -> bool:
    return type(cell) is str and bool(_WORDS.fullmatch(cell)) and not is_null(cell)


def _is_required(cls: type | None, field: str) -> bool:
    return cls is None or (field in fields_of(cls) and fields_of(cls)[field].required)


def name_and_unit(heading: Heading) -> tuple[str, str]:
    """`GEN-1 (kWh)` is GEN-1. The unit comes with any in the row below, to tell columns apart."""
    unit = next((unit for unit in units_in(heading.label) if unit.is_stated and unit.rest), None)
    below = f"[{heading.below}]" if heading.below else ""
    if unit is None:
        return heading.label, below
    # Cut from the label itself, whose underscores may be part of the name.
    name = re.sub(r"[ ,_-]*(?:[(\[][^(\[]*[)\]]|[^ _]+)$", "", heading.label)
    return name if fold(name) == fold(unit.rest) else unit.rest, f"{below} ({unit.name})".strip()
