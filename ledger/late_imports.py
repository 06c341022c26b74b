"""sqlite-utils, imported only when it is needed, and by the command as cheaply as can be."""

import sqlite3
import sys
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sqlite_utils import Database

# Only the command may set this, as a caller of the API may use sqlite-utils with data frames.
WITHOUT_DATA_FRAMES = ContextVar("without data frames", default=False)


def sqlite_utils_on(connection: sqlite3.Connection) -> "Database":
    # It imports these two if it can, only to know their types, which takes longer than a report.
    unwanted = {"numpy", "pandas"} - sys.modules.keys() if WITHOUT_DATA_FRAMES.get() else set()
    sys.modules.update(dict.fromkeys(unwanted))  # type: ignore[arg-type]
    try:
        from sqlite_utils import Database
    finally:
        for name in unwanted:
            del sys.modules[name]
    return Database(connection, recursive_triggers=False, execute_plugins=False)
