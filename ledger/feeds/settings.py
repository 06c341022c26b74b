"""Checks one feed option and sets it, wherever it was given."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from attrs import evolve

from events.problems import quoted
from ledger.feeds.options import Condition, FeedOptions
from ledger.feeds.values.signs import SIGNS
from ledger.feeds.values.units import unit_named

IGNORE = ("", "-", "ignore")
# A mapping file's settings: the option that each gives, and its type.
SETTINGS = {
    "type": ("event_type", str),
    "day_first": ("day_first", bool),
    "decimal_comma": ("decimal_comma", bool),
    "encoding": ("encoding", str),
    "signs": ("signs", str),
    "source": ("source", str),
    "format": ("format", str),
    **{name: (name, bool) for name in ("sum", "replace", "strict", "into_intervals")},
}
FORMATS = ("text", "json")
_CHOICES = {"signs": SIGNS, "format": FORMATS}
PAIRS = ("where", "wide", "unit", "units")


def listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, str | PathLike) else list(value)


def with_renames(options: FeedOptions, renames: dict[str, str]) -> FeedOptions:
    new = {label: None if name.lower() in IGNORE else name for label, name in renames.items()}
    return evolve(options, renames={**options.renames, **new})


def with_values(options: FeedOptions, field: str, values: dict[str, str]) -> FeedOptions:
    merged = {**options.values.get(field, {}), **values}
    return evolve(options, values={**options.values, field: merged})


def with_option(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    if key in PAIRS:
        return _with_pairs(options, key, value)
    name, kind = SETTINGS[key]
    if not isinstance(value, kind):
        raise ValueError(f"{key} must be {'true or false' if kind is bool else 'text'}")
    if key in _CHOICES and value not in _CHOICES[key]:
        raise ValueError(f"{key} must be one of {', '.join(_CHOICES[key])}")
    setting: dict[str, Any] = {name: value}
    return evolve(options, **setting)


def _with_pairs(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    """Takes `A=B`, a list of those, or a table of them."""
    if key == "wide" and isinstance(value, list | tuple) and "=" not in str(value):
        value = "=".join(map(str, value))
    if isinstance(value, Mapping):
        lists = {left: r if isinstance(r, list | tuple) else [r] for left, r in value.items()}
        value = [f"{left}={right}" for left, rights in lists.items() for right in rights]
    for text in listed(value) if isinstance(value, str | list | tuple) else [value]:
        left, mark, right = (part.strip() for part in str(text).partition("="))
        if not left or not mark or not (right or key == "where"):
            form = {"where": "COLUMN=VALUE", "wide": "KEY=FIELD"}.get(key, "FIELD=UNIT")
            raise ValueError(f"{key} {quoted(text)} is not of the form {form}")
        if key == "where":
            condition = Condition(left.removesuffix("!").strip(), right, not left.endswith("!"))
            options = evolve(options, where=(*options.where, condition))
        elif key == "wide":
            options = evolve(options, wide=(left, right))
        elif unit_named(right):
            options = evolve(options, units={**options.units, left: right})
        else:
            known = "kW, MW, GW, kWh, MWh, %, $, $000, $/kW-day and $/MW-day"
            raise ValueError(
                f"{key} {quoted(right)} is not a unit that is known; those are {known}"
            )
    return options
