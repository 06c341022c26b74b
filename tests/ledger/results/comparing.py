"""Asks one question with the results database and without it."""

import io
import shutil
import sqlite3
from contextlib import closing

from ledger import Ledger, LedgerError
from ledger.reports.output import write_text
from ledger.results.layout import TABLES, results_path


def printed(ledger, name, **options):
    try:
        report = getattr(ledger, name)(**options)
    except LedgerError as error:
        return str(error).replace(str(ledger.path), "")
    out = io.StringIO()
    for format in "csv", "table":
        write_text(report, format, out)
    text = out.getvalue().replace(str(ledger.path), "")
    return text, report.warnings, report.summary, report.failed


def without_results(ledger):
    """A copy of the log, with no results database beside it."""
    copy = Ledger(shutil.copy(ledger.path, ledger.path.with_name("copy.db")))
    results_path(copy.path).unlink(missing_ok=True)
    return copy


def select(ledger, sql, *values):
    with closing(sqlite3.connect(results_path(ledger.path))) as connection, connection:
        return connection.execute(sql, values).fetchall()


def contents(ledger):
    views = [table.name for table in TABLES if table.shown]
    found = {view: sorted(select(ledger, f"SELECT * FROM {view}"), key=repr) for view in views}
    return found | {"notes": sorted(select(ledger, "SELECT json FROM _notes"))}
