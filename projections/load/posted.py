"""The zonal figures that PJM posted, and which of them are not final."""

from collections.abc import Iterable
from typing import NamedTuple

from events.calendar import Period
from events.load import STAGES, ZonalPricePosted
from projections.book import Book
from projections.core.facts import grouped, latest
from projections.core.working import Fraction

FIGURE_NAMES = {"price": "zonal price", "ctr_rate": "CTR rate", "scaling_factor": "scaling factor"}


class Posted(NamedTuple):
    value: Fraction
    stage: str


class PostedZones:
    """For each figure, the latest stage that gives it."""

    def __init__(self, book: Book) -> None:
        self._book = book
        staged = sorted(book.entries(ZonalPricePosted), key=lambda e: STAGES.index(e.event.stage))
        self._figures = {
            (zone, field): Posted(book.number(entry, field), entry.event.stage)
            for zone, fact in grouped(staged, lambda entry: entry.event.zone).items()
            for field in FIGURE_NAMES
            if (entry := latest(fact, field))
        }
        self._not_final = {key for key, posted in self._figures.items() if posted.stage != "final"}
        self.all_final = not self._not_final and not book.fpr_is_imported

    def get(self, zone: str, field: str) -> Posted | None:
        return self._figures.get((zone, field))

    def value(self, zone: str, field: str) -> Fraction | None:
        posted = self.get(zone, field)
        return None if posted is None else posted.value

    def check_final(
        self, zone: str, period: Period, parties: Iterable[str], *, by_peak_load: bool
    ) -> None:
        """Of the figures on which these parties' load is billed."""
        fields = FIGURE_NAMES if by_peak_load else ("price", "ctr_rate")
        names = [FIGURE_NAMES[field] for field in fields if (zone, field) in self._not_final]
        if by_peak_load and self._book.fpr_is_imported:
            names.append("FPR")
        if names:
            text = (
                f"load is billed on these preliminary figures for {self._book.year}; "
                "append PJM's final ones"
            )
            self._book.doubt(text, period, parties, names)
