"""The disputes in force at a point of knowledge."""

from collections.abc import Sequence
from typing import NamedTuple

from events.base import Entry
from events.billing.disputes import DisputeClosed, DisputeNoted, DisputeOpened
from events.calendar import ALL_TIME
from events.problems import quoted, suggestion
from events.wording import first_names
from ledger.errors import LedgerError
from ledger.queries.invoices.billed import BillKey
from projections.core.exact import to_cents
from projections.core.facts import grouped
from projections.core.in_force import EventsInForce
from projections.core.working import Fraction

OPEN = "open"
_IDS_SHOWN = 10


class Dispute(NamedTuple):
    opened: Entry[DisputeOpened]
    notes: Sequence[Entry[DisputeNoted]]
    closed: Entry[DisputeClosed] | None

    @property
    def id(self) -> str:
        return self.opened.event.dispute

    @property
    def key(self) -> BillKey:
        event = self.opened.event
        return BillKey(event.party, event.month, event.item)

    @property
    def state(self) -> str:
        return self.closed.event.outcome if self.closed else OPEN

    @property
    def computed(self) -> int:
        return to_cents(Fraction(self.opened.event.computed))

    @property
    def invoiced(self) -> int:
        return to_cents(Fraction(self.opened.event.invoiced))

    @property
    def claimed(self) -> int:
        return self.invoiced - self.computed

    @property
    def remarks(self) -> list[tuple[str, str]]:
        """When each note was posted, and its text. Those of the opening and closing count too."""
        said = [(each[:2], each.event.note) for each in (self.opened, self.closed) if each]
        said += [(each[:2], each.event.text) for each in self.notes]
        return [(posted_at, text) for (posted_at, _), text in sorted(said) if text]


def disputes_in(in_force: EventsInForce) -> list[Dispute]:
    """In the order opened. Voiding its opening removes one, and voiding its close reopens it."""
    notes = grouped(in_force.entries(DisputeNoted, ALL_TIME), lambda each: each.event.dispute)
    closes = {each.event.dispute: each for each in in_force.entries(DisputeClosed, ALL_TIME)}
    return [
        Dispute(each, notes.get(each.event.dispute, []), closes.get(each.event.dispute))
        for each in in_force.entries(DisputeOpened, ALL_TIME)
    ]


def open_disputes(in_force: EventsInForce) -> list[Dispute]:
    return [dispute for dispute in disputes_in(in_force) if not dispute.closed]


def disputes_by_line(in_force: EventsInForce) -> dict[BillKey, str]:
    """The id of each line's open dispute, or else of its last one."""
    disputes = sorted(disputes_in(in_force), key=lambda dispute: not dispute.closed)
    return {dispute.key: dispute.id for dispute in disputes}


def dispute_named(in_force: EventsInForce, id: str) -> Dispute:
    disputes = {dispute.id.casefold(): dispute for dispute in disputes_in(in_force)}
    if found := disputes.get(id.strip().casefold()):
        return found
    if id.strip().casefold() in ids_ever_used(in_force):
        raise LedgerError(f"dispute {quoted(id)} was voided; open another")
    ids = [dispute.id for dispute in disputes.values()]
    others = f"; the disputes are {first_names(ids, _IDS_SHOWN)}" if ids else ""
    raise LedgerError(f"there is no dispute {quoted(id)}{suggestion(id, ids) or others}")


def ids_ever_used(in_force: EventsInForce) -> set[str]:
    """Without their case, as two ids that differ only in that would be taken for one."""
    return {each.event.dispute.casefold() for each in in_force.history(DisputeOpened, ALL_TIME)}
