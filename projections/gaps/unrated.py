"""The days of a window on which a party has no rating, though it has on others."""

from collections.abc import Iterable
from typing import NamedTuple

from events.calendar import Period
from projections.book import Book
from projections.core.findings import DOUBTFUL


class RatedDays(NamedTuple):
    party: str
    rated: tuple[Period, ...]
    unrated: tuple[Period, ...]  # where nothing else explains it


def unrated_text(party: str) -> str:
    return (
        f"{party} has ratings on other days of the period but none on these; append a "
        "capacity_rated, with 0 MW if it owned nothing"
    )


def report_unrated(book: Book, parties: Iterable[RatedDays], window: Period) -> set[str]:
    """Returns the parties that have a rating on some day of the window."""
    rated = [each for each in parties if any(map(window.overlap, each.rated))]
    for party, _, unrated in rated:
        for days in unrated:
            book.findings.add_gap(DOUBTFUL, unrated_text(party), days, [party])
    return {each.party for each in rated}
