"""Appending: the checks that a batch must pass against the log, and the write that follows."""

from ledger.admission.appending import AppendResult, append, problems_beside, rehearse, void
from ledger.admission.terms import Terms

__all__ = ["AppendResult", "Terms", "append", "problems_beside", "rehearse", "void"]
