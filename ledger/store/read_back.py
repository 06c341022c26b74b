"""The last check on any event that we write, to a log or to a feed: that it can be read again."""

from events.base import Event
from events.codec import payload_of, read_back
from events.problems import InvalidRecord
from ledger.errors import InputError, Problem

# In characters. A line of an export has room for it in any alphabet.
MAX_PAYLOAD = 60_000_000


def require_readable(
    event: Event, payload: str | None = None, file: str | None = None, row: int | None = None
) -> None:
    """Raises InputError unless the strict reader takes the event, as `payload` stores it."""
    payload = payload or payload_of(event)
    if len(payload) > MAX_PAYLOAD:
        message = f"is too long: the limit is {MAX_PAYLOAD:,} characters an event"
        raise InputError([Problem(file, row, event.TYPE, message)])
    try:
        read_back(event, payload)
    except InvalidRecord as error:
        raise InputError(
            Problem(file, row, f"{event.TYPE}.{each.field}", each.message)
            for each in error.problems
        ) from error
