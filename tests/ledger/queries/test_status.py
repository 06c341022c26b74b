"""Where a ledger stands."""

import pytest

from events.calendar import ALL_TIME
from ledger import Ledger
from ledger.queries.status.fixes import fix_for
from projections.core.findings import DOUBTFUL, Finding
from projections.load.accounts import gap_text
from projections.performance import concerns
from tests.ledger.queries.unit import ALL_YEAR, YEAR, invoice, one_unit
from tests.support import rows, run


def of(report, section, *columns):
    return [tuple(row[name] for name in columns) for row in report if row["section"] == section]


def test_no_ledger_and_an_empty_one_point_to_init(tmp_path):
    db = tmp_path / "ledger.db"
    absent = run("status", db=db)
    assert (absent.exit_code, db.exists()) == (1, False)
    assert "there is no ledger" in absent.stdout
    db.touch()
    assert of(rows("status", db=db), "missing", "fix") == [("capledger init YEAR",)]


def test_a_year_just_opened_asks_for_the_users_own_data(tmp_path):
    book = Ledger(tmp_path / "ledger.db")
    head = book.init("2025/26").head
    report = book.status()
    assert of(report, "year", "name", "scope") == [("2025/2026", "participant")]
    assert of(report, "head", "seq", "name") == [head]
    ((fix,),) = of(report, "missing", "fix")
    assert {"obligation_set", "auction_cleared"} <= set(fix.split(", "))


def test_invoices_closes_and_disputes(tmp_path):
    july = [invoice(4_650_000, "2026-07"), invoice("-1.50", "2026-07", "Energy")]
    book = one_unit(tmp_path, invoice(4_350_000), *july)
    book.close("2026-06")
    book.dispute_open(party="ALDER", month="2026-06", item="auction_credit")
    report = book.status()
    assert of(report, "party", "name") == [("ALDER",)]
    assert of(report, "last_invoice", "month", "amount") == [("2026-07", 4_649_998.5)]
    assert of(report, "closed_month", "month") == [("2026-06",)]
    assert of(report, "open_dispute", "name", "amount") == [("D1", -150_000)]
    assert of(report, "difference", "amount", "fix") == [
        (-150_000, "capledger compare --party ALDER --month 2026-06")
    ]
    assert "Energy" in of(report, "note", "text")[0][0]
    assert "Nothing is missing or doubtful." in run("status", db=book.path).stdout
    book.dispute_close("D1", "rejected")
    assert of(book.status(), "open_dispute") == of(book.status(month="2026-07"), "difference") == []


def test_the_fix_clears_the_finding(tmp_path):
    zone = {"zone": "Z", **YEAR}
    load = {"type": "obligation_set", "party": "BIRCH", "zone": "Z", "ucap_mw": 10, **ALL_YEAR}
    book = one_unit(tmp_path, {"type": "zone_defined", "lda": "RTO", **zone}, load)
    assert of(book.status(), "party", "name") == [("ALDER",), ("BIRCH",)]
    assert set(of(book.status(), "missing", "fix")) == {("zonal_price_posted",)}
    posted = {"type": "zonal_price_posted", "price": 300, "ctr_rate": 0, **zone}
    assert of(book.status(with_events=[posted]), "missing") == []


def test_an_invoice_for_a_year_that_is_not_open(tmp_path):
    report = one_unit(tmp_path, invoice(1, "2025-07")).status()
    assert of(report, "missing", "fix") == [("capledger init 2025/2026",)]


@pytest.mark.parametrize(
    ("text", "detail", "fix"),
    [
        ("a charge of the future lacks its price; append a price_posted", "", "price_posted"),
        ("something is amiss; run `verify`", "", "capledger verify"),
        ("G has no in_service date; register one", "", "resource_registered"),
        (gap_text("A", "Z"), "", "obligation_set"),
        ("the bill rests on these preliminary figures", "FPR", "year_opened"),
        (concerns.NO_READING.text, "", "pai_recorded"),
        (concerns.SCHEDULED_DOWN.text, "", "pai_recorded"),
        (concerns.MUST_RUN_ENDED.text, "", "resource_registered"),
        ("something is amiss", "", "capledger log"),
    ],
)
def test_a_fix_is_read_from_the_finding(text, detail, fix):
    assert fix_for(Finding(DOUBTFUL, text, (ALL_TIME,), detail)) == fix
