"""Rating shortfalls through 2024/25, against the year's mean commitment (M18 8.3, 8.5.1)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cached_property

from events.calendar import DeliveryYear
from projections.compliance.failed_mw import Ucap
from projections.compliance.tested import (
    Result,
    begun,
    factor_on,
    icap_held,
    mean_ledger_share,
    result_on,
)
from projections.core.working import ZERO, Fraction, greatest, least, named, total
from projections.supply.positions import Positions, ResourceState


def winter_start(year: DeliveryYear) -> date:
    return date(year.start_year, 12, 1)


class Tuica:
    """A unit's total unit ICAP commitment amount, and its owners' shares of it."""

    def __init__(self, positions: Positions, name: str) -> None:
        self._positions, self._book, self._name = positions, positions.book, name
        year = self._book.period
        self._runs = [(run.day_count, state) for run, state in positions.of(name).runs(year)]
        mw_days = total(_icap_commitment(state) * days for days, state in self._runs)
        self._mw = named("TUICA", mw_days / year.day_count, "M18 8.3", name)
        self._ledger_share = mean_ledger_share(positions, name, year)

    def short(self, results: Sequence[Result], day: date) -> dict[str, Ucap]:
        """By party, in UCAP."""
        short_mw = self._summer_shortfall(results, day)
        if day >= winter_start(self._book.year):
            short_mw = greatest(short_mw, self._winter_shortfall(results, day))
        if short_mw <= 0 or not self._mw:
            return {}
        short_mw = named("unit's ICAP shortfall", short_mw, "M18 8.5.1", self._name)
        each_mw = short_mw / self._mw * factor_on(self._positions, self._name, day)
        return {party: share.times(each_mw) for party, share in self._shares.items()}

    def _summer_shortfall(self, results: Sequence[Result], day: date) -> Fraction:
        result_mw = result_on(self._book, results, day, "summer", "annual")
        return ZERO if result_mw is None else self._mw - result_mw * self._ledger_share

    def _winter_shortfall(self, results: Sequence[Result], day: date) -> Fraction:
        if (result_mw := result_on(self._book, results, day, "winter", "annual")) is None:
            return ZERO
        # The rating is the unit's, so a retest that leaves it out keeps it.
        winter_last = sorted(begun(results, day), key=lambda entry: entry.event.test == "winter")
        rating_mw = self._book.stated(winter_last, "winter_rating_mw")
        due_mw = self._mw if rating_mw is None else least(self._mw, rating_mw * self._ledger_share)
        return due_mw - result_mw * self._ledger_share

    @cached_property
    def _shares(self) -> dict[str, Ucap]:
        """In ICAP. FRR takes its mean first, and RPM commitments share the rest."""
        committed: dict[str, list[Fraction]] = defaultdict(list)
        planned: dict[str, list[Fraction]] = defaultdict(list)
        for days, state in self._runs:
            for party, position in state.positions.items():
                committed[party].append(position.committed_mw * days)
                planned[party].append(position.frr_mw * days)
        frr = {party: total(mw) / self._book.period.day_count for party, mw in planned.items()}
        if (frr_mw := total(frr.values())) > self._mw:
            frr = {party: mw * self._mw / frr_mw for party, mw in frr.items()}
        rpm_mw = greatest(ZERO, self._mw - frr_mw)
        mw_days = {party: total(mw) for party, mw in committed.items()}
        whole = named("committed MW-days", total(mw_days.values()), of=self._name)
        shares = {
            party: Ucap(rpm_mw * own / whole if own else ZERO, frr[party])
            for party, own in sorted(mw_days.items())
        }
        return {
            party: share.called("share of TUICA", "M18 8.3", (self._name, party))
            for party, share in shares.items()
            if any(share)
        }


def _icap_commitment(state: ResourceState) -> Fraction:
    """At most the ICAP held, which allows for deficiencies."""
    if state.factor is None:
        return ZERO
    owners = state.positions.values()
    mw = total(each.committed_mw / state.factor + each.frr_mw for each in owners)
    return least(mw, icap_held(state))
