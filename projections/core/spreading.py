"""Lets a caller spread independent work over its cores. The results are the same either way."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

# Like `map`. The function may run in a copy of this process, so it must have no side effects.
MAPPER: ContextVar[Callable[[Any, Sequence[Any]], Iterable[Any]]] = ContextVar(
    "mapper", default=map
)


def spread(function: Callable[[T], R], items: Sequence[T], *, worthwhile: bool) -> Iterable[R]:
    return MAPPER.get()(function, items) if worthwhile else map(function, items)


def can_spread() -> bool:
    return MAPPER.get() is not map
