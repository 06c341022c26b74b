"""PJM's own years. The expected figures are read by cell address, with another library."""

from decimal import Decimal

import openpyxl
import pytest

from events.calendar import DeliveryYear
from events.definitions import LdaDefined
from ledger.store import open_log
from projections.core.in_force import EventsInForce
from tests.support import WORKBOOKS, rows, run

pytestmark = pytest.mark.skipif(
    not WORKBOOKS.is_dir(), reason="PJM's workbooks are not beside the checkout"
)
each_year = pytest.mark.parametrize("year", [2021, 2023, 2025, 2026])


@pytest.fixture(scope="module")
def ledgers(tmp_path_factory):
    ledgers = {}
    for scope in ("market", "participant"):
        ledgers[scope] = tmp_path_factory.mktemp("pjm") / "ledger.db"
        paths = sorted(WORKBOOKS.glob("*.xlsx"), reverse=True)
        result = run("import", *paths, "--scope", scope, db=ledgers[scope])
        assert (result.exit_code, result.stderr) == (0, "")
    return ledgers


def sheet(year, name, columns=12):
    [path] = WORKBOOKS.glob(f"{year}-*results.xlsx")
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    cells = list(book[name].iter_rows(max_col=columns, values_only=True))
    book.close()
    return cells


def zone_rows(cells):
    zones = {row[0].strip("* "): row for row in cells if isinstance(row[0], str)}
    first = [row[0] for row in cells].index("AE")
    names = [row[0].strip("* ") for row in cells[first : first + 21]]
    return {name: zones[name] for name in names[: names.index("RECO") + 1]}


def near(figure):
    return pytest.approx(Decimal(figure), abs=Decimal("0.001"))


@each_year
def test_obligations_prices_and_ctr_rates_are_pjms(ledgers, year):
    summary = zone_rows(sheet(year, "Summary"))
    pricing = zone_rows(sheet(year, "BRA Load Pricing Results"))

    for day in (f"{year}-06-01", f"{year + 1}-01-15"):
        prices = {row["zone"]: row for row in rows("prices", "--day", day, db=ledgers["market"])}
        assert prices.keys() == summary.keys()
        for zone, row in prices.items():
            assert Decimal(row["obligation_mw"]) == near(summary[zone][1]), zone
            assert Decimal(row["preliminary_price"]) == near(pricing[zone][10]), zone
            assert abs(Decimal(row["scaling_factor"]) - Decimal(pricing[zone][8])) < 1e-6, zone
            assert Decimal(row["ctr_rate"]) == near(summary[zone][3]), zone
            assert Decimal(row["posted_fzcp"]) == near(summary[zone][2]), zone
            assert row["posted_ctr_rate"] is None


@each_year
def test_each_pool_closes_within_the_rounding_of_its_lines(ledgers, year):
    day = ("--day", f"{year}-07-01")
    lines = rows("lines", *day, db=ledgers["market"])
    result = rows("reconcile", *day, db=ledgers["market"])

    assert not [line for line in lines if line["item"].startswith("deficiency")]
    assert Decimal(next(row for row in result if row["pool"] == "capacity")["credits"]) > 5_000_000
    assert all(abs(Decimal(row["difference"])) <= Decimal("0.005") * len(lines) for row in result)


@each_year
def test_a_participant_has_pjms_posted_figures(ledgers, year):
    summary = zone_rows(sheet(year, "Summary"))
    prices = rows("prices", "--day", f"{year}-07-01", db=ledgers["participant"])

    assert {row["zone"] for row in prices} == summary.keys()
    for row in prices:
        assert Decimal(row["posted_ctr_rate"]) == near(summary[row["zone"]][3])
        assert Decimal(row["net_load_price"]) == near(summary[row["zone"]][4])


@pytest.mark.parametrize(
    ("year", "ucap_price", "factor"),
    [(2021, "321.57", "0.9411"), (2025, "228.81", "0.79"), (2026, "212.14", "0.78")],
)
def test_the_rtos_net_cone_is_in_icap_terms(ledgers, year, ucap_price, factor):
    with open_log(ledgers["market"]) as log:
        ldas = EventsInForce(log).entries(LdaDefined, DeliveryYear(year).period)

    [net_cone] = [e.event.net_cone for e in ldas if e.event.lda == "RTO" and e.event.net_cone]
    assert abs(net_cone - Decimal(ucap_price) * Decimal(factor)) < Decimal("0.01")


@pytest.mark.parametrize("year", [2021, 2023])
def test_ictr_credits_are_pjms(ledgers, year):
    totals = [row for row in sheet(year, "BRA ICTRs") if row[0] == "Total"][-1]
    statement = rows("statement", "--day", f"{year}-07-01", db=ledgers["market"])

    amounts = {row["party"]: Decimal(row["amount"]) for row in statement}
    assert abs(amounts["ICTR-CUSTOMER-FUNDED"] - Decimal(totals[1])) < Decimal("0.02")
    assert abs(amounts["ICTR-ENHANCEMENTS"] - Decimal(totals[2])) < Decimal("0.02")


@each_year
def test_ctr_settlement_rates_are_pjms(ledgers, year):
    cells = sheet(year, "BRA CTRs", columns=40)
    [(top, column)] = [
        (number, index)
        for number, row in enumerate(cells)
        for index, cell in enumerate(row)
        if str(cell).startswith("Preliminary Zonal CTR Settlement Rate")
    ]
    posted = zone_rows(cells[top:])
    for row in rows("prices", "--day", f"{year}-07-01", db=ledgers["market"]):
        mw, _, _, rate = posted[row["zone"]][column - 3 : column + 1]
        assert Decimal(row["ctr_settlement_rate"]) == near(rate), row["zone"]
        if rate:  # PJM's MW are not worked out alike where they are worth nothing
            assert Decimal(row["ctr_mw"]) == near(mw), row["zone"]
