"""The row of each reading of an interval that came from a long table."""

from collections.abc import Sequence

import msgspec

from events.base import Entry
from events.codec import READING_ROWS
from events.performance import PaiRecorded
from ledger.store.log import StoredLog


def with_rows(payload: str, rows: Sequence[int]) -> str:
    """A payload as it is stored. Its id was derived without the rows, so sorting is harmless."""
    if len(rows) < 2:
        return payload
    return f'{payload[:-1]},"{READING_ROWS}":{msgspec.json.encode(list(rows)).decode()}}}'


def rows_by_reading(log: StoredLog, entry: Entry[PaiRecorded]) -> dict[str, int]:
    """By the name of the resource or the PRD. Empty where the whole interval stood in one row."""
    from ledger.feeds.tables.prd_rows import in_stored_order
    from projections.prd.commitments import provider_of

    payload = log.database.value("SELECT payload FROM events WHERE seq = ?", [entry.seq])
    stored = msgspec.json.decode(payload, type=dict[str, msgspec.Raw])
    rows = msgspec.json.decode(stored.get(READING_ROWS, b"[]"), type=list[int])
    providers = (str(provider_of(each)) for each in in_stored_order(entry.event.prd or ()))
    return dict(zip([*entry.event.performance.resources(), *providers], rows, strict=False))
