"""Puts a synthetic market into a ledger or a feed."""

import json
from collections.abc import Iterable
from pathlib import Path

from events.codec import event_from
from ledger import admission
from ledger.demo.market import FeedRow
from ledger.errors import InputError, LedgerError
from ledger.files import replacing
from ledger.sourced import Sourced
from ledger.store import open_or_empty

SOURCE = "synthetic demo"


def write_feed(path: Path, rows: Iterable[FeedRow]) -> int:
    count = 0
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as file:
        for row in rows:
            file.write(json.dumps(row) + "\n")
            count += 1
    return count


def add_once(db: Path, rows: Iterable[FeedRow]) -> admission.AppendResult:
    """Only to a ledger that is empty, or that holds all of them already."""
    batch = [Sourced(event_from(row), SOURCE, number) for number, row in enumerate(rows, 1)]
    with open_or_empty(db) as log:
        is_empty = not log.head.seq
    if is_empty:
        return admission.append(db, batch)
    try:
        if not (result := admission.append(db, batch, dry_run=True)).added:
            return result
    except InputError:
        pass  # another seed or size: the same ids with other content
    raise LedgerError(
        f"{db} holds other events, and synthetic ones are never mixed with them; "
        "name a new file, as in: capledger --db new-demo.db demo"
    )
