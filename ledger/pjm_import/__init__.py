"""PJM's BRA results and planning-parameter workbooks, read into ordinary events."""

from ledger.pjm_import.importing import SCOPES, import_workbooks

__all__ = ["SCOPES", "import_workbooks"]
