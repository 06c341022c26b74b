"""The words after --map and --set, and saved mapping files, as feed options."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from attrs import evolve

from events.problems import quoted, suggestion
from ledger.errors import LedgerError
from ledger.feeds.formats import jsons
from ledger.feeds.formats.sheets import problem_of
from ledger.feeds.formats.sources import encoding_of, head_of, opened, size_of
from ledger.feeds.limits import MAX_MAPPING_FILE, MB, Refusal
from ledger.feeds.options import FeedOptions
from ledger.feeds.tables.columns import event_columns
from ledger.feeds.values.signs import SIGNS

_IGNORE = ("", "-", "ignore")
# A mapping file's settings: the option that each gives, and its type.
_SETTINGS = {
    "type": ("event_type", str),
    "day_first": ("day_first", bool),
    "decimal_comma": ("decimal_comma", bool),
    "encoding": ("encoding", str),
    "signs": ("signs", str),
}
_SECTIONS = ("columns", "constants", "values")
_LISTS = ("ignore", "sheets")


def with_maps(options: FeedOptions, maps: Sequence[str]) -> FeedOptions:
    """Each is `COLUMN=FIELD`, `COLUMN=`, `FIELD:THEIRS=OURS` or a file. The later one wins."""
    for text in maps:
        if "=" not in text or _is_file(text):
            options = _with_file(options, Path(text))
            continue
        for pair in _pairs(text):
            left, _, right = (part.strip() for part in pair.rpartition("="))
            field, _, theirs = (part.strip() for part in left.partition(":"))
            if theirs and field in event_columns() and right:
                options = _with_values(options, field, {theirs: right})
            else:
                options = _with_renames(options, {left: right})
    return options


def with_constants(options: FeedOptions, settings: Sequence[str]) -> FeedOptions:
    constants = dict(options.constants)
    for text in settings:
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
        for key, value in _load(path).items():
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
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"is not valid TOML: {error}; put quotes around text") from None


def _with_entry(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    if key in _SETTINGS:
        name, kind = _SETTINGS[key]
        if not isinstance(value, kind):
            raise ValueError(f"{key} must be {'true or false' if kind is bool else 'text'}")
        if key == "signs" and value not in SIGNS:
            raise ValueError(f"signs must be one of {', '.join(SIGNS)}")
        setting: dict[str, Any] = {name: value}
        return evolve(options, **setting)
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
    known = (*_SECTIONS, *_LISTS, *_SETTINGS)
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
