"""The charge for the days after a unit fails an operational test (M18 8.5A, 9.1.5A)."""

from collections.abc import Iterator
from datetime import date

from events.calendar import Period
from events.compliance.testing import OperationalTestFailed
from projections.compliance.failed_mw import Ucap, charged, cover_by_party
from projections.compliance.tested import by_resource, owners
from projections.core.timeline import changes_of, split
from projections.core.working import ONE
from projections.lines import Run
from projections.parameters import DAILY_TESTS_FROM
from projections.terms import Terms


class OperationalTests:
    item = "operational_test_charge"

    def __init__(self, terms: Terms) -> None:
        self._terms, self._positions, self._book = terms, terms.positions, terms.book
        self._failures = by_resource(terms.positions, terms.book.entries(OperationalTestFailed))
        if self._book.year < DAILY_TESTS_FROM:
            self._ignore_all()
        self.resources = list(self._failures)

    def _ignore_all(self) -> None:
        text = (
            f"operational tests are charged only from {DAILY_TESTS_FROM}, so these resources pay "
            "nothing for theirs; check the days of the operational_test_failed, or void it"
        )
        for name, failures in self._failures.items():
            for entry in failures:
                self._book.doubt(text, entry.event.period, owners(self._positions, name), [name])
        self._failures = {}

    def changes(self, name: str) -> Iterator[date]:
        return changes_of(self._failures.get(name, ()), self._book.period)

    def failed(self, name: str, day: date) -> dict[str, Ucap]:
        """By party."""
        fact = [entry for entry in self._failures.get(name, ()) if entry.event.period.covers(day)]
        share = self._book.stated(fact, "share")
        if not fact or share == 0:
            return {}
        share = share or self._book.implied("share that failed", ONE, fact[-1])
        return {
            party: cover.times(share).called("MW that failed", "M18 8.5A", (name, party))
            for party, cover in cover_by_party(name, self._positions.of(name).on(day)).items()
        }

    def lines_of(self, name: str, window: Period) -> Iterator[Run]:
        if name in self._failures:
            for run in split(window, [*self.changes(name), *self._positions.of(name).starts]):
                for party, failed in self.failed(name, run.start).items():
                    yield from charged(self._terms, self.item, name, party, run, failed)
