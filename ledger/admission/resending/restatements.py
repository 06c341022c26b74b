"""Warns of an award, a transfer or an invoice line that may be an earlier one, corrected."""

from collections.abc import Callable, Collection

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from ledger.admission.resending.coverage import likeness
from ledger.admission.resending.sources import source_of
from ledger.admission.review import Review, and_others, span_of


def warn_of_restatements(
    review: Review, repeated: Collection[int], is_settled: Callable[[Entry[Event]], bool]
) -> None:
    """An earlier event that the batch has `repeated` is evidently meant to stay.

    So is another source's, beside a row that `is_settled` by --replace and has one of its own.
    """
    for cls, entries in review.new_by_type.items() if review.stored.head.seq else ():
        if cls.SUBJECT is not None or cls is EventVoided:
            continue
        stored = review.stored.entries(cls, span_of(entry.event for entry in entries))
        earlier, answered = {}, set()
        for entry in (each for each in stored if each.id not in review.stored.superseded):
            if entry.seq in repeated or entry.id in review.superseded:
                answered.add(likeness(entry.event))
            else:
                earlier[likeness(entry.event)] = entry
        alike = [
            entry
            for entry in entries
            if likeness(entry.event) in earlier and not entry.event.supersedes
            if not (is_settled(entry) and likeness(entry.event) in answered)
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
