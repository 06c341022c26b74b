"""The rows of a long interval table that name a party and a zone, and so are PRD's readings."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from events.kinds import decimal_text
from events.problems import invalid, quoted
from events.readings import PrdReading, Reading
from events.records import fields_of, structure
from ledger.feeds.values.numbers import exact_sum
from ledger.feeds.values.spellings import area_key
from ledger.feeds.values.units import Energy

# Those that a resource's reading does not have.
PRD_FIELDS = tuple(name for name in fields_of(PrdReading) if name not in fields_of(Reading))

_FIGURES = ("actual_mw", "unmeasured_mw")


def is_prd(cells: Mapping[str, Any], constants: Mapping[str, Any]) -> bool:
    """`constants` are what --set gives for PRD's fields, which a resource's row does not take."""
    given = [name for name in PRD_FIELDS if name in cells]
    if "resource" not in cells:
        return bool(given or constants)
    if given:
        raise invalid(
            given[0],
            "is for a PRD reading, which has no resource; leave one of them blank, or if the "
            f'column is not needed, pass --map "{given[0]}="',
        )
    return False


def in_stored_order(readings: Iterable[PrdReading]) -> list[PrdReading]:
    """That of their rows in the log, which stays the same if a zone is respelt on the way in."""
    return sorted(readings, key=lambda each: (each.party, area_key(each.zone), each.subject))


class PrdRows:
    """One interval's."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str, bool], list[dict[str, Any]]] = {}
        self._first_rows: dict[PrdReading, int] = {}

    def add(self, row: int, cells: dict[str, Any], *, summing: bool) -> None:
        reading = structure(PrdReading, cells)
        alike = self._rows.setdefault(reading.subject, [])
        if alike and not summing:
            raise invalid(
                "party",
                f"{quoted(reading.party)} has a second reading in zone {reading.zone} in this "
                "interval; keep one, or pass --sum to add them up",
            )
        if not alike:
            self._first_rows[reading] = row
        alike.append(cells)

    def first_rows(self) -> list[int]:
        """Each provider's, in the order of `in_stored_order`."""
        return [self._first_rows[reading] for reading in in_stored_order(self._first_rows)]

    def has_energy(self) -> bool:
        rows = (cells for alike in self._rows.values() for cells in alike)
        return any(isinstance(value, Energy) for cells in rows for value in cells.values())

    def readings(self, minutes: int) -> list[dict[str, Any]]:
        """Each provider's, in MW."""
        readings = []
        for alike in self._rows.values():
            reading = dict(alike[0])
            for name in _FIGURES:
                if mws := [_mw(name, cells[name], minutes) for cells in alike if name in cells]:
                    reading[name] = decimal_text(exact_sum(mws))
            readings.append(reading)
        return readings


def _mw(name: str, value: str, minutes: int) -> Decimal:
    try:
        return Decimal(value.over(minutes) if isinstance(value, Energy) else value)
    except ValueError as error:
        raise invalid(name, str(error)) from None
