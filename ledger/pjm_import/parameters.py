"""Reads PJM's planning parameters: the FPR, Net CONE and each LDA's demand curve."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise, takewhile
from pathlib import Path
from typing import NamedTuple

from attrs import frozen

from events.calendar import DeliveryYear
from events.definitions import RTO
from ledger.errors import LedgerError
from ledger.pjm_import.areas import PARENTS, lda_name, lineage
from ledger.pjm_import.labels import unmarked
from ledger.pjm_import.tables import Book, Layout, Line, SheetRow, Table, is_blank
from ledger.sourced import Sourced

TITLE = r"(rpm )?bra planning (period )?parameters"

_NET_CONE = Layout(
    "Net CONE",
    "zone/lda",
    {"icap": "net cone.* icap", "ucap": "net cone.* ucap", "ldas": "lda modell?ed"},
)
_CURVES = ("vrr curve adjusted for prd", "variable resource requirement curve")
_POINT = r"point \((\w+)\) ucap (price|level)"

Point = tuple[Decimal, Decimal]


class NetCone(NamedTuple):
    icap: Decimal
    ucap: Decimal


@frozen
class Parameters:
    delivery_year: DeliveryYear
    fpr: Sourced[Decimal]
    net_cones: dict[str, Sourced[NetCone]]  # by modelled LDA


@frozen
class LdaDemand:
    """What the BRA buys in one LDA. Its parent is the nearest LDA that the year models."""

    lda: str
    parent: str | None
    points: tuple[Point, ...]  # (MW, price), left to right; adjusted for PRD where there is any
    import_limit_mw: Decimal | None  # the CETL
    reliability_requirement_mw: Decimal  # less the FRR obligation, as the curve is
    net_cone_ucap: Decimal
    net_cone_icap: Decimal
    delivery_year: DeliveryYear


def is_parameter_workbook(path: Path) -> bool:
    if path.suffix.lower() not in (".xlsx", ".xlsm", ".xls"):
        return False
    try:
        return Book.read(path).year(TITLE) is not None
    except LedgerError:
        return False


def read_parameters(book: Book) -> Parameters:
    year = book.year(TITLE)
    if year is None:
        raise book.unknown_layout("the title of PJM's BRA planning parameters")
    table = book.table(_NET_CONE)
    # Each of the two tables lists the modelled LDAs, and neither list is always whole.
    listed = [lda for row in table.below for lda in _ldas_in(row, table.columns["ldas"])]
    modelled = [*_ByLda.of(book).columns, *(lda for lda in listed if lda in PARENTS)]
    net_cones = {lda: _net_cone(book, table, lda) for lda in modelled}
    fpr = book.figure_beside("forecast pool requirement", "Forecast Pool Requirement (FPR)")
    return Parameters(year.record, fpr, net_cones)


def _ldas_in(row: SheetRow, column: int) -> list[str]:
    return [lda_name(unmarked(name)) for name in row.text(column).split(",")]


def _net_cone(book: Book, table: Table, lda: str) -> Sourced[NetCone]:
    """From the row that lists the LDA as modelled; else from its zone's, as for DOM in 2025/26."""
    for column in (table.columns["ldas"], table.key):
        rows = [row for row in table.below if lda in _ldas_in(row, column)]
        if len(rows) > 1:
            raise rows[1].refusal(lda, f"has its Net CONE in row {rows[0].number} too; keep one")
        if rows:
            line = Line(rows[0], table)
            return line.row.source_of(NetCone(line["icap"], line["ucap"]))
    raise book.unknown_layout(f"the Net CONE of {lda}")


def read_demand(path: Path) -> list[LdaDemand]:
    """The VRR curve of each modelled LDA, the RTO first."""
    book = Book.read(path)
    parameters, table = read_parameters(book), _ByLda.of(book)
    return [
        LdaDemand(
            lda=lda,
            parent=table.parent(lda),
            points=table.curve(lda),
            import_limit_mw=None if lda == RTO else table.figure("cetl$", "CETL", lda),
            reliability_requirement_mw=table.figure(
                "reliability requirement adjusted for frr", "Reliability Requirement", lda
            ),
            net_cone_ucap=parameters.net_cones[lda].record.ucap,
            net_cone_icap=parameters.net_cones[lda].record.icap,
            delivery_year=parameters.delivery_year,
        )
        for lda in table.columns
    ]


@frozen
class _ByLda:
    """The table that has a column for each modelled LDA, and a row for each parameter."""

    book: Book
    header: SheetRow
    columns: dict[str, int]
    rows: Sequence[SheetRow]

    @classmethod
    def of(cls, book: Book) -> "_ByLda":
        for rows in book.sheets:
            for index, header in enumerate(rows):
                if header.columns("rto$") and header.columns("maac$"):
                    start = header.columns("rto$")[0]
                    names = {RTO: start}
                    for column in range(len(header.cells)):
                        lda = lda_name(header.text(column))
                        if lda and (column > start or lda in PARENTS):
                            names[lda] = column
                    return cls(book, header, names, rows[index + 1 :])
        raise book.unknown_layout("the table of parameters with a column for each LDA")

    def parent(self, lda: str) -> str | None:
        if lda != RTO and lda not in PARENTS:
            message = "is not an LDA whose parent is known; give the curve as lda, mw, price points"
            raise self.header.refusal(lda, message)
        return next((up for up in lineage(lda, PARENTS) if up != lda and up in self.columns), None)

    def figure(self, label: str, name: str, lda: str) -> Decimal:
        for row in self.rows:
            if row.columns(label):
                return row.figure(self.columns[lda], f"{name} of {lda}")
        raise self.book.unknown_layout(f"the {name} of each LDA")

    def curve(self, lda: str) -> tuple[Point, ...]:
        points = next(filter(None, (self._points(title, lda) for title in _CURVES)), ())
        if len(points) < 2:
            message = "has no VRR curve in this posting; use a later one, or give the points"
            raise self.header.refusal(lda, message)
        if any(b[0] < a[0] or b[1] > a[1] for a, b in pairwise(points)):
            raise self.header.refusal(lda, "has a VRR curve that does not slope down; mend it")
        return points

    def _points(self, title: str, lda: str) -> tuple[Point, ...]:
        column, named = self.columns[lda], [row for row in self.rows if any(row.labels)]
        start = next((i + 1 for i, row in enumerate(named) if row.columns(title)), len(named))
        points: dict[str, dict[str, SheetRow]] = {}
        for row in takewhile(lambda row: row.columns(_POINT), named[start:]):
            point, axis = re.findall(_POINT, row.labels[row.columns(_POINT)[0]])[0]
            points.setdefault(point, {})[axis] = row
        curve = []
        for point, rows in points.items():
            if len(rows) < 2:
                raise self.book.unknown_layout(f"both the MW and the price of point ({point})")
            # Under a price cap and floor, some LDAs have fewer corners than others.
            if not all(is_blank(row.cell(column)) for row in rows.values()):
                name = f"point ({point}) of {lda}"
                curve.append(
                    (rows["level"].figure(column, name), rows["price"].figure(column, name))
                )
        return tuple(curve)
