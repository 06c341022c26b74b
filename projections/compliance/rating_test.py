"""The charge for a unit that tests below its commitment (M18 8.5, 9.1.5)."""

from collections.abc import Iterator, Sequence
from datetime import date

from events.calendar import Period, season_of
from events.compliance.testing import DER, CapabilityTested
from projections.compliance.failed_mw import Ucap, charged, cover_by_party
from projections.compliance.operational_test import OperationalTests
from projections.compliance.tested import (
    Result,
    by_resource,
    icap_held,
    ledger_share,
    owners,
    result_on,
    without_der,
)
from projections.compliance.tuica import Tuica, winter_start
from projections.core.timeline import season_changes, split
from projections.core.working import Fraction, named, total
from projections.lines import Run
from projections.parameters import DAILY_TESTS_FROM, MOST_TESTED_OF_ICAP
from projections.supply.positions import Positions
from projections.terms import Terms


class RatingTests:
    item = "rating_test_charge"

    def __init__(self, terms: Terms, operational: OperationalTests) -> None:
        self._terms, self._operational = terms, operational
        self._positions, self._book = terms.positions, terms.book
        results = [e for e in self._book.entries(CapabilityTested) if e.event.test != DER]
        self._results = without_der(self._positions, by_resource(self._positions, results))
        self.resources = list(self._results)

    def lines_of(self, name: str, window: Period) -> Iterator[Run]:
        """One for each day of shortfall, even if the operational test leaves it nothing."""
        if (results := self._results.get(name)) is None:
            return
        positions, year = self._positions, self._book.year
        _check_whole_unit(positions, name, results)
        tuica = Tuica(positions, name) if year < DAILY_TESTS_FROM else None
        changes = [winter_start(year)] if tuica else [*season_changes(year)]
        changes += [entry.event.first_day for entry in results]
        changes += [*positions.of(name).starts, *self._operational.changes(name)]
        for run in split(window, changes):
            day = run.start
            short = tuica.short(results, day) if tuica else _short(positions, name, results, day)
            failed = self._operational.failed(name, day)
            for party, shortfall in short.items():
                shortfall = shortfall.called("rating shortfall", "M18 8.5", (name, party))
                if party in failed:  # the same MW do not pay twice
                    shortfall = shortfall.less(failed[party])
                yield from charged(self._terms, self.item, name, party, run, shortfall)


def _short(
    positions: Positions, name: str, results: Sequence[Result], day: date
) -> dict[str, Ucap]:
    """From 2025/26: the day's cover less the season's result, shared pro rata (M18 8.5.2)."""
    state = positions.of(name).on(day)
    result_mw = result_on(positions.book, results, day, season_of(day), "annual")
    if result_mw is None or state.factor is None:
        return {}
    covers = cover_by_party(name, state)
    cover_mw = named("unit's cover", total(cover.mw for cover in covers.values()), of=name)
    tested_mw = result_mw * ledger_share(name, [state]) * state.factor
    if tested_mw >= cover_mw:
        return {}
    short_mw = named("unit's shortfall", cover_mw - tested_mw, "M18 8.5.2", name)
    return {party: cover.times(short_mw / cover_mw) for party, cover in covers.items()}


def _check_whole_unit(positions: Positions, name: str, results: Sequence[Result]) -> None:
    """A joint owner that gives the whole unit's result alone would never seem to fall short."""
    book = positions.book
    if book.is_market:
        return
    states = [state for _, state in positions.of(name).runs(book.period)]
    most_mw = max(map(icap_held, states))
    least_result_mw = min(Fraction(entry.event.icap_mw) for entry in results)
    if 0 < most_mw * MOST_TESTED_OF_ICAP < least_result_mw and not any(
        state.unit_icap_mw for state in states
    ):
        text = (
            "these resources tested far above their ICAP in the ledger; check that the results "
            "are not in kW, and for a whole unit's give unit_icap_mw in a capacity_rated"
        )
        book.doubt(text, book.period, owners(positions, name), names=[name])
