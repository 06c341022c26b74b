"""The point of knowledge that every page shares, and what has happened since."""

from typing import Any

from ledger.queries.question import known_at
from ledger.store import StoredLog
from ledger.web.address import Address
from ledger.web.links import Links
from projections.core.in_force import Horizon
from projections.items import ITEMS


def travel_of(log: StoredLog, links: Links) -> dict[str, Any] | None:
    """None at the present."""
    if (horizon := links.address.horizon()) == Horizon():
        return None
    seq = log.head.seq if horizon.seq is None else horizon.seq
    [(later, corrections)] = log.database.rows(
        "SELECT count(*), count(supersedes) FROM events"
        " WHERE seq <= ? AND (seq > ? OR posted_at > ?)",
        [log.head.seq, seq, horizon.as_of or "~"],
    )
    return {
        "when": ", ".join(known_at(horizon)),
        "later": later,
        "corrections": corrections,
        "changes": changes_since(links),
    }


def changes_since(links: Links) -> Address:
    """`diff`, from the page's point of knowledge to the present, for its days and names."""
    address, filters = links.address, links.filters()
    if filters["item"] not in ITEMS:
        filters["item"] = None
    return links.to("diff", address.period(), **filters).changed(
        as_of=None,
        seq=None,
        since=address.get("as_of") or None,
        since_seq=address.get("seq") or None,
    )
