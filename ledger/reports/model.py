"""What every query returns: typed columns, rows, and anything that the reader should know."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from attrs import define, field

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


@define
class Report:
    """Iterating gives each row as a dict of exact values, keyed by column name."""

    title: str
    columns: Sequence[Column]
    # Called for each pass, so that a year of lines is never held in memory.
    rows: Callable[[], Iterable[ReportRow]]
    warnings: list[str] = field(factory=list)
    # Facts about the whole report, such as a digest: (label, value).
    summary: list[tuple[str, str]] = field(factory=list)
    failed: bool = False  # a check did not pass
    # A more compact view of the same rows, for the table format.
    compact: "Report | None" = None
    # Lines for the terminal, where a table would not serve.
    drawn: Callable[[], Iterable[str]] | None = None

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = [column.name for column in self.columns]
        return (dict(zip(names, row, strict=True)) for row in self.rows())
