"""PJM's published figures as ordinary events, from its workbooks or from a built-in copy."""

from ledger.pjm_import.importing import import_workbooks
from ledger.pjm_import.published import open_years
from ledger.pjm_import.years import SCOPES

__all__ = ["SCOPES", "import_workbooks", "open_years"]
