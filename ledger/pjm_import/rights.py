"""The transfer rights in a results workbook that come off load's CTRs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import product

from events.definitions import RTO
from events.kinds import decimal_text
from events.load import IctrGranted
from ledger.pjm_import.areas import lda_name
from ledger.pjm_import.draft import TOLERANCE, Draft, denoised, require
from ledger.pjm_import.labels import label_of
from ledger.pjm_import.market import PostedMarket, area_of, by_area
from ledger.pjm_import.tables import Book, Layout, Line, SheetRow, Table, is_blank

GRANDFATHERED = "GRANDFATHERED"
CUSTOMER_FUNDED = "ICTR-CUSTOMER-FUNDED"
ENHANCEMENTS = "ICTR-ENHANCEMENTS"

_CTRS = Layout(
    "LDA CTRs",
    "lda$",
    {
        "obligation": "base ucap obligation",
        "internal": "internal resources cleared",
        "total": "total ctrs",
    },
)
_CERTIFIED = "certified ictr(?!s)"
_IN_CTR_TABLE = {
    CUSTOMER_FUNDED: "customer funded.* ictrs",
    ENHANCEMENTS: "(incremental|required).* enhancements ictrs",
}
_SUBTOTAL = re.compile(r"(ictrs|(sub ?)?total)\b")


def add_grandfathered(
    draft: Draft, book: Book, market: PostedMarket, cleared: Mapping[str, Decimal]
) -> None:
    """PJM does not print these rights: they are what its total CTRs fall short by."""
    obligations: dict[str, Decimal] = defaultdict(Decimal)
    for zone in market.zones.lines():
        obligations[market.chain(zone)[-1]] += zone["obligation"]
    sub_zones = {area_of(zone.sub) for zone in market.split_zones.values()}
    ldas = [lda for lda in market.ldas if lda != RTO and lda not in sub_zones]
    for lda, line in by_area(book.table(_CTRS), ldas).items():
        require(line, "obligation", market.inside(lda, obligations), f"the zones in {lda} come to")
        require(line, "internal", market.inside(lda, cleared), f"the MW cleared in {lda} come to")
        derived = line["obligation"] - line["internal"]
        mw = denoised(derived - line["total"])
        if mw < -TOLERANCE:
            draft.compare(line, "total", derived, "obligation less internal resources is")
        elif mw > 0:
            for area, area_mw in _as_equivalent(market, lda, mw, cleared):
                right = {"lda": area, "party": GRANDFATHERED, "mw": area_mw, "grandfathered": True}
                draft.add(line.row, f"grandfathered:{area}", IctrGranted, **right)


def _as_equivalent(
    market: PostedMarket, lda: str, mw: Decimal, cleared: Mapping[str, Decimal]
) -> Iterator[tuple[str, Decimal]]:
    """Rights that count as `mw`. A split zone's are printed at its weighted adder."""
    yield lda, mw
    if lda in market.split_zones:
        sub = area_of(market.split_zones[lda].sub)
        if market.adder(sub) and cleared[sub]:
            yield sub, round(mw * cleared[sub] / market.inside(lda, cleared), 12)


def add_ictrs(draft: Draft, book: Book, market: PostedMarket) -> None:
    """Takes the certified MW: the ledger cuts them to what is left, as PJM's adjusted MW do."""
    table = _ictr_table(book, market)
    *body, total = (Line(row, table) for row in table.below)
    granted, seen = dict.fromkeys(table.columns, Decimal(0)), Counter[str]()
    for party, line in _upgrades(body):
        upgrade = re.split("[ :,]", line.name)[0]
        seen[upgrade] += 1
        key = upgrade if seen[upgrade] == 1 else f"{upgrade}({seen[upgrade]})"
        for lda in granted:
            if mw := line[lda]:
                granted[lda] += mw
                right = {"lda": lda, "party": party, "mw": mw, "note": line.name}
                draft.add(line.row, f"ictr:{lda}:{key}", IctrGranted, **right)
    for lda, mw in granted.items():
        # In 2025/26 the totals leave out rights that are worth nothing.
        if market.adder(lda) > 0:
            draft.compare(total, lda, mw, f"the upgrades into {lda} add up to")
    _warn_of_missing_ictrs(draft, book, market)


def _warn_of_missing_ictrs(draft: Draft, book: Book, market: PostedMarket) -> None:
    """A missed right would pass to load, and the pool would still balance."""
    table, rights = book.table(_CTRS), [source.record for source in draft.events]
    for party, heading in _IN_CTR_TABLE.items():
        held: dict[str, Decimal] = defaultdict(Decimal)
        for right in rights:
            if isinstance(right, IctrGranted) and right.party == party:
                held[right.lda] += right.mw
        for column, (lda, line) in product(table.header.columns(heading), by_area(table).items()):
            # A split zone's figure counts its sub-zone's rights too, at less than their MW.
            split = market.split_zones.get(lda)
            areas = [lda, area_of(split.sub)] if split else [lda]
            mw = sum((held[area] for area in areas), Decimal(0))
            has_value = any(market.adder(area) > 0 for area in areas)
            if has_value and (line.row.printed(column) or 0) > mw + TOLERANCE:
                message = f"is more than the {decimal_text(mw)} MW certified into {lda}"
                problem = line.row.problem(table.header.text(column), message)
                draft.warnings.append(f"{problem}; the ledger may differ from PJM here")


def _upgrades(lines: list[Line]) -> Iterator[tuple[str, Line]]:
    """Each upgrade with its stand-in holder, passing over headings and subtotals."""
    party = ENHANCEMENTS
    for line in lines:
        label = label_of(line.name)
        if all(is_blank(line.row.cell(column)) for column in line.table.columns.values()):
            party = CUSTOMER_FUNDED if label.startswith("customer funded") else party
        elif not label or label.startswith("#"):
            raise line.row.refusal("ICTRs", "has MW but names no upgrade; mend its first cell")
        elif not _SUBTOTAL.match(label):
            yield party, line


def _ictr_table(book: Book, market: PostedMarket) -> Table:
    """Its columns are named by the LDAs in the row above their headings. It ends with its total."""
    for rows in book.sheets:
        for index, header in enumerate(rows):
            if index and header.columns(_CERTIFIED):
                below = rows[index + 1 :]
                ends = [i for i, row in enumerate(below, 1) if row.columns("total ictrs into")]
                if not ends:
                    raise book.unknown_layout("the row 'Total ICTRs into Sink LDA'")
                key = below[ends[0] - 1].columns("total ictrs into")[0]
                names = next((row for row in rows[index - 1 :: -1] if any(row.labels)), header)
                columns = _sinks(names, header, market)
                return Table(Layout("ICTRs", "", {}), header, key, columns, below[: ends[0]])
    raise book.unknown_layout("the table of certified ICTRs")


def _sinks(names: SheetRow, header: SheetRow, market: PostedMarket) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column in header.columns(_CERTIFIED):
        lda = lda_name(names.text(column))
        if lda not in market.ldas or lda in columns:
            message = "each column of certified ICTRs needs an LDA of its own above it"
            raise names.refusal(names.text(column) or "ICTRs", f"unknown layout: {message}")
        columns[lda] = column
    for lda in map(lda_name, names.labels):
        if lda in market.ldas and lda not in columns:
            raise header.refusal(lda, "unknown layout: this LDA has no column of certified ICTRs")
    return columns
