"""One interval's readings, laid against the roster's rows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from events.readings import Readings
from projections.core.working import ZERO, Fraction, given
from projections.performance.columns.meters.scanning import MW_FIELDS, scan
from projections.performance.columns.roster import Roster
from projections.performance.columns.terms import Terms
from projections.performance.columns.vectors import Vector
from projections.performance.columns.wholes import Array
from projections.performance.intervals import Fact, source_of

_LISTS_KEPT = 4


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
        self._places: dict[bytes, Array] = {}

    def read(self, fact: Fact) -> Metered:
        """A later reading replaces only the fields that it gives."""
        count = len(self._roster.rows)
        absent = Vector.zeros(count), np.zeros(count, bool)
        by_field: dict[str, tuple[Vector, Array]] = {}
        for entry in fact:
            for field, (values, stated) in self._by_row(entry.event.performance):
                if earlier := by_field.get(field):
                    values, stated = values.where(stated, earlier[0]), stated | earlier[1]
                by_field[field] = values, stated
        flags, has_flag = by_field.pop("dispatched", absent)
        for field, (values, stated) in by_field.items() if self._traced else ():
            by_field[field] = self._cited(fact, field, values, stated), stated
        (actual_mw, present), *others = (by_field.get(field, absent) for field in MW_FIELDS)
        excused, scheduled, called = others
        dispatched = flags.nonzero() | ~has_flag
        return Metered(present, dispatched, actual_mw, *excused, *scheduled, *called)

    def _by_row(self, readings: Readings) -> Iterator[tuple[str, tuple[Vector, Array]]]:
        """Each field that any reading gives, and the rows that have it."""
        resources, columns = scan(readings)
        places = self._places_of(resources, readings)
        for field, (givers, values) in columns.items():
            among_given = np.full(len(columns["actual_mw"].givers) + 1, -1, np.intp)
            among_given[givers] = np.arange(len(givers))
            # A row with no value points at the last, which is a zero.
            own = among_given[places]
            yield field, (values.take(own), own >= 0)

    def _places_of(self, resources: bytes, readings: Readings) -> Array:
        """Where each row's reading is, or -1. An interval usually names what another did."""
        if (places := self._places.pop(resources, None)) is None:
            place_of = {name: place for place, name in enumerate(readings.resources())}
            places = np.array([place_of.get(name, -1) for name, _ in self._roster.rows], np.intp)
        if len(self._places) >= _LISTS_KEPT:
            del self._places[next(iter(self._places))]
        self._places[resources] = places
        return places

    def _cited(self, fact: Fact, field: str, values: Vector, stated: Array) -> Vector:
        rows, value_of = self._roster.rows, values.rows()

        def cited(row: int) -> Fraction:
            if not stated[row]:
                return ZERO
            reading = given(field, value_of(row), source_of(fact, rows[row][0], field))
            reading.subject = rows[row][0]
            return reading

        return Vector(values.num, values.den, cited)
