"""A report's columns, and the values that they hold."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

Cell = str | int | bool | Decimal | date | datetime | None
ReportRow = tuple[Cell, ...]
# money has 2 places; mw, price ($/MW-day), ratio and number have up to 6.
Unit = Literal["text", "count", "flag", "day", "time", "money", "mw", "price", "ratio", "number"]


class Column(NamedTuple):
    name: str
    unit: Unit = "text"
    totalled: bool = False  # the table format sums it in a last row
    minor: bool = False  # the table format leaves it out if there is no room
    brief: Callable[[str], str] | None = None  # shortens a long text, for the table format
    groups: bool = False  # with no room for it, the table format puts it above its run of rows


def money_columns(*names: str, minor: bool = False) -> list[Column]:
    return [Column(name, "money", totalled=True, minor=minor) for name in names]
