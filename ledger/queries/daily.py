"""The reports with rows for each day: positions, lines, prices and reconcile."""

from collections.abc import Iterator
from datetime import date
from itertools import chain
from operator import itemgetter
from typing import Any

from events.calendar import Period
from ledger.queries.question import LedgerView, Question, asking, tracked
from ledger.reports.cells import figure, money
from ledger.reports.model import Column, Report, ReportRow, money_columns
from projections.core.in_force import EventsInForce
from projections.core.working import ZERO, Fraction
from projections.lines import Line
from projections.load.day import ZonePrice
from projections.settlement import Settlement
from projections.supply.positions import Position
from projections.totals import Balance, day_by_day, line_order, with_balances

DAY = Column("day", "day", groups=True)
BALANCE_COLUMNS = [DAY, Column("pool"), *money_columns("credits", "charges", "difference")]
POSITION_FIGURES = (
    "owned_mw",
    "cleared_mw",
    "committed_mw",
    "warcp",
    "deficiency_mw",
    "rbp_mw",
    "shortfall_mw",
)
PRICE_FIGURES = (
    "obligation_mw",
    "preliminary_price",
    "ctr_rate",
    "fzcp",
    "posted_ctr_rate",
    "posted_fzcp",
    "net_load_price",
)
PRICE_FACTORS = ("scaling_factor", "daily_factor")
CTR_FIGURES = ("ctr_mw", "ctr_settlement_rate")


def _figure_columns(names: tuple[str, ...], period: Period) -> list[Column]:
    # MW add up across one day's rows, but not across days.
    one_day = period.day_count == 1
    return [Column(n, "mw", one_day) if n.endswith("_mw") else Column(n, "price") for n in names]


def position_figures(position: Position) -> dict[str, Fraction | None]:
    backstop = position.backstop
    figures = (
        position.owned_mw,
        position.cleared_mw,
        position.committed_mw,
        position.warcp,
        position.deficiency_mw,
        backstop.mw if backstop else ZERO,
        backstop.shortfall_mw if backstop else ZERO,
    )
    return dict(zip(POSITION_FIGURES, figures, strict=True))


def held(view: LedgerView, settlement: Settlement) -> Iterator[tuple[Period, str, Position]]:
    """The positions that the question asks for, in order of resource and party."""
    question, positions = view.question, settlement.positions
    settlement.check_supply(whole_log=question.resource is None)
    for name in positions.resources:
        wanted = question.resource in (None, name)
        if wanted and (
            question.zone is None or question.zone == settlement.book.resource(name).zone
        ):
            runs = [
                (period, name, position)
                for period, state in positions.of(name).runs(settlement.window)
                for party, position in state.positions.items()
                if question.party in (None, party)
            ]
            yield from sorted(runs, key=lambda run: run[2].party)


def positions(question: Question) -> Report:
    with asking(question) as view:
        period = view.period
        log = view.log.about([] if question.resource is None else [question.resource], period)
        in_force = EventsInForce(log, question.horizon)
        runs = [
            (days, (name, position.party, *map(figure, position_figures(position).values())))
            for window in view.windows()
            for days, name, position in held(view, view.settle(window, in_force))
        ]
        if not runs:
            view.explain_emptiness()
        return Report(
            view.title("Positions"),
            [DAY, Column("resource"), Column("party"), *_figure_columns(POSITION_FIGURES, period)],
            lambda: ((day, *row) for day, rows in day_by_day(runs, period) for row in rows),
            view.warnings(),
        )


def lines(question: Question) -> Report:
    with asking(question) as view:
        period, wants = view.period, view.question.wants
        runs: list[tuple[Period, tuple[Any, ReportRow]]] = []
        daily: dict[date, list[Line]] = {}
        for settlement in view.settlements():
            for today in tracked(settlement):
                daily[today.day] = [x for x in today.lines if x.cents and wants(x[:5])]
            runs += [(days, _ordered(x)) for days, x in settlement.runs if x.cents and wants(x[:5])]
        runs.sort(key=lambda run: run[1][0])
        if not runs and not any(daily.values()):
            view.explain_emptiness()

        def rows() -> Iterator[ReportRow]:
            for day, standing in day_by_day(runs, period):
                for _, row in sorted(chain(standing, map(_ordered, daily[day])), key=itemgetter(0)):
                    yield day, *row

        def compact_rows() -> Iterator[ReportRow]:
            return ((*row[:3], row[3] or row[4] or row[5], *row[6:]) for row in rows())

        title = view.title("Lines")
        whose = [Column("day", "day"), Column("party"), Column("item")]
        places = map(Column, ("resource", "zone", "lda"))
        figures = [
            Column("mw", "mw", minor=True),
            Column("rate", "price", minor=True),
            Column("amount", "money", True),
        ]
        compact = Report(title, [*whose, Column("for"), *figures], compact_rows)
        return Report(title, [*whose, *places, *figures], rows, view.warnings(), compact=compact)


def _ordered(line: Line) -> tuple[Any, ReportRow]:
    return line_order(line), (*line[:5], figure(line.mw), figure(line.rate), money(line.cents))


def price_row(day: date, price: ZonePrice) -> ReportRow:
    figures = (figure(getattr(price, name)) for name in PRICE_FIGURES)
    factors = (figure(getattr(price, name)) for name in PRICE_FACTORS)
    return day, price.zone, *figures, price.posted_stage, *factors


def prices(question: Question) -> Report:
    with asking(question) as view:
        rows: list[ReportRow] = [
            (*price_row(today.day, price), *(figure(getattr(price, n)) for n in CTR_FIGURES))
            for settlement in view.settlements()
            for today in tracked(settlement, settlement.prices())
            for price in today.prices
            if view.question.zone in (None, price.zone)
        ]
        figures = _figure_columns(PRICE_FIGURES, view.period)
        factors = [Column(name, "number", minor=True) for name in PRICE_FACTORS]
        ctrs = [
            Column("ctr_mw", "mw", minor=True),
            Column("ctr_settlement_rate", "price", minor=True),
        ]
        columns = [DAY, Column("zone"), *figures, Column("stage"), *factors, *ctrs]
        return Report(view.title("Zonal prices"), columns, lambda: rows, view.warnings())


def balance_rows(day: date, pools: list[Balance]) -> Iterator[ReportRow]:
    for pool, credits, charges in pools:
        yield day, pool, *map(money, (credits, charges, credits + charges))


def reconcile(question: Question) -> Report:
    with asking(question) as view:
        rows: list[ReportRow] = []
        warnings = []
        for settlement in view.settlements():
            days = tracked(settlement)
            for today, pools in with_balances(
                settlement.runs, settlement.window, days, settlement.pools
            ):
                rows += balance_rows(today.day, pools)
            if not settlement.book.is_market:
                warnings.append(
                    f"{settlement.book.year} is a participant year: it holds one company's lines, "
                    "so its pools are not expected to balance"
                )
        warnings += view.warnings()
        return Report(view.title("Reconciliation"), BALANCE_COLUMNS, lambda: rows, warnings)
