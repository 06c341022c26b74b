"""Opens real delivery years from the figures in published.toml.

The events have the ids that an import of the workbooks gives them, so neither doubles the other.
"""

import csv
import tomllib
from collections.abc import Iterable, Iterator
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from attrs import evolve

from events.calendar import DeliveryYear
from events.codec import EVENT_TYPES
from events.load import ZonalPricePosted
from events.wording import first_names
from ledger.admission import AppendResult
from ledger.errors import LedgerError, UsageError
from ledger.feeds.values.spellings import area_key
from ledger.pjm_import.draft import Draft
from ledger.pjm_import.years import YearBatch, append_years, check_scope
from ledger.selection import parsed
from ledger.sourced import Sourced
from ledger.store import open_or_empty
from projections.core.in_force import EventsInForce

DATA_FILE = "published.toml"
FINAL = "final"  # the part that holds the final prices, which are in neither workbook
_ZONES_SHOWN = 5

_Table = dict[str, Any]


class _Figures(NamedTuple):
    """One row of a table: the fields of one event."""

    table: _Table
    source: Sourced[dict[str, str]]

    def add_to(self, draft: Draft) -> None:
        fields, cls = dict(self.source.record), EVENT_TYPES[self.table["type"]]
        name = fields.get("zone") or fields["lda"]
        if cls is ZonalPricePosted:
            fields["stage"] = self.table["stage"]
        draft.add(self.source, f"{self.table['key']}:{name}", cls, **fields)


def open_years(
    db: Path | str, years: Iterable[object], *, scope: str | None = None, dry_run: bool = False
) -> AppendResult:
    """Adds what the log lacks of these years. `scope` is `participant` by default."""
    check_scope(scope)
    asked = sorted({parsed("the year", str(year), DeliveryYear.parse) for year in years})
    if not asked:
        raise UsageError("name a delivery year, like 2025/26")
    data = tomllib.loads(files(__package__).joinpath(DATA_FILE).read_text("utf-8"))
    if unknown := [str(year) for year in asked if str(year) not in data]:
        raise LedgerError(
            f"there are no built-in figures for {', '.join(unknown)}, so nothing was written; "
            f"they cover {min(data)} to {max(data)}. For another year, `import` PJM's workbooks "
            "or append a year_opened"
        )
    with open_or_empty(Path(db)) as log:
        batches = [YearBatch(log, year) for year in asked]
        for batch in batches:
            _add_year(batch, list(_figures_in(data[str(batch.year)])), scope)
    result = append_years(Path(db), batches, dry_run=dry_run)
    notes = [
        f"{year} has no final zonal prices built in, so its load is billed at preliminary ones"
        for year in asked
        if not any(table["part"] == FINAL for table in data[str(year)])
    ]
    return evolve(result, notes=[*notes, *result.notes])


def _figures_in(tables: list[_Table]) -> Iterator[_Figures]:
    for table in tables:
        for row in csv.DictReader(table["figures"].splitlines()):
            number = int(row.pop("row")) if "row" in row else None
            fields = {name: text for name, text in row.items() if text}
            source = Sourced(fields, f"built-in: {table['source']}", number)
            yield _Figures(table, source)


def _add_year(batch: YearBatch, figures: list[_Figures], scope: str | None) -> None:
    opening, *others = figures
    fpr = Sourced(Decimal(opening.source.record["fpr"]), *opening.source[1:])
    batch.open(batch.scope(scope, "participant"), [fpr], revising=False)
    drafts: dict[str, Draft] = {}
    for each in others:
        part = each.table["part"]
        each.add_to(drafts.setdefault(part, Draft(batch.year, part)))
    if FINAL in drafts:
        _keep_own_prices(batch, drafts[FINAL])
    for draft in drafts.values():
        batch.take(draft, "the built-in figures", revising=False)


def _keep_own_prices(batch: YearBatch, draft: Draft) -> None:
    """Ours are second-hand, so they do not take the place of a final price that the user gave."""
    own = {
        area_key(entry.event.zone): entry.event.price
        for entry in EventsInForce(batch.log).entries(ZonalPricePosted, batch.year.period)
        if entry.event.stage == "final" and entry.event.price is not None
        if not entry.id.startswith(draft.prefix)
    }
    kept, differing = [], []
    for source in draft.events:
        ours = source.record
        assert isinstance(ours, ZonalPricePosted)
        if (theirs := own.get(area_key(ours.zone))) is None:
            kept.append(source)
        elif theirs != ours.price:
            differing.append(f"{ours.zone} ({theirs} against {ours.price})")
    draft.events = kept
    if differing:
        draft.warnings.append(
            f"your final zonal prices for {batch.year} differ from the built-in ones, and yours "
            f"stand; check them: {first_names(differing, _ZONES_SHOWN)}"
        )
