"""One interval's readings, laid against the roster's rows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from projections.core.working import ZERO, Fraction, given
from projections.performance.columns.roster import Roster
from projections.performance.columns.terms import Terms
from projections.performance.columns.vectors import Vector, from_decimals
from projections.performance.columns.wholes import Array
from projections.performance.intervals import Fact, readings_of, source_of


class Metered(NamedTuple):
    """By row, for the whole resource: not yet split among its owners."""

    present: Array
    dispatched: Array
    actual_mw: Vector
    excused_mw: Vector
    has_excuse: Array
    scheduled_mw: Vector
    has_schedule: Array
    dispatched_mw: Vector
    has_dispatched_mw: Array


class Owned(NamedTuple):
    """By row: each owner's part of the readings."""

    actual_mw: Vector
    bonusable_mw: Vector  # no more than was scheduled
    excused_mw: Vector
    scheduled_mw: Vector
    dispatched_mw: Vector
    has_dispatched_mw: Array


def owned_by_row(roster: Roster, terms: Terms, metered: Metered, rows: Array) -> Owned:
    def own(mw: Vector, stated: Array) -> Vector:
        return (mw * terms.share).rounded(terms.places) if stated.any() else mw

    floored = metered.actual_mw.where(terms.imports, metered.actual_mw.at_least(ZERO))
    actual_mw = own(floored, metered.present)
    actual_mw = actual_mw.where(metered.present | ~terms.needs_no_reading, terms.unmetered_mw)
    bonusable_mw, scheduled_mw = actual_mw, own(metered.scheduled_mw, metered.has_schedule)
    if metered.has_schedule.any():
        bonusable_mw = actual_mw.at_most(scheduled_mw).where(metered.has_schedule, actual_mw)
    stated = metered.has_dispatched_mw & roster.demand
    dispatched_mw = own(metered.dispatched_mw, stated)
    if (stated & roster.in_aggregate).any():
        # An aggregate that holds the award was called for as much as its members were.
        members, anywhere = rows & ~roster.is_aggregate, roster.with_its_unit
        all_state = anywhere(members & stated) & ~anywhere(members & ~stated)
        inherits = roster.is_aggregate & roster.demand & ~stated & all_state
        summed = dispatched_mw.where(members).summed_over(roster.unit_starts)
        dispatched_mw = summed.take(roster.unit_of_row).where(inherits, dispatched_mw)
        stated = stated | inherits
    excused_mw = own(metered.excused_mw, metered.has_excuse)
    return Owned(actual_mw, bonusable_mw, excused_mw, scheduled_mw, dispatched_mw, stated)


class Meters:
    def __init__(self, roster: Roster, *, traced: bool) -> None:
        self._roster, self._traced = roster, traced
        self._names: list[str] = []
        self._places = np.full(len(roster.rows), -1, np.intp)

    def read(self, fact: Fact) -> Metered:
        readings = readings_of(fact)
        places = self._places_of([reading.resource for reading in readings])
        everyone = np.arange(len(readings)), [reading.actual_mw for reading in readings]
        actual_mw, present = self._column(fact, *everyone, "actual_mw")
        # Few readings give anything more.
        fuller = {
            place: each
            for place, each in enumerate(readings)
            if each.excused_mw
            or each.scheduled_mw
            or each.dispatched_mw
            or each.dispatched is False
        }

        def optional(field: str) -> tuple[Vector, Array]:
            texts = {place: text for place, r in fuller.items() if (text := getattr(r, field))}
            return self._column(fact, np.fromiter(texts, np.intp), list(texts.values()), field)

        dispatched = np.ones(len(readings) + 1, bool)
        dispatched[[place for place, each in fuller.items() if each.dispatched is False]] = False
        excused, scheduled, called = map(optional, ("excused_mw", "scheduled_mw", "dispatched_mw"))
        return Metered(present, dispatched[places], actual_mw, *excused, *scheduled, *called)

    def _places_of(self, names: list[str]) -> Array:
        """Where each row's reading is, or -1. An interval usually names what the last one did."""
        if names != self._names:
            place_of = {name: place for place, name in enumerate(names)}
            self._places = np.array(
                [place_of.get(name, -1) for name, _ in self._roster.rows], np.intp
            )
            self._names = names
        return self._places

    def _column(
        self, fact: Fact, givers: Array, texts: Sequence[str], field: str
    ) -> tuple[Vector, Array]:
        """`givers` are the places of the readings that the texts come from."""
        rows = self._roster.rows
        if not texts:
            return Vector.zeros(len(rows)), np.zeros(len(rows), bool)
        among_given = np.full(len(self._names) + 1, -1, np.intp)
        among_given[givers] = np.arange(len(texts))
        places = among_given[self._places]
        # A row with no value points at the last, which is a zero.
        values, stated = from_decimals([*texts, "0"]).take(places), places >= 0
        if not self._traced:
            return values, stated
        value_of = values.rows()

        def cited(row: int) -> Fraction:
            if not stated[row]:
                return ZERO
            reading = given(field, value_of(row), source_of(fact, rows[row][0], field))
            reading.subject = rows[row][0]
            return reading

        return Vector(values.num, values.den, cited), stated
