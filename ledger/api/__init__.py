"""The Python API. Each method imports what it needs, so that `import ledger` is quick."""

from ledger.api.asking import Asking
from ledger.api.disputes import Disputing
from ledger.api.keeping import Keeping
from ledger.api.tools import Tools
from ledger.api.writing import Writing
from ledger.errors import InputError, LedgerError
from ledger.reports.model import Report

__all__ = ["InputError", "Ledger", "LedgerError", "Report"]


class Ledger(Writing, Asking, Disputing, Keeping, Tools):
    """A ledger file. Every method mirrors the command of its name, and raises LedgerError."""
