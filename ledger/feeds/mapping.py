"""Feed options, from the words of a command, the arguments of a call or a mapping file."""

from collections.abc import Mapping, Sequence
from os import fspath
from pathlib import Path
from typing import Any

from attrs import evolve

from events.problems import quoted
from ledger import windows
from ledger.errors import LedgerError
from ledger.feeds.mapping_file import with_file
from ledger.feeds.options import FeedOptions
from ledger.feeds.settings import listed, with_option, with_renames, with_values
from ledger.feeds.tables.columns import event_columns


def options_from(**given: Any) -> FeedOptions:
    """Takes the options by the names of their flags. Each wins over a mapping file's setting."""
    maps = given.pop("map", None) or ()
    if isinstance(maps, Mapping):
        options = with_renames(FeedOptions(), {label: name or "" for label, name in maps.items()})
    else:
        options = with_maps(FeedOptions(), [fspath(each) for each in listed(maps)])
    for name, value in given.items():
        if value is None or value in ((), [], {}):
            continue
        try:
            if name == "set":
                options = with_constants(options, value)
            elif name == "sheet":
                options = evolve(options, sheets=tuple(listed(value)))
            else:
                options = with_option(options, name, value)
        except ValueError as error:
            raise LedgerError(f"--{error}") from None
    return options


def with_maps(options: FeedOptions, maps: Sequence[str]) -> FeedOptions:
    """Each is `COLUMN=FIELD`, `COLUMN=`, `FIELD:THEIRS=OURS` or a file. The later one wins."""
    for text in maps:
        if "=" not in text or _is_file(text):
            options = with_file(options, Path(windows.expanded(text)[0]))
            continue
        for pair in _pairs(text):
            left, _, right = (part.strip() for part in pair.rpartition("="))
            field, _, theirs = (part.strip() for part in left.partition(":"))
            if theirs and field in event_columns() and right:
                options = with_values(options, field, {theirs: right})
            else:
                options = with_renames(options, {left: right})
    return options


def with_constants(
    options: FeedOptions, settings: Sequence[str] | Mapping[str, Any]
) -> FeedOptions:
    if isinstance(settings, Mapping):
        return evolve(options, constants={**options.constants, **settings})
    constants = dict(options.constants)
    for text in listed(settings):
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
