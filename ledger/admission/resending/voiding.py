"""The voids that `void` and `append --replace` write."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from events.records import ENVELOPE, unstructure
from ledger.admission.resending.coverage import likeness
from ledger.admission.resending.editions import Editions, first_edition
from ledger.errors import Problem
from ledger.sourced import Sourced
from ledger.store.log import StoredLog
from projections.core.facts import grouped

Voiding = tuple[Entry[Event], Sourced[Event]]  # an earlier event, and its void


class Voided(NamedTuple):
    """An event that an append withdrew."""

    id: str
    seq: int
    type: str
    summary: str

    @classmethod
    def of(cls, entry: Entry[Event]) -> "Voided":
        fields = unstructure(entry.event)
        shown = [name for name in fields if name not in (*ENVELOPE, "performance")]
        summary = " ".join(f"{name}={fields[name]}" for name in shown)
        return cls(entry.id, entry.seq, entry.event.TYPE, summary)


def void_of(
    entry: Entry[Event], file: str | None = None, when: datetime | None = None
) -> Sourced[Event]:
    """Posted at `when`, or as it is recorded; but never before the event that it withdraws."""
    posted = datetime.fromisoformat(entry.posted_at)
    if posted > (when or datetime.now(UTC)):
        when = posted
    return Sourced(EventVoided(supersedes=entry.id, posted_at=when), file)


class VoidTimes:
    """A void is posted with the row that takes its event's place, so no time sees both."""

    def __init__(self, rows: Sequence[Event]) -> None:
        self._last = _last_posted(rows)
        self._by_id = {row.id: row.posted_at for row in rows if row.id}
        self._alike = grouped(rows, likeness) if any(row.posted_at for row in rows) else {}

    def of(self, entry: Entry[Event]) -> datetime | None:
        """An event that no row is like goes with the file's last."""
        for id in (entry.id, first_edition(entry.id)):
            if id in self._by_id:
                return self._by_id[id]
        alike = self._alike.get(likeness(entry.event))
        return _last_posted(alike) if alike else self._last


def _last_posted(rows: Sequence[Event]) -> datetime | None:
    """None if any is posted as it is recorded."""
    times = [row.posted_at for row in rows if row.posted_at]
    return max(times) if len(times) == len(rows) else None


def last_voids(voiding: Iterable[Voiding]) -> dict[object, datetime]:
    """By likeness, when the last of the dated voids is posted."""
    last: dict[object, datetime] = {}
    for entry, void in voiding:
        if when := void.record.posted_at:
            key = likeness(entry.event)
            last[key] = max(when, last.get(key, when))
    return last


def named(log: StoredLog, ids: Sequence[str], problems: list[Problem]) -> Iterator[Entry[Event]]:
    """The events that stand under these ids."""
    editions, seen = Editions(log), set()
    for id in ids:
        entry = editions.latest(id.encode(errors="backslashreplace").decode())
        if entry is None:
            message = f"no event has the id {quoted(id)}; `capledger log` lists the ids"
            problems.append(Problem(None, None, None, message))
        elif isinstance(entry.event, EventVoided):
            message = (
                f"{quoted(id)} is itself a void, and voiding it revives nothing; "
                "append the original again with --replace"
            )
            problems.append(Problem(None, None, None, message))
        elif entry.id not in seen:
            seen.add(entry.id)
            seq = log.superseded.get(entry.id)
            # One that is void already is left so, which makes the command safe to repeat.
            if seq is None or not isinstance(log.entry(seq).event, EventVoided):
                yield entry
