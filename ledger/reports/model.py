"""What every query returns: typed columns, rows, and anything that the reader should know."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from attrs import define, field

from ledger.reports.columns import Cell, Column, ReportRow, Unit, money_columns

__all__ = [
    "Cell",
    "Column",
    "CsvOf",
    "InTurn",
    "QuickRows",
    "Report",
    "ReportRow",
    "Unit",
    "money_columns",
]

CsvOf = Callable[[Sequence[Cell]], str]  # some cells of text, as part of a line of CSV


class QuickRows(ABC):
    """Rows that have a quicker way to CSV than cell by cell."""

    @abstractmethod
    def __call__(self) -> Iterable[ReportRow]: ...

    @abstractmethod
    def csv(self, csv_of: CsvOf) -> Iterable[str]:
        """Whole lines, any number at a time."""


class InTurn(QuickRows):
    def __init__(self, parts: Sequence[QuickRows]) -> None:
        self._parts = parts

    def __call__(self) -> Iterator[ReportRow]:
        return chain.from_iterable(part() for part in self._parts)

    def csv(self, csv_of: CsvOf) -> Iterator[str]:
        return chain.from_iterable(part.csv(csv_of) for part in self._parts)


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

    def to_pandas(self) -> Any:
        """A DataFrame in which money and MW stay Decimals. Its `attrs` hold the warnings."""
        from ledger.reports.notebook import frame_of

        frame = frame_of(self.columns, self.rows())
        frame.attrs.update(title=self.title, warnings=list(self.warnings))
        return frame

    def _repr_html_(self) -> str:
        from ledger.reports.notebook import html_of

        return html_of(self.title, self.columns, self.rows(), self.summary, self.warnings)
