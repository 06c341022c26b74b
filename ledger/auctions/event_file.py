"""An auction's results as a feed that `append` accepts."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime
from hashlib import sha256
from pathlib import Path

from events.base import Event
from events.calendar import FIRST_YEAR, DeliveryYear
from events.kinds import MAX_NAME_LENGTH
from events.records import unstructure
from ledger.files import replacing
from ledger.store.read_back import require_readable


def stand_in_time(auction: str) -> datetime:
    """When an auction's stand-in definitions are posted: before anything that a ledger knows.

    The later fact wins, so the auction that knows most about LDAs and resources comes last.
    """
    month = {"RBP": 2, "BRA": 6}.get(auction, 4)
    return datetime(FIRST_YEAR, month, 1, tzinfo=UTC)


def award_id(year: DeliveryYear, auction: str, offer: str, *part: str) -> str:
    """Awards add up. With an id, a second clearing of one auction is refused, not counted twice."""

    def with_name(name: str) -> str:
        return " ".join((str(year), auction, name, *part))

    fits = len(with_name(offer)) <= MAX_NAME_LENGTH
    return with_name(offer if fits else sha256(offer.encode()).hexdigest())


def write_events(path: Path, events: Sequence[Event]) -> None:
    """Writes JSON Lines, whole or not at all, and only if `append` could read each line."""
    for event in events:
        require_readable(event, file=str(path))
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        for event in events:
            file.write(json.dumps({"type": event.TYPE, **unstructure(event)}, ensure_ascii=False))
            file.write("\n")
