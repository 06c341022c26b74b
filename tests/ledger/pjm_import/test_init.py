"""`init`, by itself and beside `import`."""

import runpy
import tomllib
from decimal import Decimal
from importlib.resources import files

import pytest

from events.calendar import ALL_TIME
from events.codec import EVENT_TYPES
from ledger import Ledger, LedgerError
from ledger.store import open_log
from projections.core.in_force import EventsInForce
from tests.ledger.pjm_import import synthetic
from tests.support import ROOT, WORKBOOKS, run

PJM = WORKBOOKS.parent
YEARS = [f"{year}/{year + 1}" for year in range(2021, 2028)]
DATA = files("ledger.pjm_import").joinpath("published.toml").read_text("utf-8")
needs_workbooks = pytest.mark.skipif(
    not WORKBOOKS.is_dir(), reason="PJM's workbooks are not beside the checkout"
)
BGE_FINAL = {"type": "zonal_price_posted", "delivery_year": "25/26", "zone": "BGE", "price": 470}


def in_force(book):
    with open_log(book.path) as log:
        standing = EventsInForce(log)
        entries = [e for cls in EVENT_TYPES.values() for e in standing.entries(cls, ALL_TIME)]
        return {entry.id: entry.event for entry in entries}


def price_in(book, zone):
    (row,) = book.prices(day="2025-07-01", zone=zone)
    return row["posted_fzcp"]


@needs_workbooks
def test_the_data_file_is_what_the_script_makes():
    script = runpy.run_path(str(ROOT / "scripts" / "make_published_figures.py"))
    assert script["published_figures"](PJM) == DATA


def test_every_figure_has_a_source_and_a_stage():
    data = tomllib.loads(DATA)
    assert list(data) == YEARS
    for table in (table for tables in data.values() for table in tables):
        assert ".xls" in table["source"]
        assert table["stage"] in ("planning", "BRA", "preliminary", "final")


@needs_workbooks
@pytest.mark.parametrize("scope", ["participant", "market"])
def test_either_order_leaves_the_import_and_the_final_prices(scope, tmp_path):
    workbooks = [path for year in YEARS for path in PJM.rglob(f"{year[:4]}-*.xlsx")]
    alone, first, last = (Ledger(tmp_path / f"{name}.db") for name in ("alone", "first", "last"))
    results = [
        alone.import_workbooks(*workbooks, scope=scope),
        first.init(*YEARS, scope=scope),
        first.import_workbooks(*workbooks),
        last.import_workbooks(*workbooks, scope=scope),
        last.init(*YEARS),
    ]
    again = [last.init(*YEARS), last.import_workbooks(*workbooks)]
    assert [each.warnings for each in results + again] == [[]] * 7
    assert [each.added for each in again] == [0, 0]
    imported, both = in_force(alone), in_force(first)
    assert both == in_force(last)
    assert imported.items() <= both.items()
    stages = [both[id].stage for id in both.keys() - imported.keys()]
    assert stages.count("final") == 6 * 20  # every zone but OVEC, in all years but the last
    assert scope == "market" or set(stages) == {"final"}


def test_the_scope_changes_only_the_scope(tmp_path):
    own, market = Ledger(tmp_path / "own.db"), Ledger(tmp_path / "market.db")
    own.init("2024/25")
    market.init("2024/25", scope="market")
    ours, theirs = in_force(own), in_force(market)
    (id,) = (id for id in ours.keys() | theirs.keys() if ours.get(id) != theirs.get(id))
    assert (ours[id].scope, theirs[id].scope) == ("participant", "market")
    assert "keeps that scope" in own.init("2024/25", scope="market").warnings[0]


def test_a_final_price_of_the_users_own_stands_whenever_it_came(tmp_path):
    before, after = Ledger(tmp_path / "before.db"), Ledger(tmp_path / "after.db")
    year = {"delivery_year": "25/26"}
    before.append(
        [
            {"type": "year_opened", "scope": "participant", **year},
            {"type": "lda_defined", "lda": "RTO", **year},
            {"type": "zone_defined", "zone": "BGE", "lda": "RTO", **year},
            BGE_FINAL,
        ]
    )
    assert any("BGE (470 against 471.3" in text for text in before.init("25/26").warnings)
    after.init("25/26")
    after.append([BGE_FINAL])
    assert after.init("25/26").added == 0
    assert price_in(before, "BGE") == price_in(after, "BGE") == 470
    assert price_in(before, "DOM") == Decimal("446.810272")


def test_an_unknown_year_or_a_dry_run_writes_nothing(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    with pytest.raises(LedgerError, match=r"2020/2021, 2028/2029.*2021/2022 to 2027/2028"):
        book.init("2020/21", "2025/26", "2028/29")
    assert "would have added" in run("init", "2025/26", "--dry-run", db=book.path).stdout
    assert "'next'" in run("init", "next", db=book.path).stderr
    assert not book.path.exists()


def test_a_workbook_imported_earlier_stands(tmp_path):
    """The synthetic workbook stands in for a revision."""
    workbook = synthetic.results(tmp_path / "results.xlsx", year="2027/2028")
    book = Ledger(tmp_path / "ledger.db")
    book.import_workbooks(workbook, scope="participant")
    imported = in_force(book)
    warnings = book.init("2027/28").warnings
    assert any("stand where they differ" in text for text in warnings)
    assert imported.items() <= in_force(book).items()


def test_a_year_imported_under_rules_version_1_gains_its_mark(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    opened = {"type": "year_opened", "delivery_year": "24/25", "scope": "participant"}
    book.append([opened | {"id": "pjm-2024-2025:year:opened", "fpr": "1.0894"}])
    assert book.init("24/25").warnings == []
    assert in_force(book)["pjm-2024-2025:year:opened#2"].imported


def test_a_market_with_no_awards_yet_derives_no_scaling_factor_to_differ(tmp_path):
    db = tmp_path / "ledger.db"
    assert run("init", "2025/26", "--scope", "market", db=db).exit_code == 0
    assert run("replay", "--day", "2025-07-01", "--strict", db=db).exit_code == 0
