"""Over an unbroken run of deficient days, only the greater of two charges is paid (M18 9.1.3)."""

from collections.abc import Iterable, Sequence
from datetime import date

from attrs import define

from events.calendar import Period
from projections.core.exact import dollars
from projections.core.findings import joined
from projections.core.working import ZERO, Fraction, named, step, total
from projections.performance.units import Unit, Units
from projections.supply.deficiency import DeficiencyCharges


@define
class DeficientRun:
    """An unbroken run of deficient days with an emergency in it. Totals are magnitudes."""

    unit: Unit
    period: Period
    deficiency: Fraction
    non_performance: Fraction = ZERO  # after the stop-loss

    @property
    def waives_deficiency(self) -> bool:
        return self.deficiency <= self.non_performance

    def waived(self, amount: Fraction) -> Fraction:
        """Nothing, with the working of why `amount` is not charged."""
        totals = (
            named("deficiency charges", self.deficiency, of=(*self.unit, self.period)),
            named("non-performance charges", self.non_performance, of=(*self.unit, self.period)),
        )
        return step(0, "waived_as_the_lesser", (amount, *totals))


def deficient_runs(
    units: Units,
    charges: DeficiencyCharges,
    deficient: Iterable[Unit],
    window: Period,
    emergency_days: Sequence[date],
) -> list[DeficientRun]:
    """Those that touch the window. They may start before it and end after it."""
    contested = []
    for unit in sorted(deficient) if emergency_days else ():
        short = [
            (period, name, position)
            for period, held in units.runs(unit, units.book.period)
            for name, position in held
            if position.deficiency_mw
        ]
        for run in joined(period for period, _, _ in short):
            if run.overlap(window) and any(map(run.covers, emergency_days)):
                amounts = [
                    -dollars(line.cents) * days.day_count
                    for period, name, position in short
                    if run.covers(period.start)
                    for days, line in charges.lines(name, period, position)
                ]
                contested.append(DeficientRun(unit, run, total(amounts)))
    return contested
