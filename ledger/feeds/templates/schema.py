"""JSON Schema for the authors of feeds. It describes the plain forms, not the tolerated ones."""

from inspect import cleandoc
from typing import Any

from events.kinds import MAX_NAME_LENGTH, MAX_NOTE_LENGTH, Kind
from events.records import fields_of
from ledger.feeds.tables.columns import FEED_TYPES

Schema = dict[str, Any]

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_CLOCK = r"[T ][0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)?(Z|[+-][0-9]{2}(:?[0-9]{2})?)?"
_TEXTS = {
    "date": (_DAY, "An operating day, like 2029-06-01."),
    "timestamp": (f"{_DAY}({_CLOCK})?", "With no offset, a time is Eastern prevailing time."),
    "year": ("([0-9]{2}){1,2}/([0-9]{2}){1,2}", "June 1 to May 31, like 2029/2030."),
    "month": ("[0-9]{4}-(0[1-9]|1[0-2])", "A month, like 2029-06."),
}
# Fields of which an event has exactly one. Other rules across fields are left to `append`.
_ONE_OF = {
    "obligation_set": ("ucap_mw", "peak_load_mw"),
    "replacement": ("with_resource", "with_buy_bid", "with_locational_ucap"),
    "event_voided": ("supersedes",),
}


def event_schema(event_type: str) -> Schema:
    return _DIALECT | _event(event_type)


def feed_schema() -> Schema:
    """One event of any type. `if` and `then` let a validator name the field that is at fault."""
    return _DIALECT | {
        "title": "capledger event",
        "type": "object",
        "required": ["type"],
        "properties": {"type": {"enum": list(FEED_TYPES)}},
        "allOf": [
            {
                "if": {"required": ["type"], "properties": {"type": {"const": name}}},
                "then": {"$ref": f"#/$defs/{name}"},
            }
            for name in FEED_TYPES
        ],
        "$defs": {name: _event(name) for name in FEED_TYPES},
    }


def _event(event_type: str) -> Schema:
    schema: Schema = {"title": event_type} | _record(FEED_TYPES[event_type])
    schema["properties"] = {"type": {"const": event_type}} | schema["properties"]
    schema["required"] = ["type", *schema["required"]]
    if event_type in _ONE_OF:
        schema["oneOf"] = [{"required": [name]} for name in _ONE_OF[event_type]]
    return schema


def _record(cls: type) -> Schema:
    fields = fields_of(cls)
    return {
        "description": cleandoc(cls.__doc__ or ""),
        "type": "object",
        "properties": {name: _value(name, spec.kind) for name, spec in fields.items()},
        "required": [name for name, spec in fields.items() if spec.required],
        "additionalProperties": False,
    }


def _value(name: str, kind: Kind) -> Schema:
    if kind.member:
        member = _record(kind.member)
        return {"type": "array", "items": member} if kind.form == "list" else member
    if kind.form in _TEXTS:
        pattern, description = _TEXTS[kind.form]
        return {"type": "string", "pattern": f"^{pattern}$", "description": description}
    if kind.form in ("decimal", "integer"):
        return _number(kind)
    if kind.form == "choice":
        return {"enum": list(kind.choices)}
    if kind.form == "boolean":
        return {"type": "boolean"}
    if kind.form == "names":
        name_schema = {"type": "string", "minLength": 1, "maxLength": MAX_NAME_LENGTH}
        return {"type": ["array", "string"], "items": name_schema, "minItems": 1}
    limit = MAX_NOTE_LENGTH if name == "note" else MAX_NAME_LENGTH
    return {"type": "string", "minLength": 1, "maxLength": limit}


def _number(kind: Kind) -> Schema:
    sign = "-?" if kind.minimum is None or kind.minimum < 0 else ""
    is_whole = kind.form == "integer"
    bounds = {"minimum": kind.minimum, "maximum": kind.maximum}
    return {
        "type": ["string", "integer" if is_whole else "number"],
        "pattern": f"^{sign}[0-9]+$" if is_whole else rf"^{sign}[0-9]+(\.[0-9]+)?$",
    } | {name: bound for name, bound in bounds.items() if bound is not None}
