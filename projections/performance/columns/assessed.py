"""What one interval asked of each unit, and what it did."""

from typing import NamedTuple

import numpy as np

from projections.core.working import Fraction
from projections.performance.columns.prd import PrdOutcome
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.concerns import Concern
from projections.prd.commitments import Provider


class FrrPart(NamedTuple):
    """What falls on FRR commitments under physical assessment, and has no money."""

    shortfall_mw: Vector
    bonus_mw: Vector


class Assessment(NamedTuple):
    """By unit. The shortfalls and the bonus are what has money, after netting."""

    ratio: Fraction | None
    derived_ratio: Fraction | None
    listed: Array  # assessed in this interval
    expected_mw: Vector
    actual_mw: Vector
    excused_mw: Vector
    cp_shortfall_mw: Vector
    base_shortfall_mw: Vector | None  # None: nothing that is Base can be charged
    bonus_mw: Vector
    frr: FrrPart | None  # None: nobody has FRR MW
    # For each short aggregate whose members have different rates: the short members' LDAs and MW.
    short_members: dict[int, list[tuple[str, Fraction]]]
    concerns: dict[Concern, list[int]]  # by row
    prd_concerns: list[tuple[Concern, Provider]]

    def with_prd(self, prd: PrdOutcome) -> "Assessment":
        """PRD's units follow the resources'."""
        no_resources, no_prd = Vector.zeros(len(self.listed)), Vector.zeros(len(prd.listed))
        frr = self.frr or FrrPart(no_resources, no_resources)
        return self._replace(
            listed=np.concatenate([self.listed, prd.listed]),
            expected_mw=self.expected_mw.followed_by(prd.expected_mw),
            actual_mw=self.actual_mw.followed_by(prd.actual_mw),
            excused_mw=self.excused_mw.followed_by(no_prd),
            cp_shortfall_mw=self.cp_shortfall_mw.followed_by(prd.shortfall_mw),
            base_shortfall_mw=self.base_shortfall_mw and self.base_shortfall_mw.followed_by(no_prd),
            bonus_mw=self.bonus_mw.followed_by(prd.bonus_mw),
            frr=FrrPart(
                frr.shortfall_mw.followed_by(prd.frr_shortfall_mw),
                frr.bonus_mw.followed_by(prd.frr_bonus_mw),
            ),
        )
