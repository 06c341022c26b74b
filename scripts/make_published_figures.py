"""Makes ledger/pjm_import/published.toml, the figures from which `init` opens a year.

    python scripts/make_published_figures.py FOLDER > ledger/pjm_import/published.toml

FOLDER holds, at any depth, PJM's BRA results and planning-parameter workbooks, and
final-zonal-prices.csv. A year is taken if it has both workbooks. They are read by a participant's
`import`, so the two commands cannot disagree.
"""

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from events.calendar import DeliveryYear
from events.records import unstructure
from ledger.pjm_import.importing import YearImport, books_by_year
from ledger.pjm_import.published import FINAL
from ledger.pjm_import.results import CTR_RATES
from ledger.pjm_import.years import YearBatch
from ledger.store import open_or_empty
from projections.core.facts import grouped

HEADING = """\
# Figures that PJM published, from which `capledger init` opens a delivery year.
# scripts/make_published_figures.py writes this file; do not edit it.
#
# Each table gives events of one `type`, with the `stage` of PJM's process that fixed its figures
# and their `source`. A `row` is the row of that sheet. `part` and `key` make the events' ids.
"""
PRICES_FILE = "final-zonal-prices.csv"
TRANSCRIBER = "switchbox-data/rate-design-platform"
OUR_ZONES = {
    "AECO": "AE", "DAY": "DAYTON", "DUQ": "DLCO", "PENELEC": "PENLC", "PPL": "PL", "PSEG": "PS"
}  # fmt: skip
STAGES = {"year": "BRA", "results": "BRA", "parameters": "planning"}
NOT_FIGURES = ("id", "delivery_year", "scope", "imported", "stage")


def published_figures(folder: Path) -> str:
    problems: list[Any] = []
    by_year = books_by_year(sorted(folder.rglob("*.xlsx")), problems)
    lines = (folder / PRICES_FILE).read_text("utf-8").splitlines()
    prices = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    tables = [HEADING]
    for year, books in sorted(by_year.items()):
        if len(books) == 2:
            tables += workbook_tables(year, books, problems)
            tables += final_tables(year, prices)
    if problems:
        raise SystemExit("\n".join(map(str, problems)))
    return "\n".join(tables)


def workbook_tables(year: DeliveryYear, books: Any, problems: list[Any]) -> Iterator[str]:
    with open_or_empty(Path("no such ledger")) as log:
        batch = YearBatch(log, year)
        YearImport(batch, books).run("participant", problems)
    alike = grouped(batch.events, lambda s: (*str(s.record.id).split(":")[1:3], str(s.file)))
    for (part, key, file), sources in alike.items():
        first = sources[0].record
        facts = {
            "part": part,
            "key": key,
            "type": first.TYPE,
            "stage": getattr(first, "stage", STAGES[part]),
            "source": Path(file).name,
        }
        if getattr(first, "ctr_rate", None) is not None:
            header = books["results"].table(CTR_RATES).header
            facts["ctr_rate_source"] = Path(header.source_of(None).file).name
        yield table(year, facts, [{"row": s.row, **unstructure(s.record)} for s in sources])


def final_tables(year: DeliveryYear, prices: list[dict[str, str]]) -> Iterator[str]:
    own = [row for row in prices if DeliveryYear.parse(row["delivery_year"]) == year]
    for url, rows in grouped(own, lambda row: row["source_url"]).items():
        facts = {
            "part": FINAL,
            "key": "zonal-price",
            "type": "zonal_price_posted",
            "stage": "final",
            "source": f"{url.rpartition('/')[2]}, as transcribed in {TRANSCRIBER}",
        }
        figures = [
            {
                "zone": OUR_ZONES.get(row["zone"], row["zone"]),
                "price": row["final_zonal_capacity_price_per_mw_day"],
            }
            for row in rows
        ]
        yield table(year, facts, figures)


def table(year: DeliveryYear, facts: dict[str, str], rows: list[dict[str, Any]]) -> str:
    names = dict.fromkeys(name for row in rows for name in row if name not in NOT_FIGURES)
    lines = [f'[["{year}"]]', *(f"{name} = {json.dumps(text)}" for name, text in facts.items())]
    lines += ['figures = """', ",".join(names)]
    lines += [",".join(str(row.get(name, "")) for name in names) for row in rows]
    return "\n".join([*lines, '"""\n'])


if __name__ == "__main__":
    sys.stdout.buffer.write(published_figures(Path(sys.argv[1])).encode())
