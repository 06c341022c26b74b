"""A `map` that uses every core, by forking. The command line turns it on; the API never does."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar

from ledger import progress
from ledger.errors import LedgerError
from projections.core.spreading import MAPPER

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

T = TypeVar("T")
R = TypeVar("R")

_MOST_WORKERS = 8


def use_all_cores() -> None:
    # macOS can fork, but its system libraries are not safe in the child.
    if hasattr(os, "sched_getaffinity") and len(os.sched_getaffinity(0)) > 1:
        MAPPER.set(forked_map)


def forked_map(function: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """This process takes the first share of the items, and a child each of the others."""
    from multiprocessing import get_context

    count = max(1, min(len(items), len(os.sched_getaffinity(0)), _MOST_WORKERS))
    own, *others = (
        items[len(items) * n // count : len(items) * (n + 1) // count] for n in range(count)
    )
    context, children = get_context("fork"), []
    try:
        for share in others:
            reader, writer = context.Pipe(duplex=False)
            child = context.Process(
                target=_work, args=(function, share, reader, writer), daemon=True
            )
            child.start()
            writer.close()
            children.append((child, reader))
        yield from map(function, own)
        for _, reader in children:
            yield from _results(reader)
    finally:
        for child, reader in children:
            child.kill()
            child.join()
            reader.close()


def _work(
    function: Callable[[T], R], items: Sequence[T], reader: "Connection", writer: "Connection"
) -> None:
    # Ctrl-C reaches every process, and only the first should answer it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    progress.ENABLED.set(False)
    MAPPER.set(map)
    reader.close()
    outcome: object
    try:
        outcome = [function(item) for item in items]
    except Exception as error:
        outcome = error
    with suppress(BrokenPipeError):  # the parent has gone
        writer.send(outcome)


def _results(reader: "Connection") -> list[Any]:
    try:
        outcome: list[Any] | Exception = reader.recv()
    except (EOFError, OSError):
        raise LedgerError("a worker process was killed; is there enough memory?") from None
    if isinstance(outcome, Exception):
        raise outcome
    return outcome
