"""Text on its way to a terminal."""

import re
import shlex

import click

from ledger import windows


def printable(text: str) -> str:
    """Spells out control characters, so that a name cannot move the cursor or forge a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def shell_word(text: str) -> str:
    """A path as it is typed in a command. Windows' cmd knows only double quotes."""
    if not windows.IS_WINDOWS:
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w.:\\/-]+", text) else f'"{text}"'


def say(text: str, *, err: bool = False) -> None:
    """Prints our own lines, which may quote users' text."""
    click.echo("\n".join(map(printable, text.split("\n"))), err=err)


def warn(text: str) -> None:
    click.echo(f"Warning: {printable(text)}", err=True)
