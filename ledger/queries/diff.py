"""The resettlement between two points of knowledge, and the events responsible."""

from collections.abc import Iterable

from events.calendar import Period
from events.wording import first_lines, first_names
from ledger.errors import UsageError
from ledger.queries.causes.attribution import Attribution
from ledger.queries.causes.changes import Changes
from ledger.queries.causes.footnotes import footnotes, table_above
from ledger.queries.question import Question, asking, known_at
from ledger.reports.cells import money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from ledger.store import Header
from projections.core.in_force import Horizon
from projections.totals import PartyItem, statement_order

_IDS_SHOWN = 2
_CAUSES_DESCRIBED = 20  # in each row, and under the table


def _brief(ids: str) -> str:
    each = ids.split(", ")
    return first_names(each, _IDS_SHOWN) if len(each) > _IDS_SHOWN + 1 else ids


COLUMNS = [
    *map(Column, ("party", "item")),
    *money_columns("before", "after", "change"),
    Column("events", brief=_brief),
    Column("changes"),
]


def diff(question: Question, since: Horizon) -> Report:
    if since == Horizon() and question.supposed:
        since = Horizon(seq=question.supposed.after)
    if since == Horizon():
        raise UsageError("say what to compare with: give --since or --since-seq, or --with FILE")
    after = question.horizon
    if (since.as_of or "") > (after.as_of or "~") or (
        after.seq is not None and (since.seq or 0) > after.seq
    ):
        raise UsageError("--since and --since-seq cannot be later than --as-of and --seq")
    before = Horizon(since.as_of or after.as_of, after.seq if since.seq is None else since.seq)
    with asking(question) as view:
        view.check_position(before)
        every_year = question.period is None and len(view.years) > 1
        windows = [year.period for year in view.years] if every_year else view.windows()
        parts = [Attribution(view, window, before) for window in windows]
        rows: list[ReportRow] = []
        changes = Changes(view.log, after)
        every_cause: dict[Header, None] = {}

        def described(causes: Iterable[Header]) -> list[str]:
            return first_lines(
                list(causes), _CAUSES_DESCRIBED, text=lambda each: changes.described(each.seq)
            )

        keys: set[PartyItem] = {key for part in parts for key in (*part.before, *part.after)}
        for key in sorted(keys, key=statement_order):
            old = sum(part.before.get(key, 0) for part in parts)
            new = sum(part.after.get(key, 0) for part in parts)
            if old != new:
                causes = dict.fromkeys(each for part in parts for each in part.responsible(key))
                every_cause |= causes
                amounts = map(money, (old, new, new - old))
                ids = ", ".join(each.id for each in causes)
                rows.append((*key, *amounts, ids, "; ".join(described(causes))))
        if not keys:
            view.explain_emptiness()
        warnings = view.warnings()
        if any(part.in_groups for part in parts):
            warnings.append(
                "too many events changed to try each alone, so they were tried in groups, and a "
                "row may list some that did not move it; the amounts are exact"
            )
        span = Period(windows[0].start, windows[-1].end)
        title = f"{view.title('Changes', span)}, against the ledger {', '.join(known_at(since))}"
        report = Report(title, COLUMNS, lambda: rows, warnings)
        notes = footnotes("What changed", described(sorted(every_cause)))
        report.drawn = lambda: table_above(report, rows, notes)
        return report
