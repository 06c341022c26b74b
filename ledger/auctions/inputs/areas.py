"""Reads the LDA tree, with its demand curves or its import limits."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve, frozen

from events.calendar import DeliveryYear
from events.definitions import RTO
from events.kinds import Mw, Name, Price
from events.problems import quoted, suggestion
from ledger.auctions.inputs.offer_rules import MAX_MW, MAX_PRICE, OfferChecks, OfferT, mw_problem
from ledger.auctions.solving.curve import Curve
from ledger.auctions.solving.market import LIMITS, Area
from ledger.auctions.units import tenths
from ledger.errors import InputError, LedgerError, Problem
from ledger.feeds.values.spellings import match_area
from ledger.sourced import Sourced


@frozen(kw_only=True)
class LdaRow:
    lda: Name
    parent: Name | None = None
    import_limit_mw: Mw | None = None


@frozen(kw_only=True)
class CurveRow(LdaRow):
    """A point of a curve. The facts about its LDA may be on any of the LDA's rows."""

    mw: Mw | None = None
    price: Price | None = None
    price_floor: Price | None = None
    min_annual_mw: Mw | None = None
    min_extended_summer_mw: Mw | None = None
    max_base_mw: Mw | None = None
    max_base_dr_mw: Mw | None = None
    reliability_requirement_mw: Mw | None = None
    net_cone_ucap: Price | None = None
    net_cone_icap: Price | None = None


class Tree(NamedTuple):
    areas: list[Area]  # each after its parent
    year: DeliveryYear | None = None


def curves(path: Path, rows: Sequence[Sourced[CurveRow]]) -> Tree:
    reader = _Reader(path, rows)
    return Tree(reader.tree([reader.with_curve(lda) for lda in reader.rows]))


def import_limits(path: Path, rows: Sequence[Sourced[LdaRow]]) -> Tree:
    reader = _Reader(path, [Sourced(LdaRow(lda=RTO), str(path)), *rows])
    return Tree(reader.tree([reader.with_import_limit(lda) for lda in reader.rows]))


def unconstrained(names: Collection[str | None]) -> Tree:
    """The RTO, with every other name as an LDA that shares its price."""
    ldas = [RTO]
    for name in sorted(filter(None, names)):
        if match_area(name, ldas) is None:
            ldas.append(name)
    return Tree([Area(RTO), *(Area(lda, RTO) for lda in ldas[1:])])


def locate(checks: OfferChecks[OfferT], tree: Tree) -> dict[str | None, str]:
    """The LDA that each name in the offers means. An offer that names none is in the root."""
    names = [area.name for area in tree.areas]
    ldas: dict[str | None, str] = {None: names[0]}
    for rows in checks.groups(lambda offer: offer.lda):
        name = str(rows[0].record.lda)
        if lda := match_area(name, names):
            ldas[name] = lda
            continue
        fix = suggestion(name, names) or f"; add a row for it, or use one of {', '.join(names)}"
        for row in rows:
            checks.refuse(row, "lda", f"{quoted(name)} is not an LDA of this auction{fix}")
    return ldas


