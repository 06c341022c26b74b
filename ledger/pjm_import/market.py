"""The shape of the market in a results workbook: its LDAs, their prices, and its zones."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from decimal import Decimal
from itertools import pairwise

from attrs import frozen

from events.definitions import RTO
from ledger.pjm_import.areas import lda_name, lineage
from ledger.pjm_import.tables import Book, Layout, Line, Table

_PRICES = Layout(
    "Resource Clearing Prices",
    "lda$",
    {"adder": "locational price adder", "price": "resource clearing price"},
)
_SUB_ZONES = Layout(
    "Calculation of Zonal Capacity Prices", "sub ?zone/zone", {"mw": "cleared capacity"}
)
_LEVELS = {f"lda{level}": f"lda ?{level}$" for level in (1, 2, 3)}
_ZONES = Layout(
    "Preliminary Zonal Results",
    "zone$",
    {
        **_LEVELS,
        "summer_peak": ".*w/n coincident peak",
        "forecast": ".*zonal peak load forecast",
        "scaling_factor": "base zonal rpm scaling factor",
        "obligation": "base zonal ucap obligation",
        "adjusted_price": "adjusted preliminary zonal capacity price",
    },
    optional={"load_adjustment": ".*load adjustment"},  # from 2026/27
)


def area_of(line: Line) -> str:
    """The LDA that a row is about: PS for "PS", "Rest of PS" and "PS Equivalent"."""
    return lda_name(line.name.upper().removeprefix("REST OF ").removesuffix(" EQUIVALENT"))


def by_area(table: Table, needed: Collection[str] = ()) -> dict[str, Line]:
    """A table's rows by LDA or zone. If any are needed, it must have just those."""
    lines: dict[str, Line] = {}
    for line in table.lines():
        area = area_of(line)
        if area in lines:
            raise line.row.refusal(line.name, f"repeats row {lines[area].row.number}; keep one")
        if needed and area not in needed:
            raise line.row.refusal(line.name, "is not in the workbook's other tables; mend it")
        lines[area] = line
    missing = [area for area in needed if area not in lines]
    if missing or not lines:
        lacks = f"has no row for {', '.join(missing)}" if missing else "has no rows"
        fix = "use the workbook as PJM published it"
        raise table.header.refusal(table.layout.title, f"{lacks}; {fix}")
    return lines


@frozen
class SplitZone:
    """A zone with an LDA inside it, and the rows that give the MW cleared in each part."""

    rest: Line
    sub: Line
    whole: Line


@frozen
class PostedMarket:
    priced: Mapping[str, Line]  # the LDAs that PJM modelled
    split_zones: Mapping[str, SplitZone]
    zones: Table
    parents: Mapping[str, str]

    @classmethod
    def read(cls, book: Book) -> PostedMarket:
        prices, zones = book.table(_PRICES), book.table(_ZONES)
        priced, split_zones = by_area(prices), _split_zones(book.table(_SUB_ZONES))
        if RTO not in priced:
            raise book.unknown_layout("the RTO's clearing price")
        market = cls(priced, split_zones, zones, {})
        return cls(priced, split_zones, zones, market._nesting())

    @property
    def ldas(self) -> dict[str, Line]:
        """Each LDA and the row that names it. A split zone is one, whether modelled or not."""
        added = {lda: z.whole for lda, z in self.split_zones.items() if lda not in self.priced}
        return {**self.priced, **added}

    def modelled(self, lda: str) -> str:
        """The LDA itself, or the one in whose figures PJM counts it."""
        return next(area for area in lineage(lda, self.parents) if area in self.priced)

    def price(self, lda: str) -> Decimal:
        return self.priced[self.modelled(lda)]["price"]

    def adder(self, lda: str) -> Decimal:
        return self.price(lda) - self.price(self.parents.get(lda, lda))

    def inside(self, lda: str, figures: Mapping[str, Decimal]) -> Decimal:
        """The sum of the figures of an LDA and its descendants."""
        held = (figure for area, figure in figures.items() if lda in lineage(area, self.parents))
        return sum(held, Decimal(0))

    def chain(self, zone: Line) -> list[str]:
        """The LDAs that hold a zone, from the RTO down."""
        named = [lda_name(zone.row.text(self.zones.columns[level])) for level in _LEVELS]
        # In 2025/26 DOM is an LDA, though its row does not say so.
        own = [area_of(zone)] if area_of(zone) in self.ldas else []
        return list(dict.fromkeys([RTO, *filter(None, named), *own]))

    def _nesting(self) -> dict[str, str]:
        ldas, parents = self.ldas, dict[str, str]()
        chains = [(zone, self.chain(zone)) for zone in by_area(self.zones).values()]
        chains += [(z.sub, [lda, area_of(z.sub)]) for lda, z in self.split_zones.items()]
        for line, chain in chains:
            for parent, lda in pairwise(chain):
                if lda not in ldas:
                    raise line.row.refusal(line.name, f"the LDA {lda} has no clearing price")
                if parents.setdefault(lda, parent) != parent:
                    message = f"puts {lda} in {parent}, and an earlier row in {parents[lda]}"
                    raise line.row.refusal(line.name, f"{message}; make them agree")
        for lda, line in ldas.items():
            if lda != RTO and (lda not in parents or RTO not in lineage(lda, parents)):
                raise line.row.refusal(line.name, "unknown layout: no zone's row places this LDA")
        return parents


def _split_zones(table: Table) -> dict[str, SplitZone]:
    lines, zones = table.lines(), {}
    for start in range(0, len(lines), 3):
        group = lines[start : start + 3]
        if len(group) < 3 or area_of(group[0]) != area_of(group[2]):
            message = "unknown layout: expected the rest of a zone, its sub-zone, then the zone"
            raise group[0].row.refusal(table.layout.title, message)
        zones[area_of(group[2])] = SplitZone(*group)
    return zones
