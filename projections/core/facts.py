"""Facts about one subject: the later wins, and replaces only the fields that it gives."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from events.base import Entry, Event

E = TypeVar("E", bound=Event)
K = TypeVar("K")
T = TypeVar("T")


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def latest(fact: Sequence[Entry[E]], field: str) -> Entry[E] | None:
    """The entry whose value of a field stands."""
    for entry in reversed(fact):
        if getattr(entry.event, field) is not None:
            return entry
    return None


def standing(fact: Sequence[Entry[E]], field: str) -> Any:
    entry = latest(fact, field)
    return None if entry is None else getattr(entry.event, field)
