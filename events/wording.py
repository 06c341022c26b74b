"""Counts and long lists, as messages word them."""

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")


def counted(count: int, noun: str) -> str:
    """'1 event' or '1,200 events'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_lines(
    items: Sequence[T], most: int, advice: str = "", *, text: Callable[[T], str] = str
) -> list[str]:
    """A line for each of the first items, then 'and 3 more' with the advice if any are left."""
    lines = [text(item) for item in items[:most]]
    if len(items) > most:
        lines.append(f"and {len(items) - most:,} more{advice}")
    return lines


def first_names(names: Sequence[str], most: int) -> str:
    """'A, B' or 'A, B and 3 more'."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
