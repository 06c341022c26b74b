"""An auction in whole numbers: its segments, its LDAs, and the constraints that join them."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from math import inf
from typing import NamedTuple

from attrs import Factory, evolve, frozen

from events.calendar import DeliveryYear
from events.kinds import PRODUCTS
from ledger.auctions.solving.curve import Curve
from ledger.auctions.solving.solver import Program

SEASONS = ("summer", "winter")
BALANCE = "balance"
# Each product limit: whether it is a floor (1) or a cap (-1), and the products that it counts.
LIMITS = {
    "min_annual": (1, ("annual", "cp")),
    "min_extended_summer": (1, ("annual", "cp", "extended_summer")),
    "max_base": (-1, ("base", "base_dr")),
    "max_base_dr": (-1, ("base_dr",)),
}
# Stands in where no year is given: it has 365 days.
COMMON_YEAR = DeliveryYear(2012)


@frozen
class Area:
    """An LDA. With neither a curve nor an import limit, it shares its parent's price."""

    name: str
    parent: str | None = None
    curve: Curve | None = None
    import_tenths: int | None = None  # in an incremental auction; a curve holds its own imports
    limits: Mapping[str, int] = Factory(dict)  # in tenths, by the names in LIMITS
    reliability_requirement_mw: Decimal | None = None  # less imports, as the curve is
    net_cone_ucap: Decimal | None = None
    net_cone_icap: Decimal | None = None


class Good(NamedTuple):
    """What a segment trades. All segments of one good have one price."""

    lda: str
    product: str = "cp"
    season: str = "annual"
    upgrade: bool = False  # import capability into the LDA, and not capacity

    @property
    def rank(self) -> tuple[int, str, str, bool]:
        return PRODUCTS.index(self.product), self.lda, self.season, self.upgrade


class Segment(NamedTuple):
    good: Good
    price_cents: int
    max_tenths: int
    min_tenths: int = 0
    sign: int = 1  # 1 sells, -1 buys
    couple: Hashable | None = None
    forced_tenths: int = 0  # clear at any price, on top of max_tenths


class Constraint(NamedTuple):
    kind: str  # BALANCE, a name in LIMITS, or a season
    lda: str


class Market:
    """Segments come in the order that breaks ties, and areas each after its parent.

    Each constraint reads: the sum of its terms is at least its floor.
    """

    def __init__(
        self, areas: Sequence[Area], segments: Sequence[Segment], year: DeliveryYear | None = None
    ) -> None:
        offered = sum(segment.max_tenths + segment.forced_tenths for segment in segments)
        areas = [evolve(area, curve=area.curve and area.curve.past(offered)) for area in areas]
        self.areas = {area.name: area for area in areas}
        self.root = areas[0]
        self.segments = segments
        self.year = year or COMMON_YEAR
        self.days = self.year.season_days("annual")
        seasonal = {s.good.lda for s in segments if s.good.season != "annual"}
        self._seasonal = {lda for name in seasonal for lda in self.lineage(name)}
        floors = dict(pair for area in areas for pair in self._constraints_of(area))
        self.rows = {constraint: row for row, constraint in enumerate(floors)}
        self._terms: dict[Good, dict[int, int]] = {}
        self.forced = self.activity((s.good, s.forced_tenths) for s in segments)
        self.floors = [floor - self.forced[row] for row, floor in enumerate(floors.values())]

    def _constraints_of(self, area: Area) -> Iterator[tuple[Constraint, int]]:
        balanced = area is self.root or area.curve is not None or area.import_tenths is not None
        if balanced:
            yield Constraint(BALANCE, area.name), -(area.import_tenths or 0)
        for kind, (sign, _) in LIMITS.items():
            if kind in area.limits:
                yield Constraint(kind, area.name), sign * area.limits[kind]
        if area.name in self._seasonal and (balanced or area.limits):
            yield from ((Constraint(season, area.name), 0) for season in SEASONS)

    def lineage(self, lda: str | None) -> Iterator[str]:
        """This LDA and each that contains it."""
        while lda is not None:
            yield lda
            lda = self.areas[lda].parent

    def balance_row(self, lda: str) -> int:
        return self.rows[Constraint(BALANCE, lda)]

    def terms(self, good: Good) -> dict[int, int]:
        """What a tenth sold adds to each constraint."""
        if good.upgrade:  # it meets its own LDA's demand with MW that the parent already counts
            row = self.rows.get(Constraint(BALANCE, good.lda))
            return {} if row is None else {row: 1}
        if good not in self._terms:
            terms = self._terms[good] = {}
            for lda in self.lineage(good.lda):
                terms.update(self._local_terms(good._replace(lda=lda)))
        return self._terms[good]

    def _local_terms(self, good: Good) -> dict[int, int]:
        kinds = {good.season: 1}
        if good.season == "annual":
            counted = {k: sign for k, (sign, among) in LIMITS.items() if good.product in among}
            kinds = {BALANCE: 1, **counted}
        rows = {self.rows.get(Constraint(kind, good.lda)): sign for kind, sign in kinds.items()}
        return {row: sign for row, sign in rows.items() if row is not None}

    def matches(self) -> list[dict[int, int]]:
        """The terms of a summer and a winter tenth that one LDA counts as an annual tenth."""
        return [
            self._local_terms(Good(lda)) | {self.rows[Constraint(s, lda)]: -1 for s in SEASONS}
            for kind, lda in self.rows
            if kind == SEASONS[0]
        ]

    def cost(self, good: Good, price_cents: int) -> int:
        """Cents per MW-year, so that a seasonal offer counts for its own days."""
        return price_cents * self.year.season_days(good.season)

    def trade(self, good: Good, price_cents: int, tenths: int) -> tuple[int, dict[int, int]]:
        """The cost and the terms of selling so many tenths, or of buying if they are negative."""
        terms = {row: sign * tenths for row, sign in self.terms(good).items()}
        return self.cost(good, price_cents) * tenths, terms

    def activity(self, sold: Iterable[tuple[Good, int]]) -> Counter[int]:
        by_good: Counter[Good] = Counter()
        for good, quantity in sold:
            by_good[good] += quantity
        activity: Counter[int] = Counter()
        for good, quantity in by_good.items():
            activity.update({row: sign * quantity for row, sign in self.terms(good).items()})
        return activity

    def program(self) -> tuple[Program, list[int]]:
        """The constraints as a program's first rows, and the columns of the seasonal matches."""
        program = Program()
        for floor in self.floors:
            program.row(floor)
        return program, [program.column(0, inf, terms) for terms in self.matches()]
