"""An LDA's weighted average resource clearing price, for MW with none of their own (M18 9.1.3)."""

from datetime import date
from functools import cached_property

from events.calendar import Period, in_season, season_of
from projections.core.findings import NOTE
from projections.core.timeline import changes_of, season_changes
from projections.core.working import Fraction, named, total
from projections.supply.awards import Awards

_POSTED_AS = "deficiency_charge"


class LdaWarcp:
    def __init__(self, awards: Awards, *, annual_only: bool = False) -> None:
        self._awards, self._book, self._annual_only = awards, awards.book, annual_only
        self._derived: dict[tuple[str, str], Fraction | None] = {}

    @cached_property
    def changes(self) -> list[date]:
        """The days on which any LDA's can change."""
        year = self._book.year
        return [*season_changes(year), *changes_of(self._book.rates_for(_POSTED_AS), year.period)]

    def of(
        self, lda: str, run: Period, wanted_by: str, billed: Period | None = None
    ) -> Fraction | None:
        """For a participant's warning: what has no price of its own, and its days if not `run`."""
        if (posted := self._book.posted_rate(_POSTED_AS, run.start, lda=lda)) is not None:
            return named("LDA's WARCP", posted, "as PJM posted it", lda)
        if not self._book.is_market:
            text = (
                f"{wanted_by} has no WARCP, and that of {lda} is weighted here by "
                f"this ledger's awards alone; give PJM's in a rate_posted for {_POSTED_AS}"
            )
            self._book.findings.add(NOTE, text, billed or run)
        key = lda, season_of(run.start)
        if key not in self._derived:
            self._derived[key] = self._weighted_price(lda, run.start)
        return self._derived[key]

    def _weighted_price(self, lda: str, day: date) -> Fraction | None:
        awarded: dict[tuple[str, str], list[Fraction]] = {}
        for area in self._book.chain(lda):
            for resource, lot in self._awards.every_lot():
                inside = resource.kind != "qtu" and area in self._book.chain(resource.lda)
                counts = lot.season == "annual" or not self._annual_only
                if inside and counts and in_season(lot.season, day):
                    awarded.setdefault((lot.auction, lot.product), []).append(lot.mw)
            if awarded:
                break
        weights = [
            (*key, named(f"MW awarded in {key[0]}", total(mw))) for key, mw in awarded.items()
        ]
        price = self._awards.weighted_price(lda, weights)
        return None if price is None else named("LDA's WARCP", price, "M18 9.1.3", lda)
