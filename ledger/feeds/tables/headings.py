"""Checks a table's columns, once the steps have reshaped them and before any row is read."""

from collections.abc import Sequence

from events.billing import InvoiceReceived
from events.performance import PaiRecorded
from events.problems import quoted
from events.records import fields_of
from ledger.feeds.limits import MAX_UNKNOWN_LABELS, Refusal
from ledger.feeds.tables.columns import FEED_TYPES, TIME_COLUMNS, Heading, columns_read_for
from ledger.feeds.tables.fields import fields_set_by, unit_under
from ledger.feeds.tables.rows import Rows, repeated
from ledger.feeds.values.signs import CHARGE, CREDIT


def check_headings(headings: Sequence[Heading], row: int, rows: Rows) -> None:
    target, result = rows.target, rows.result
    fields = [heading.field for heading in headings if heading.field]
    cls = None if target.is_events and "type" in fields else target.cls
    known = columns_read_for(cls) if cls else target.vocabulary.columns
    unknown = [heading.label for heading in headings if heading.field is None]
    if not fields:
        raise Refusal(
            f"has no header row that names a field; it has {quoted(', '.join(unknown))}. "
            'Add one, as `capledger template` shows, or name fields with --map "COLUMN=FIELD"',
            row,
        )
    for label in unknown[:MAX_UNKNOWN_LABELS]:
        result.refuse(row, label, target.vocabulary.unknown(label, known))
    for heading in headings:
        try:
            if heading.field and heading.field in known:
                unit_under(heading, known[heading.field], cls, target)
        except ValueError as error:
            result.refuse(row, heading.label, str(error))
    filled = [
        (name, heading.label)
        for heading in headings
        if heading.field
        for name in (fields_set_by(heading.field, cls) if cls else [heading.field])
    ]
    if twice := repeated([name for name, _ in filled]):
        same = ", ".join([quoted(label) for name, label in filled if name == twice][:3])
        message = f'is given by more than one column ({same}); ignore one with --map "COLUMN="'
        result.refuse(row, twice, message)
    if cls:
        for name in _missing(cls, fields, rows):
            result.refuse(
                row, name, f"is missing; add the column, or give it with --set {name}=VALUE"
            )
    elif "type" not in fields:
        fitting = [name for name, each in FEED_TYPES.items() if _fits(each, fields, rows)]
        flag = f"--type {fitting[0]}" if len(fitting) == 1 else "--type"
        message = (
            f"is missing; add a type column, pass {flag}, or name the sheet or file for its type"
        )
        result.refuse(row, "type", message)


def _fits(cls: type, fields: list[str], rows: Rows) -> bool:
    return columns_read_for(cls).keys() >= set(fields) and not _missing(cls, fields, rows)


def _missing(cls: type, fields: list[str], rows: Rows) -> list[str]:
    constants = map(rows.target.vocabulary.own_field, rows.target.options.constants)
    given = {name for each in (*fields, *constants) for name in fields_set_by(each or "", cls)}
    if cls is PaiRecorded and given.intersection(TIME_COLUMNS):
        given.add("start")
    if cls is InvoiceReceived and given & {CHARGE, CREDIT}:
        given.add("amount")
    return [name for name, spec in fields_of(cls).items() if spec.required and name not in given]
