"""Lets a caller spread independent work over its cores. The results are the same either way."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

from projections.core.findings import Findings, Sighting

T = TypeVar("T")
R = TypeVar("R")

# Like `map`. The function may run in a copy of this process, so it must have no side effects.
MAPPER: ContextVar[Callable[[Any, Sequence[Any]], Iterable[Any]]] = ContextVar(
    "mapper", default=map
)


def spread(function: Callable[[T], R], items: Sequence[T], *, worthwhile: bool) -> Iterable[R]:
    return MAPPER.get()(function, items) if worthwhile else map(function, items)


def spread_noting(
    findings: Findings, function: Callable[[T], R], items: Sequence[T], *, worthwhile: bool
) -> Iterator[R]:
    """`spread` for a function whose one side effect is to add findings."""

    def noting(item: T) -> tuple[R, list[Sighting]]:
        known = findings.count
        return function(item), findings.sightings(known)

    for result, sightings in spread(noting, items, worthwhile=worthwhile):
        for kind, text, period, parties, names, unsure, detail in sightings:
            findings.add(kind, text, period, detail, parties, names, unsure)
        yield result


def can_spread() -> bool:
    return MAPPER.get() is not map
