"""Emergencies: each interval's assessment, or totals by resource or party."""

from ledger.errors import UsageError
from ledger.queries.question import Question, asking
from ledger.reports.model import Report
from ledger.results.columns import INTERVAL_COLUMNS, PARTY_COLUMNS, RESOURCE_COLUMNS

COLUMNS = {"interval": INTERVAL_COLUMNS, "resource": RESOURCE_COLUMNS, "party": PARTY_COLUMNS}


def performance(question: Question, by: str = "interval") -> Report:
    if by not in COLUMNS:
        raise UsageError(f"performance is shown by {', '.join(COLUMNS)}, not by {by}")
    with asking(question, warm=True) as view:
        if len(view.windows()) == 1:
            [rows] = view.each_year(lambda results: results.performance(by))
        else:
            from ledger.results.assessed import performance_rows

            rows = performance_rows(view.settlements(), view.filters, by)
        warnings = view.warnings()
        if rows is None or next(iter(rows()), None) is None:
            view.explain_emptiness()
        if rows is None:
            warnings.append("no emergency interval is recorded on these days")
        return Report(view.title("Performance"), COLUMNS[by], rows or list, warnings)
