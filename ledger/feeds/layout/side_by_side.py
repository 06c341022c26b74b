"""A large file of JSON Lines on two cores: the other one takes the intervals' long lines.

It is tried before the ordinary way, which alone can tidy a row or say what is wrong with it.
"""

from collections.abc import Callable, Iterator
from heapq import merge
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from ledger.feeds.formats import json_rows
from ledger.feeds.formats.sources import opened, text_of
from ledger.feeds.layout.objects import strictly
from ledger.feeds.limits import Refusal
from ledger.sourced import Sourced
from projections.core.spreading import spread

_LONG_LINE = 10_000  # characters

Tracking = Callable[[Iterator[json_rows.JsonRow], IO[bytes]], Iterator[json_rows.JsonRow]]


def strict_events(path: Path, name: str, encoding: str, track: Tracking) -> list[Any] | None:
    """None unless every line is an event in its strict form."""

    def read(long_lines: bool) -> list[Sourced[Any]] | None:
        events = []
        try:
            with opened(path) as file, text_of(file, encoding) as text:
                rows = json_rows.lines_of(text, lambda line: (len(line) > _LONG_LINE) == long_lines)
                for row, value, is_plain in track(rows, file):
                    if not (event := is_plain and strictly(value, None)):
                        return None
                    events.append(Sourced(event, name, row))
        except Refusal:
            return None
        return events

    parts = []
    for part in spread(read, [False, True], worthwhile=True):
        if part is None:
            return None
        parts.append(part)
    return list(merge(*parts, key=attrgetter("row")))
