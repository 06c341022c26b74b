"""The zonal figures that PJM posted, and which of them are not final."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from events.calendar import Period
from events.load import STAGES, ZonalPricePosted
from projections.book import Book
from projections.core.facts import grouped, latest
from projections.core.working import Fraction, named

FIGURE_NAMES = {
    "price": "zonal price",
    "ctr_rate": "CTR rate",
    "scaling_factor": "scaling factor",
    "ctr_settlement_rate": "CTR settlement rate",
    "ia3_share": "IA3 share",
}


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

    def rate(self, zone: str, field: str) -> Fraction | None:
        """As `value`, named for a working."""
        if (posted := self._figures.get((zone, field))) is None:
            return None
        return named(f"posted {FIGURE_NAMES[field]}", posted.value, f"{posted.stage} stage", zone)

    def check_final(
        self, zone: str, period: Period, parties: Iterable[str], *, by_peak_load: bool
    ) -> None:
        """Of the figures on which these parties' load is billed."""
        fields = ["price", "ctr_rate", *(["scaling_factor", "fpr"] if by_peak_load else [])]
        self.check_rests_on(fields, zone, period, parties)

    def check_rests_on(
        self, fields: Sequence[str], zone: str, period: Period, parties: Iterable[str]
    ) -> None:
        """Whatever rests on them, a year has one warning."""
        names = [FIGURE_NAMES[field] for field in fields if (zone, field) in self._not_final]
        if "fpr" in fields and self._book.fpr_is_imported:
            names.append("FPR")
        if names:
            text = (
                f"the bill rests on these preliminary figures for {self._book.year}; "
                "append PJM's final ones"
            )
            self._book.doubt(text, period, parties, names)