class _Reader:
    def __init__(self, path: Path, rows: Sequence[Sourced[Any]]) -> None:
        self.rows: defaultdict[str, list[Sourced[Any]]] = defaultdict(list)
        for row in rows:
            lda = row.record.lda
            self.rows[match_area(lda, [RTO, *self.rows]) or lda].append(row)
        if len(self.rows) != 1 and RTO not in self.rows:
            raise LedgerError(f"{path} has no rows for the {RTO}; give its curve")
        self._root = RTO if RTO in self.rows else next(iter(self.rows))
        self._problems: list[Problem] = []

    def _problem(self, lda: str, column: str, rule: str, row: Sourced[Any] | None = None) -> None:
        self._problems.append((row or self.rows[lda][-1]).problem(column, f"LDA {lda}: {rule}"))

    def _fact(self, lda: str, column: str) -> Any:
        given = [row for row in self.rows[lda] if getattr(row.record, column) is not None]
        values = [getattr(row.record, column) for row in given]
        for row, value in zip(given, values, strict=True):
            if value != values[0]:
                self._problem(lda, column, f"row {given[0].row} gives {values[0]}; keep one", row)
        return values[0] if values else None

    def _limit(self, lda: str, column: str) -> int | None:
        mw = self._fact(lda, column)
        if mw is not None and (rule := mw_problem(mw)):
            self._problem(lda, column, rule)
        return None if mw is None else tenths(mw)

    def _placed(self, lda: str) -> Area:
        parent = self._fact(lda, "parent")
        if lda == self._root:
            for column in ("parent", "import_limit_mw"):
                if self._fact(lda, column):
                    self._problem(lda, column, f"nothing lies outside it; give the {RTO} rows too")
            return Area(lda)
        return Area(lda, (match_area(parent, list(self.rows)) or parent) if parent else self._root)

    def with_import_limit(self, lda: str) -> Area:
        area = self._placed(lda)
        limit = self._limit(lda, "import_limit_mw")
        return evolve(area, import_tenths=limit) if area.parent else area

    def with_curve(self, lda: str) -> Area:
        area, points = self._placed(lda), self._points(lda)
        imports = self._fact(lda, "import_limit_mw") if area.parent else Decimal(0)
        if not points and imports is not None:
            self._problem(lda, "mw", "has no curve; give its points in mw and price")
        if points and imports is None:
            self._problem(lda, "import_limit_mw", "is missing; give its CETL, or 0 if it has none")
        limits = {kind: self._limit(lda, f"{kind}_mw") for kind in LIMITS}
        requirement = self._fact(lda, "reliability_requirement_mw")
        floor = self._price_floor(lda, points)
        return evolve(
            area,
            curve=Curve(points, imports, floor) if points and imports is not None else None,
            limits={kind: limit for kind, limit in limits.items() if limit is not None},
            reliability_requirement_mw=requirement and requirement - (imports or 0),
            net_cone_ucap=self._fact(lda, "net_cone_ucap"),
            net_cone_icap=self._fact(lda, "net_cone_icap"),
        )

    def _price_floor(self, lda: str, points: Sequence[tuple[Decimal, Decimal]]) -> Decimal | None:
        floor: Decimal | None = self._fact(lda, "price_floor")
        if floor is not None and not points:
            self._problem(lda, "price_floor", "needs a curve; give its points in mw and price")
        elif floor is not None and floor > (top := points[0][1]):
            self._problem(lda, "price_floor", f"is above the top of its curve, ${top}; lower it")
        return floor

    def _points(self, lda: str) -> list[tuple[Decimal, Decimal]]:
        rows = []
        for row in self.rows[lda]:
            mw, price = row.record.mw, row.record.price
            if (mw is None) != (price is None):
                self._problem(lda, "mw" if mw is None else "price", "a point needs both", row)
            elif mw is not None and (mw > MAX_MW or price > MAX_PRICE):
                self._problem(lda, "mw", f"the limits are {MAX_MW:,} MW and ${MAX_PRICE:,}", row)
            elif mw is not None:
                rows.append(row)
        rows.sort(key=lambda row: (row.record.mw, -row.record.price))
        for left, right in pairwise(rows):
            if right.record.price > left.record.price:
                rule = f"a demand curve cannot rise, and this one is at ${left.record.price}"
                self._problem(lda, "price", f"{rule} by {left.record.mw} MW", right)
        return [(row.record.mw, row.record.price) for row in rows]

    def tree(self, areas: Sequence[Area]) -> list[Area]:
        ordered = [area for area in areas if area.parent is None]
        for parent in ordered:
            children = (area for area in areas if area.parent == parent.name)
            ordered += sorted(children, key=lambda area: area.name)
        for area in areas:
            if area.parent is not None and area.parent not in self.rows:
                self._problem(area.name, "parent", f"{quoted(area.parent)} has no row; add one")
        if not self._problems:
            for lda in sorted(self.rows.keys() - {area.name for area in ordered}):
                self._problem(lda, "parent", f"its parents go in a circle; lead them to the {RTO}")
        if self._problems:
            raise InputError(dict.fromkeys(self._problems))
        return ordered
