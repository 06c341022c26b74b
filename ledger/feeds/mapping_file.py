"""Feed options from a mapping file, in TOML or JSON."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

from attrs import evolve

from events.problems import quoted, suggestion
from ledger.errors import LedgerError
from ledger.feeds.formats import jsons
from ledger.feeds.formats.sheets import problem_of
from ledger.feeds.formats.sources import encoding_of, head_of, opened, size_of
from ledger.feeds.limits import MAX_KEYS, MAX_MAPPING_FILE, MB, Refusal
from ledger.feeds.options import FeedOptions
from ledger.feeds.settings import (
    IGNORE,
    PAIRS,
    SETTINGS,
    with_option,
    with_renames,
    with_values,
)
from ledger.feeds.tables.columns import event_columns, fold

_SECTIONS = ("columns", "constants", "values")
_LISTS = ("ignore", "sheets")
_LONG_KEY = re.compile(r"(?:\.[^.,=\n]++){50}")  # tomllib takes the square of a key's parts


def with_file(options: FeedOptions, path: Path) -> FeedOptions:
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


def _with_entry(options: FeedOptions, key: str, value: Any) -> FeedOptions:
    # A file of renames may have a column called "source" or "unit".
    is_rename = isinstance(value, str) and (
        value.lower() in IGNORE or fold(value) in map(fold, event_columns())
    )
    option = key.replace("-", "_")
    if option in (*SETTINGS, *PAIRS) and not (is_rename and key not in ("type", "signs")):
        return with_option(options, option, value)
    if key in _LISTS:
        if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
            raise ValueError(f'{key} must be a list of names, like ["A", "B"]')
        if key == "sheets":
            return evolve(options, sheets=tuple(value))
        return with_renames(options, dict.fromkeys(value, ""))
    if key == "columns":
        return with_renames(options, _texts(key, value))
    if key == "constants":
        return evolve(options, constants={**options.constants, **_section(key, value)})
    if key == "values":
        for field, values in _section(key, value).items():
            options = with_values(options, field, _texts(f"values.{field}", values))
        return options
    if isinstance(value, str):  # a file of nothing but renames needs no section
        return with_renames(options, {key: value})
    known = (*_SECTIONS, *_LISTS, *SETTINGS, *PAIRS)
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
