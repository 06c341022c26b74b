"""A record together with the place that it was read from."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from ledger.errors import Problem

R_co = TypeVar("R_co", covariant=True)


class Sourced(NamedTuple, Generic[R_co]):
    record: R_co
    file: str | None = None  # a workbook's sheet follows its name: "book.xlsx[Awards]"
    row: int | None = None
    # For an interval from a long table: the row of each reading, in order of resource.
    reading_rows: Sequence[int] = ()

    def problem(self, field: str | None, message: str) -> Problem:
        return Problem(self.file, self.row, field, message)


def file_of(name: str | None) -> str | None:
    """The sheets of a workbook are one file."""
    return name.rpartition("[")[0] or name if name and name.endswith("]") else name
