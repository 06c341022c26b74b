"""Takes a figure back to its events, by settling its day again with traced numbers."""

from collections.abc import Iterator
from typing import Any

from events.base import Entry, Event
from events.performance import PaiRecorded
from ledger.errors import LedgerError, UsageError
from ledger.queries.question import LedgerView, Question, asking
from ledger.reports import cells
from ledger.reports.model import Column, Report, ReportRow
from ledger.reports.tree import is_money, tree_lines
from ledger.results.columns import CTR_FIGURES, POSITION_FIGURES, PRICE_FACTORS, PRICE_FIGURES
from ledger.results.settled import held, position_figures
from ledger.store import StoredLog
from ledger.store.reading_rows import rows_by_reading
from ledger.terminal import printable
from projections.core.exact import add_cents, dollars, to_cents
from projections.core.steps import nodes_of, steps_of
from projections.core.working import Fraction, Traced, given, named
from projections.items import ITEMS
from projections.lines import Line
from projections.settlement import RESOURCE_ITEMS, Settlement
from projections.totals import line_order

_ZONAL_FIGURES = (*PRICE_FIGURES, *PRICE_FACTORS, *CTR_FIGURES)
_FRR_ADDED = "frr_added_mw"

COLUMNS = [
    Column("step", "count"),
    Column("parent", "count"),
    Column("depth", "count"),
    *map(Column, ("name", "subject")),
    Column("value", "number"),
    Column("amount", "money"),
    *map(Column, ("formula", "numbers", "source")),
    Column("same_as", "count"),
    *map(Column, ("event_id", "event_type", "source_file")),
    Column("source_row", "count"),
]


def explain(question: Question, lda: str | None = None, *, in_full: bool = False) -> Report:
    if question.period is None or question.period.day_count != 1:
        raise UsageError("explain works on one day; give --day")
    with asking(question, (*ITEMS, *POSITION_FIGURES, *_ZONAL_FIGURES, _FRR_ADDED)) as view:
        item = question.item
        in_force = view.in_force_for_resource() if _rests_on_one_resource(question) else None
        settlement = view.settle(view.windows()[0], in_force, traced=True)
        if item == _FRR_ADDED:
            results = _frr_added(view, settlement)
        elif item in POSITION_FIGURES or (item is None and question.resource):
            results = _position(view, settlement)
        elif item in _ZONAL_FIGURES or (item is None and question.zone and not question.party):
            results = _price(view, settlement)
        else:
            results = _lines(view, settlement, lda)
        if not results:
            view.explain_emptiness()
            reasons = "".join(f"\n  {printable(each)}" for each in view.warnings()[:5])
            what = view.title(f"no {item or 'figure'}")
            raise LedgerError(f"there is {what}, so nothing to explain{reasons}")
        finish_working(view.log, results)
        title = view.title("Working")
        return Report(
            title,
            COLUMNS,
            lambda: step_rows(results),
            view.warnings(),
            drawn=lambda: tree_lines(title, results, in_full=in_full),
        )


def _rests_on_one_resource(question: Question) -> bool:
    return question.resource is not None and question.item in (*RESOURCE_ITEMS, *POSITION_FIGURES)


def finish_working(log: StoredLog, results: list[Fraction]) -> None:
    """Readies traced figures to be shown."""
    _cite_readings(log, results)
    # A long sum is cut short when drawn, and most of a storm's intervals may carry no money.
    for node in nodes_of(*results):
        if node.operation == "sum":
            node.operands = tuple(sorted(node.operands, key=lambda term: term == 0))


def _cite_readings(log: StoredLog, results: list[Fraction]) -> None:
    """An interval begins at one row of a long table, but each reading has its own."""
    rows: dict[int, dict[str, int]] = {}
    for node in nodes_of(*results):
        entry: Entry[Any] | None = node.entries[0] if len(node.entries) == 1 else None
        if entry and node.subject and isinstance(entry.event, PaiRecorded):
            if entry.seq not in rows:
                rows[entry.seq] = rows_by_reading(log, entry)
            row = rows[entry.seq].get(node.subject, entry.source_row)
            node.entries = (entry._replace(source_row=row),)


def _as_root(name: str, value: Fraction, subject: object) -> Fraction:
    if type(value) is not Traced:
        return given(name, value)
    return named(name, value, of=subject) if value.operation != "named" else value


def _lines(view: LedgerView, settlement: Settlement, lda: str | None) -> list[Fraction]:
    question = view.question
    if question.party is None:
        raise UsageError(
            "say what to explain: --party and --item for a line, --resource for a position, "
            "or --zone for a price"
        )
    if _rests_on_one_resource(question):
        settlement.check_supply(question.resource)
        everything = [line for _, line in settlement.resource_runs(str(question.resource))]
    else:
        everything = [*next(settlement.days()).lines, *(line for _, line in settlement.runs)]
    lines = [x for x in everything if view.filters.wants(x[:5]) and lda in (None, x.lda)]
    return [working_of(question, lines)] if lines else []


def working_of(question: Question, lines: list[Line]) -> Fraction:
    """The sum of some traced lines of one day."""
    cents = add_cents([line.cents for line in sorted(lines, key=line_order)])
    if len(lines) == 1:
        return _as_root(lines[0].item, dollars(cents), question.party)
    return named(question.item or "total", dollars(cents), of=question.party)


def _position(view: LedgerView, settlement: Settlement) -> list[Fraction]:
    question = view.question
    if question.resource is None:
        raise UsageError(f"give --resource, whose {question.item} is to be explained")
    return [
        _as_root(name, value, (resource, position.party))
        for _, resource, position in held(settlement, view.filters)
        for name, value in position_figures(position).items()
        if value is not None
        and (name == question.item or (question.item is None and type(value) is Traced))
    ]


def _price(view: LedgerView, settlement: Settlement) -> list[Fraction]:
    zone, item = view.question.zone, view.question.item
    if zone is None:
        raise UsageError(f"give --zone, whose {item} is to be explained")
    for price in next(settlement.prices()).prices:
        for name in [item] if item else ("fzcp", "posted_fzcp", "preliminary_price"):
            if price.zone == zone and (value := getattr(price, name)) is not None:
                return [_as_root(name, value, zone)]
    return []


def _frr_added(view: LedgerView, settlement: Settlement) -> list[Fraction]:
    from projections.performance.columns.results import frr_added_mw

    question, emergencies = view.question, settlement.emergencies
    if question.party is None or question.resource or question.zone:
        raise UsageError(f"{_FRR_ADDED} is netted over a whole party; give --party alone")
    if not emergencies or not emergencies.days:
        return []
    mw = frr_added_mw(emergencies, settlement.units, settlement.window).get(question.party)
    return [] if mw is None else [_as_root(_FRR_ADDED, mw, question.party)]


def step_rows(results: list[Fraction]) -> Iterator[ReportRow]:
    offset = 0
    for result in results:
        for step in steps_of(result):
            number, parent, same_as = (
                n and n + offset for n in (step.number, step.parent, step.same_as)
            )
            amount = cells.money(to_cents(step.value)) if is_money(step) else None
            start = (
                number,
                parent,
                step.depth,
                step.name,
                step.subject or None,
                cells.figure(step.value),
            )
            texts = step.formula or None, step.numbers or None, step.source or None
            # An input that sums several events has a row for each.
            for evidence in [_evidence(entry) for entry in step.entries] or [(None,) * 4]:
                yield *start, amount, *texts, same_as, *evidence
        offset += step.number


def _evidence(entry: Entry[Event]) -> ReportRow:
    return entry.id, entry.event.TYPE, entry.source_file, entry.source_row
