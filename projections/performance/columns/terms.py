"""Every row's duty on one day, as columns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from projections.core.working import Fraction
from projections.performance.columns.roster import Roster
from projections.performance.columns.vectors import Vector
from projections.performance.duties import GENERATING, Duty


class Tier(NamedTuple):
    """MW by row, parted into those that follow the balancing ratio and those that are fixed."""

    generating: Vector
    others: Vector


class Terms:
    def __init__(self, roster: Roster, duties: Sequence[Duty], places: int) -> None:
        self.places = places
        kinds = np.array([duty.kind for duty in duties], str)
        self.generating = np.isin(kinds, GENERATING)
        self.supplying = self.generating | (kinds == "energy_only")
        self.imports = kinds == "import"
        assessable = np.array([duty.assessable for duty in duties], bool)
        self.exempt = assessable & roster.must_run
        self.assessable = assessable & ~roster.must_run
        self.committed = np.array([duty.committed for duty in duties], bool)
        self.share = Vector.of([duty.share for duty in duties])
        self.unit_icap_mw = Vector.of([duty.unit_icap_mw for duty in duties])
        self.needs_no_reading = np.array([duty.unmetered_mw is not None for duty in duties], bool)
        unmetered = {
            row: duty.unmetered_mw
            for row, duty in enumerate(duties)
            if duty.unmetered_mw is not None
        }
        self.unmetered_mw = Vector.zeros(len(duties)).patched(unmetered).rounded(places)
        cp = [duty.cp_mw for duty in duties]
        charged = [duty.charged_mw for duty in duties]
        expected = [duty.expected_mw for duty in duties]
        # Sharing one tier lets the assessment skip those that add nothing.
        self.cp = self._tier(cp)
        self.charged = self.cp if charged == cp else self._tier(charged)
        self.expected = self.charged if expected == charged else self._tier(expected)

    def _tier(self, by_row: Sequence[Fraction]) -> Tier:
        mw = Vector.of(by_row)
        return Tier(
            mw.where(self.generating).reduced(),
            mw.where(~self.generating).rounded(self.places),
        )
