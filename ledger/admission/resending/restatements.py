"""Warns of an award, a transfer or an invoice line that may be an earlier one, corrected."""

from collections.abc import Callable, Collection
from operator import attrgetter

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from events.records import fields_of
from ledger.admission.resending.sources import source_of
from ledger.admission.review import Review, and_others, span_of

# Between whom and about what an event is, besides its period.
_NAMES = (
    *("party", "seller", "buyer", "resource", "lda", "item", "label"),
    *("auction", "side", "season", "month"),
    *("with_resource", "with_buy_bid", "with_locational_ucap"),
)


def _likeness(cls: type[Event]) -> Callable[[Event], object]:
    return attrgetter("period", *(name for name in _NAMES if name in fields_of(cls)))


def warn_of_restatements(
    review: Review, repeated: Collection[int], is_settled: Callable[[Entry[Event]], bool]
) -> None:
    """An earlier event that the batch has `repeated` is evidently meant to stay."""
    for cls, entries in review.new_by_type.items() if review.stored.head.seq else ():
        if cls.SUBJECT is not None or cls is EventVoided:
            continue
        likeness = _likeness(cls)
        earlier = {
            likeness(entry.event): entry
            for entry in review.stored.entries(cls, span_of(entry.event for entry in entries))
            if entry.seq not in repeated and entry.id not in review.superseded
        }
        alike = [
            entry
            for entry in entries
            if likeness(entry.event) in earlier and not entry.event.supersedes
            if not is_settled(entry)
        ]
        if alike:
            held = earlier[likeness(alike[0].event)]
            source = source_of(held.source_file)
            fix = f"with --replace --source {quoted(source)}"
            review.warn(
                alike[0],
                None,
                f"this {cls.TYPE}{and_others(len(alike))} looks like a restatement of "
                f"{review.describe(held)}, and both count. If it is a correction, "
                + (
                    f"append the file {fix}, or `capledger void` the one that is wrong"
                    if source
                    else "`capledger void` the earlier one; --replace needs it to have a --source"
                ),
            )
