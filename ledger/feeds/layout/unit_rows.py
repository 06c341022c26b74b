"""Units that a table states outside its labels: in a row of their own, a title or a column."""

import re
from collections.abc import Sequence
from typing import Any

from events.problems import quoted
from ledger.feeds.formats.cells import is_blank, trimmed
from ledger.feeds.layout.header import Header
from ledger.feeds.tables.columns import IGNORED, Heading, fold
from ledger.feeds.tables.results import Target
from ledger.feeds.tables.rows import Rows
from ledger.feeds.values.units import measure_of, unit_named, units_in
from ledger.feeds.values.zones import without_zone

# What a row of units may hold, besides units and time zones.
_BESIDE_UNITS = re.compile(
    r"|-+|units?:?|date|text|name|time|hour|h[eb]|min|minutes|ratio|fraction|hh:mm"
    r"|[ymd]+(?:[-/][ymd]+){1,2}(?: hh:mm(?::ss)?)?",
    re.IGNORECASE,
)
_TITLE_CELLS = 200
_NO_DATA = re.compile(r"n/a|\(\D*\)|\[\D*\]", re.IGNORECASE)


def units_of_row(cells: Sequence[Any]) -> list[str] | None:
    """Each cell's text, if the row is one of units."""
    texts = ["" if is_blank(cell) else trimmed(str(cell)) for cell in cells]
    bare = {text: without_zone(text).strip("()[] ") for text in set(texts)}
    others = [text for text in bare if not _BESIDE_UNITS.fullmatch(bare[text])]
    if not all(_NO_DATA.fullmatch(text) or unit_named(bare[text]) for text in others):
        return None
    return texts if not others or any(unit_named(bare[text]) for text in others) else None


def units_above(header: Header, target: Target) -> list[str]:
    """The row over the header gives units only if each stands over a column of figures."""
    texts = (header.above and units_of_row(header.above[-1][1])) or []
    fields, kinds = map(target.vocabulary.field, header.labels), target.vocabulary.columns
    under = [name for text, name in zip(texts, fields, strict=False) if text and unit_named(text)]
    fits = all(name is None or (name in kinds and kinds[name].form == "decimal") for name in under)
    return texts if under and fits else []


def warn_of_unapplied_units(
    header: Header, headings: Sequence[Heading], first: Sequence[Any], rows: Rows
) -> None:
    """A title, or a column that is not read, may name a unit that no label of figures does."""
    kinds, told = rows.target.vocabulary.columns, rows.target.vocabulary.units
    titles = [c for _, cells in header.above for c in cells if type(c) is str][:_TITLE_CELLS]
    ignored = [c for h, c in zip(headings, first, strict=False) if h.field == IGNORED]
    texts = [*titles, *(cell for cell in ignored if type(cell) is str and unit_named(cell))]
    found = [(text, unit) for text in texts for unit in units_in(text)[:1]]
    for heading in headings if found else ():
        name = heading.field or ""
        if name not in kinds or name in told or unit_named(heading.below):
            continue
        if fold(heading.label) != fold(name) and units_in(heading.label):
            continue
        ours = measure_of(name, kinds[name])
        for text, unit in found:
            is_energy = unit.measure == "energy" and name == "actual_mw"
            if is_energy or (unit.measure == ours != "ratio" and unit.exponent):
                rows.result.warn(
                    f"says {quoted(text)}, but {name} was not converted from {unit.name}; "
                    f'state its unit with --unit "{name}={unit.name}", or whichever it is in'
                )
                return
