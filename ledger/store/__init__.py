"""The log: one append-only, hash-chained SQLite table. See docs/reference/log-format.md."""

from ledger.store.chain import Head
from ledger.store.checking import BrokenChain, check_chain
from ledger.store.log import Header, StoredLog, open_log, open_or_empty
from ledger.store.supposing import Supposed

__all__ = [
    "BrokenChain",
    "Head",
    "Header",
    "StoredLog",
    "Supposed",
    "check_chain",
    "open_log",
    "open_or_empty",
]
