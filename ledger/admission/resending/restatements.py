"""Warns of an award, a transfer or an invoice line that may be an earlier one, corrected."""

from collections.abc import Callable, Collection, Sequence

from events.base import Entry, Event, EventVoided
from events.problems import quoted
from ledger.admission.resending.coverage import likeness
from ledger.admission.resending.sources import source_of
from ledger.admission.review import Review, and_others, span_of
from ledger.sourced import Sourced, file_of
from projections.core.facts import grouped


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


def versions_sent_together(sent: Sequence[Sourced[Event]]) -> list[str]:
    """Two files of one name, with rows alike, do not replace each other within a batch."""
    by_file = grouped(sent, lambda each: file_of(each.file))
    if len(by_file) < 2 or sent[0].record.SUBJECT is not None:
        return []
    firsts: dict[object, tuple[str | None, set[Event]]] = {}
    for file, rows in by_file.items():
        for key, alike in grouped(rows, lambda each: likeness(each.record)).items():
            events = {each.record for each in alike}
            other, theirs = firsts.setdefault((source_of(file), key), (file, events))
            if theirs != events:
                message = (
                    f"this {alike[0].record.TYPE} is like one in {other}, and both count. If one "
                    "file corrects the other, append the right one alone with --replace"
                )
                return [str(alike[0].problem(None, message))]
    return []
