"""Feed options, from the words of a command, the arguments of a call or a mapping file."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from attrs import evolve

from events.problems import quoted, suggestion
from ledger import windows
from ledger.errors import LedgerError
from ledger.feeds.formats import jsons
from ledger.feeds.formats.sheets import problem_of
from ledger.feeds.formats.sources import encoding_of, head_of, opened, size_of
from ledger.feeds.limits import MAX_KEYS, MAX_MAPPING_FILE, MB, Refusal
from ledger.feeds.options import Condition, FeedOptions
from ledger.feeds.tables.columns import event_columns
from ledger.feeds.values.signs import SIGNS
from ledger.feeds.values.units import unit_named

_IGNORE = ("", "-", "ignore")
# A mapping file's settings: the option that each gives, and its type.
_SETTINGS = {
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
_PAIRS = ("where", "wide", "unit", "units")
_SECTIONS = ("columns", "constants", "values")
_LISTS = ("ignore", "sheets")
_LONG_KEY = re.compile(r"(?:\.[^.,=\n]++){50}")  # tomllib takes the square of a key's parts


def options_from(**given: Any) -> FeedOptions:
    """Takes the options by the names of their flags. Each wins over a mapping file's setting."""
    maps = given.pop("map", None) or ()
    if isinstance(maps, Mapping):
        options = _with_renames(FeedOptions(), {label: name or "" for label, name in maps.items()})
    else:
        options = with_maps(FeedOptions(), [fspath(each) for each in _listed(maps)])
    for name, value in given.items():
        if value is None or value in ((), [], {}):
            continue
        try:
            if name == "set":
                options = with_constants(options, value)
            elif name == "sheet":
                options = evolve(options, sheets=tuple(_listed(value)))
            else:
                options = _with_option(options, name, value)
        except ValueError as error:
            raise LedgerError(f"--{error}") from None
    return options


def _listed(value: Any) -> list[Any]:
    return [value] if isinstance(value, str | PathLike) else list(value)


def with_maps(options: FeedOptions, maps: Sequence[str]) -> FeedOptions:
    """Each is `COLUMN=FIELD`, `COLUMN=`, `FIELD:THEIRS=OURS` or a file. The later one wins."""
    for text in maps:
        if "=" not in text or _is_file(text):
            options = _with_file(options, Path(windows.expanded(text)[0]))
            continue
        for pair in _pairs(text):
            left, _, right = (part.strip() for part in pair.rpartition("="))
            field, _, theirs = (part.strip() for part in left.partition(":"))
            if theirs and field in event_columns() and right:
                options = _with_values(options, field, {theirs: right})
            else:
                options = _with_renames(options, {left: right})
    return options


def with_constants(
    options: FeedOptions, settings: Sequence[str] | Mapping[str, Any]
) -> FeedOptions:
    if isinstance(settings, Mapping):
        return evolve(options, constants={**options.constants, **settings})
    constants = dict(options.constants)
    for text in _listed(settings):
        field, _, value = (part.strip() for part in text.partition("="))
        if not field or not value:
            raise LedgerError(f"--set {quoted(text)} gives no value; write --set field=VALUE")
        constants[field] = value
    return evolve(options, constants=constants)


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except OSError:  # too long to be a file's name
        return False


def _pairs(text: str) -> list[str]:
    """`A=a,B=b` is two pairs, but `Price, final=price` is one."""
    pieces = text.split(",")
    return pieces if all("=" in piece for piece in pieces) else [text]


def _with_renames(options: FeedOptions, renames: dict[str, str]) -> FeedOptions:
    new = {label: None if name.lower() in _IGNORE else name for label, name in renames.items()}
    return evolve(options, renames={**options.renames, **new})


def _with_values(options: FeedOptions, field: str, values: dict[str, str]) -> FeedOptions:
    merged = {**options.values.get(field, {}), **values}
    return evolve(options, values={**options.values, field: merged})


def _with_file(options: FeedOptions, path: Path) -> FeedOptions:
    try:
        entries = _load(path)
        if len(entries) > MAX_KEYS:
            raise ValueError(f"has over {MAX_KEYS:,} settings; put renames under [columns]")
        for key, value in entries.items():
            options = _with_entry(options, key, value)
    except FileNotFoundError:
        raise LedgerError(
            f'--map {path}: there is no such file; name one, or write --map "COLUMN=FIELD"'
        ) from None
    except (Refusal, OSError) as error:
        raise LedgerError(str(problem_of(error, f"--map {path}"))) from None
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise LedgerError(f"--map {path}: {error}") from None
    return options


def _load(path: Path) -> dict[str, Any]:
    import tomllib

    with opened(path) as file:
        if size_of(file) > MAX_MAPPING_FILE:
            raise Refusal(f"is too large: the limit is {MAX_MAPPING_FILE // MB} MB")
        encoding = encoding_of(file, None)
        text = re.sub(r"\r\n?", "\n", head_of(file, MAX_MAPPING_FILE).decode(encoding))
    if text.lstrip().startswith("{"):
        return dict(jsons.decode(text))
    if _LONG_KEY.search(text):
        raise ValueError(jsons.TOO_DEEP)
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"is not valid TOML: {error}; put quotes around text") from None


def _with_option(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    if key in _PAIRS:
        return _with_pairs(options, key, value)
    name, kind = _SETTINGS[key]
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
    for text in _listed(value) if isinstance(value, str | list | tuple) else [value]:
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


def _with_entry(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    # A file of renames may have a column called "source" or "unit".
    is_rename = isinstance(value, str) and (value in event_columns() or value in _IGNORE)
    option = key.replace("-", "_")
    if option in (*_SETTINGS, *_PAIRS) and not (is_rename and key not in ("type", "signs")):
        return _with_option(options, option, value)
    if key in _LISTS:
        if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
            raise ValueError(f'{key} must be a list of names, like ["A", "B"]')
        if key == "sheets":
            return evolve(options, sheets=tuple(value))
        return _with_renames(options, dict.fromkeys(value, ""))
    if key == "columns":
        return _with_renames(options, _texts(key, value))
    if key == "constants":
        return evolve(options, constants={**options.constants, **_section(key, value)})
    if key == "values":
        for field, values in _section(key, value).items():
            options = _with_values(options, field, _texts(f"values.{field}", values))
        return options
    if isinstance(value, str):  # a file of nothing but renames needs no section
        return _with_renames(options, {key: value})
    known = (*_SECTIONS, *_LISTS, *_SETTINGS, *_PAIRS)
    hint = suggestion(key, known) or f"; they are {', '.join(known)}"
    raise ValueError(f"{quoted(key)} is not a section or a setting{hint}")


def _section(name: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f'{name} must be a section of "name" = "value" pairs')
    return value


def _texts(name: str, value: object) -> dict[str, str]:
    pairs = _section(name, value)
    for key, text in pairs.items():
        if not isinstance(text, str | None):
            raise ValueError(f"in {name}, {quoted(key)} must be given text; put both in quotes")
    return {key: text or "" for key, text in pairs.items()}
