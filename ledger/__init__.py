"""capledger's Python API. Only the names in `__all__` are public; see docs/reference/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ledger.api import Ledger
    from ledger.errors import InputError, LedgerError
    from ledger.reports.model import Report

__all__ = ["InputError", "Ledger", "LedgerError", "Report"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that the command can answer Ctrl-C from its first moment.
    if name not in __all__:
        raise AttributeError(f"module 'ledger' has no attribute {name!r}")
    return getattr(import_module("ledger.api"), name)


def __dir__() -> list[str]:
    return __all__
