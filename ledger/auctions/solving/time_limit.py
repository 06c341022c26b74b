"""One limit on the time that all of an auction's programs take together."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from math import inf
from time import monotonic

from ledger.errors import LedgerError

DEFAULT_SECONDS = 600

_deadline: ContextVar[float] = ContextVar("deadline", default=inf)


class OutOfTime(Exception):
    """A search was cut short, so what it had found is not known to be the best."""


def seconds_left() -> float:
    return max(0.0, _deadline.get() - monotonic())


@contextmanager
def limited_to(seconds: Decimal) -> Iterator[None]:
    token = _deadline.set(monotonic() + float(seconds))
    try:
        yield
    except OutOfTime:
        raise LedgerError(
            f"the search reached its time limit of {seconds:,f} s before it could prove the best "
            "awards, so there is no result; raise --time-limit, or offer fewer minimum blocks"
        ) from None
    finally:
        _deadline.reset(token)
