"""Parts each unit's shortfall and bonus between its RPM and FRR commitments."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from projections.core.working import ONE, Fraction, total
from projections.performance.assessment import FRR_SOURCE, rpm_share
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.duties import Duty


class Split(NamedTuple):
    """Each unit's RPM and FRR shares of some MW."""

    rpm: Vector
    frr: Vector

    def parts(
        self, name: str, mw: Vector, subject: Callable[[int], object]
    ) -> tuple[Vector, Vector]:
        rpm_mw = (mw * self.rpm).named(f"RPM {name}", FRR_SOURCE, subject, self.frr.nonzero())
        return rpm_mw, mw * self.frr


class FrrSplits:
    def __init__(self, roster: Roster, duties: Sequence[Duty]) -> None:
        self._roster, self._duties = roster, duties
        with_frr = np.array([bool(duty.frr_mw) for duty in duties], bool)
        self._rows = np.flatnonzero(roster.with_its_unit(with_frr))
        self._known: dict[bytes, tuple[Split, Split]] = {}
        self.is_needed = bool(len(self._rows))

    def among(self, assessed: Array) -> tuple[Split, Split]:
        """Those of a CP shortfall and of a bonus. An aggregate's go by the members assessed."""
        rows = self._rows[assessed[self._rows]]
        if (key := rows.tobytes()) not in self._known:
            self._known[key] = self._split(rows, "rpm_cp_mw"), self._split(rows, "rpm_mw")
        return self._known[key]

    def _split(self, rows: Array, rpm_field: str) -> Split:
        committed: dict[int, list[tuple[Fraction, Fraction]]] = {}
        for row in rows.tolist():
            duty, unit = self._duties[row], int(self._roster.unit_of_row[row])
            committed.setdefault(unit, []).append((getattr(duty, rpm_field), duty.frr_mw))
        shares = [ONE] * len(self._roster.unit_starts)
        for unit, pairs in committed.items():
            rpm_mw, frr_mw = map(total, zip(*pairs, strict=True))
            if frr_mw:
                shares[unit] = rpm_share(rpm_mw, frr_mw)
        return Split(Vector.of(shares), Vector.of([ONE - share for share in shares]))
