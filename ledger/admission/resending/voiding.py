"""The voids that `void` and `append --replace` write."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from events.records import ENVELOPE, unstructure
from ledger.admission.resending.editions import Editions
from ledger.errors import Problem
from ledger.sourced import Sourced
from ledger.store.log import StoredLog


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
