"""An event's source, which the log keeps within the name of its file."""

import re
from functools import lru_cache

from events.kinds import NAME
from events.problems import quoted
from ledger.errors import UsageError
from ledger.sourced import file_of

_MARK = " (source: "


def checked_source(name: str) -> str:
    try:
        if _MARK in (text := NAME.parse(name)):
            raise ValueError(f"holds {_MARK.strip()!r}; choose a plainer name")
    except ValueError as error:
        raise UsageError(f"--source {quoted(name)} {error}") from None
    return str(text)


def with_source(file: str | None, source: str | None) -> str | None:
    return file if source is None else f"{file or '<rows>'}{_MARK}{source})"


@lru_cache(maxsize=1024)
def source_of(file: str | None) -> str | None:
    """The source that was named, or else the file's base name. Standard input has none."""
    if file and file.endswith(")") and _MARK in file:
        return file.rpartition(_MARK)[2][:-1]
    if not file or file.startswith(("<stdin>", "<rows>")):
        return None
    # A ledger may have been written on Windows.
    name = re.split(r"[/\\]", file_of(file) or "")[-1]
    return name.encode(errors="backslashreplace").decode()
