"""The events that came into force or left it after a position in the log."""

from collections.abc import Sequence

from events.calendar import Period
from events.codec import EVENT_TYPES
from ledger.store import Header, StoredLog
from projections.reach import SUPPLY, Change


def changes_since(log: StoredLog, seq: int) -> set[Change]:
    return changes_by(log, log.headers_after(seq))


def changes_by(log: StoredLog, new: Sequence[Header]) -> set[Change]:
    """These events, and those that they supersede."""
    superseded = log.headers_by_id(header.supersedes for header in new if header.supersedes)
    return {_change(log, header) for header in (*new, *superseded.values())}


def _change(log: StoredLog, header: Header) -> Change:
    """Most need only their header, which spares the reading of a storm."""
    cls = EVENT_TYPES.get(header.type)
    if cls is None or cls in SUPPLY:
        return Change.of(log.entry(header.seq).event)
    return Change(cls, Period(header.first_day, header.last_day))
