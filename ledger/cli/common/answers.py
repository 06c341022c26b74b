"""Runs a command's own code for a program, which gets the Report in place of its printing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import click

from events.problems import quoted, suggestion
from ledger.cli import cli
from ledger.cli.options import RETURN_REPORT
from ledger.errors import UsageError
from ledger.reports.model import Report

# These say where a report is printed or which ledger is meant, and the caller decides both.
_NOT_FOR_REPORTS = ("--format", "--output", "--bom", "--db")


def command_at(path: Sequence[str]) -> click.Command:
    """A command by its words, such as ("dispute", "list")."""
    command: click.Command = cli
    for name in path:
        context = click.Context(command)
        if not isinstance(command, click.Group):
            raise UsageError(f"{command.name} has no command {quoted(name)}")
        if (inner := command.get_command(context, name)) is None:
            names = command.list_commands(context)
            hint = suggestion(name, names) or f"; there are {', '.join(names)}"
            raise UsageError(f"there is no command {quoted(name)}{hint}")
        command = inner
    return command


def run(path: Sequence[str], words: Sequence[str], db: Path | None = None) -> Any:
    """`words` follow the command, as they would be typed. A report command returns its Report."""
    command = command_at(path)
    try:
        with command.make_context(path[-1], list(words), obj=db, help_option_names=[]) as context:
            context.meta[RETURN_REPORT] = True
            return command.invoke(context)
    except click.ClickException as error:
        raise UsageError(error.format_message()) from None


def run_with_keywords(
    path: Sequence[str], arguments: Iterable[object], options: Mapping[str, object]
) -> Any:
    params = command_at(path).params
    words = [word for name, value in options.items() for word in _words(params, name, value)]
    return run(path, [*words, "--", *(_text("an argument", each) for each in arguments)])


def report_from_keywords(
    path: Sequence[str], arguments: Iterable[object], options: Mapping[str, object]
) -> Report:
    for name in options:
        if _flag(name) in _NOT_FOR_REPORTS:
            raise TypeError(f"unexpected keyword argument {name!r}")
    report: Report = run_with_keywords(path, arguments, options)
    return report


def _words(params: Sequence[click.Parameter], name: str, value: object) -> Iterator[str]:
    flag = _flag(name)
    param = next((each for each in params if flag in each.opts), None)
    if not isinstance(param, click.Option):
        raise TypeError(f"unexpected keyword argument {name!r}")
    if value is None:
        return
    if param.is_flag:
        yield from [flag] if value else param.secondary_opts[:1]
    elif isinstance(value, Mapping):
        for key, each in value.items():
            yield f"{flag}={key}={'' if each is None else _text(name, each)}"
    else:
        values = value if param.multiple and isinstance(value, list | tuple) else [value]
        yield from (f"{flag}={_text(name, each)}" for each in values)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _text(name: str, value: object) -> str:
    if isinstance(value, float):
        raise UsageError(f"{name} is a float, which is not exact; give a string or a Decimal")
    return fspath(value) if isinstance(value, PathLike) else str(value)
