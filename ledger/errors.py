"""The errors that capledger reports to its users."""

from collections.abc import Iterable
from typing import NamedTuple

from events.wording import counted, first_lines

INTERRUPTED = 130  # the exit status after Ctrl-C
MAX_PROBLEMS_SHOWN = 50


class LedgerError(Exception):
    """A refusal. Its text names the cause and, where there is one, the fix."""


class UsageError(LedgerError):
    """The question itself is malformed, whatever the ledger holds."""


class Problem(NamedTuple):
    """One problem in the input, and where it is."""

    file: str | None
    row: int | None
    field: str | None
    message: str

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        place = ", ".join(part for part in (self.file, row, self.field) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(LedgerError):
    """Bad input. Nothing was written."""

    def __init__(self, problems: Iterable[Problem], advice: str = "") -> None:
        self.problems, self.advice = tuple(problems), advice
        super().__init__(self.problems)

    def __str__(self) -> str:
        heading = f"{counted(len(self.problems), 'problem')} in the input; nothing was written"
        text = "\n  ".join([heading, *first_lines(self.problems, MAX_PROBLEMS_SHOWN)])
        return f"{text}\n{self.advice}" if self.advice else text
