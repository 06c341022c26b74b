"""What rows are read as, and what one table gave."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from attrs import define, field

from ledger.errors import Problem
from ledger.feeds.limits import MAX_PROBLEMS, Refusal
from ledger.feeds.options import FeedOptions
from ledger.feeds.tables.vocabulary import Vocabulary
from ledger.sourced import Sourced

# Takes a row's number and cells. It raises InvalidRecord for a bad row.
RowReader = Callable[[int, Sequence[Any]], None]


class Target(NamedTuple):
    """What rows are read as: always `cls`, or events, whose type is `cls` unless they name one."""

    cls: type | None
    vocabulary: Vocabulary
    options: FeedOptions
    is_events: bool


class Page(NamedTuple):
    """A JSON object's list of rows, which may be part of a longer one."""

    total: int
    first: object  # its startRow, which tells the pages of one list apart
    rows: int


@define
class ReadResult:
    """What one file or sheet gave."""

    name: str
    records: list[Sourced[Any]] = field(factory=list)
    problems: list[Problem] = field(factory=list)
    notes: dict[str, None] = field(factory=dict)  # an ordered set
    warnings: dict[str, None] = field(factory=dict)  # likewise
    columns: dict[str, None] = field(factory=dict)  # the fields given, likewise
    constants_used: set[str] = field(factory=set)
    pages: list[Page] = field(factory=list)
    # The rows of intervals whose MWh were taken over five minutes, for want of a length.
    unmeasured: set[int] = field(factory=set)
    # For a table whose header was refused: its rows, and the sum of each field's figures.
    unread_rows: int = 0
    unread_sums: dict[str, Decimal] = field(factory=dict)
    # False for JSON events that name their own types, where a later one may restate an earlier.
    is_table: bool = True

    def note(self, text: str) -> None:
        self.notes[f"{self.name}: {text}"] = None

    def warn(self, text: str) -> None:
        self.warnings[f"{self.name}: {text}"] = None

    def clear(self) -> None:
        for held in (self.records, self.problems, self.notes, self.warnings, self.columns):
            held.clear()

    def refuse(self, row: int | None, column: str | None, message: str) -> None:
        if len(self.problems) >= MAX_PROBLEMS:
            raise Refusal(f"was read no further after {MAX_PROBLEMS:,} problems", row)
        self.problems.append(Problem(self.name, row, column and column[:200], message))
