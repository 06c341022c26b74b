"""Which commands are pages, and how an address becomes a command's words."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import click

from events.problems import quoted
from ledger.cli import COMMANDS
from ledger.cli.common.answers import command_at
from ledger.errors import UsageError
from ledger.web.address import Address

# They write nothing, though they take no --as-of.
_ALSO_READ_ONLY = ("verify", "calc")
_FILE_METAVAR = re.compile("FILE|DIR|PATH")
_KEY = re.compile(r"[A-Za-z0-9]\w*", re.ASCII)
_PRINTING = {
    "format": "format is not a key; end the page's name with .json, .csv or .xlsx",
    "bom": "--bom is for CSV; end the page's name with .csv, or leave it out",
}
_FILES_ON_ANY_PAGE = ("output", "out", "with", "db")


class Command(NamedTuple):
    words: tuple[str, ...]
    summary: str
    options: dict[str, click.Option]  # by key
    file_keys: frozenset[str]


@cache
def pages() -> dict[str, Command]:
    """By path. A report that can be asked as of a past time cannot write, so each is a page."""
    found = {}
    for words, command in (each for name in COMMANDS for each in _leaves((name,))):
        by_key = {_key(flag): param for param in command.params for flag in param.opts}
        file_keys = {key for key, param in by_key.items() if _names_a_file(param)}
        only_reads = "as_of" in by_key or words[0] in _ALSO_READ_ONLY
        needs_more = any(
            param.required and (key in file_keys or isinstance(param, click.Argument))
            for key, param in by_key.items()
        )
        if only_reads and "format" in by_key and not needs_more:
            options = {
                key: param
                for key, param in by_key.items()
                if isinstance(param, click.Option) and key not in (*file_keys, *_PRINTING)
            }
            summary = command.get_short_help_str(limit=200)
            found["/".join(words)] = Command(words, summary, options, frozenset(file_keys))
    return found


def _leaves(words: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], click.Command]]:
    command = command_at(words)
    if isinstance(command, click.Group):
        for name in command.list_commands(click.Context(command)):
            yield from _leaves((*words, name))
    else:
        yield words, command


def _key(flag: str) -> str:
    return flag.lstrip("-").replace("-", "_")


def _names_a_file(param: click.Parameter) -> bool:
    """By its type's name, as on Windows a path's type is wrapped. --with-map has only a metavar."""
    is_path = isinstance(param.type, click.Path | click.File)
    is_path |= param.type.name in ("path", "file", "directory")
    return is_path or bool(_FILE_METAVAR.search(param.metavar or ""))


def option_words(address: Address) -> list[str]:
    """Each value is joined to its option, so that none can be read as another option."""
    command, words = pages()[address.path], []
    for key, value in address.pairs:
        flag, option = f"--{key.replace('_', '-')}", command.options.get(key)
        if key in command.file_keys or key in _FILES_ON_ANY_PAGE:
            raise UsageError(f"{flag} names a file, which no key in a URL may; use the command")
        if key in _PRINTING:
            raise UsageError(_PRINTING[key])
        if not _KEY.fullmatch(key):
            raise UsageError(f"{quoted(key)} is not the name of an option")
        if option is None:
            return [flag]  # for the command to refuse, in its own words
        if not option.is_flag:
            words.append(f"{flag}={value}")
        elif is_on(key, value):
            words.append(flag)
    return words


def is_on(key: str, value: str) -> bool:
    """A bare key turns a flag on."""
    try:
        return not value or bool(click.BOOL.convert(value, None, None))
    except click.BadParameter:
        raise UsageError(f"{key} is true or false, not {quoted(value)}") from None
