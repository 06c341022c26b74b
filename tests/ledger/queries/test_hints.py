"""Each hint that `compare` gives, its totals, and invoices in a replay."""

from decimal import Decimal

import pytest

from tests.ledger.queries.invoiced import JUNE, STORM, invoice, posted_price, seller
from tests.projections.market import (
    DAY,
    award,
    event,
    interval,
    load,
    on,
    plant,
    rating,
    void,
)


def hint(market, item="auction_credit", **options):
    (row,) = market.compare(item=item, **options)
    return row["hint"]


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        (JUNE, None),
        (JUNE - 50_000, "1 day less than computed, at $50,000.00 a day"),
        (JUNE + 150_000, "3 days more than computed, at $50,000.00 a day"),
        ("1450000.04", "1 day less than computed, at $50,000.00 a day, to within $0.04"),
        (-JUNE, "the sign is reversed"),
        ("1500000.12", "within the rounding of 30 daily lines"),
        (
            15_000 * Decimal("97.31"),
            "implies $97.31/MW-day at our 500 MW, or 486.55 MW at our $100.00/MW-day",
        ),
        (JUNE + 15, "implies $100.001/MW-day at our 500 MW, or 500.005 MW at our $100.000/MW-day"),
    ],
)
def test_a_sellers_month(market, amount, expected):
    assert hint(seller(market, invoice(amount))) == expected


def test_an_amount_of_the_other_sign_says_so(market):
    assert hint(seller(market, invoice(-15_000 * 97))).startswith(
        "has the opposite sign, and apart from that: implies $97.00/MW-day"
    )


def test_a_line_within_the_tolerance_has_no_hint(market):
    assert hint(seller(market, invoice(JUNE + 15)), tolerance="15") is None


def test_a_missing_resource_is_named(market):
    seller(market, plant("H", "A", 37), invoice(JUNE))
    assert hint(market).startswith("less than computed by the whole amount for H; implies $93.11")


def mw_on(day):
    return 100 + day * day


@pytest.mark.parametrize(
    ("mw_days", "expected"),
    [
        (-mw_on(17), "1 day less than computed, at $77,800.00 a day (the amount of 2029-06-17)"),
        (
            -sum(map(mw_on, (28, 29, 30))),
            "3 days less than computed: the amount of 2029-06-28 to 2029-06-30",
        ),
        # The month has 3,000 + 9,455 MW-days.
        (30 * mw_on(1) - 12_455, "equals all 30 days at $20,200.00, the amount of 2029-06-01; "),
        (
            Decimal("124.55"),
            "implies $202.00/MW-day at our average 415.167 MW, or 419.318 MW at our $200.00/MW-day",
        ),
    ],
)
def test_a_load_that_varies_by_day(market, mw_days, expected):
    days = [load("L", mw_on(day), **on(f"2029-06-{day:02}")) for day in range(1, 31)]
    billed = invoice(-(12_455 + mw_days) * 200, "reliability_charge", party="L")
    market.open(posted_price(200, "final"), *days, billed, scope="participant")
    assert hint(market, "reliability_charge").startswith(expected)


def test_an_invoice_at_the_preliminary_price(market):
    market.open(posted_price(190, "preliminary"), load("L", 7), scope="participant")
    market.add(posted_price(201, "final", id="final"))
    market.add(invoice(-30 * 7 * 190, "reliability_charge", party="L"))
    text = hint(market, "reliability_charge")
    assert text.startswith("equals what the ledger gave before correction final (")
    assert "price 190 -> 201" in text


@pytest.mark.parametrize(("mw", "id", "then"), [(500, "first", 473), (473, "second", 461)])
def test_each_of_two_corrections_in_a_row(market, mw, id, then):
    seller(market).add(award("G", "A", 473, id="first", supersedes="award"))
    market.add(award("G", "A", 461, id="second", supersedes="first"))
    market.add(invoice(mw * 3000))
    text = hint(market)
    assert text.startswith(f"equals what the ledger gave before correction {id} (")
    assert text.endswith(f"mw {mw} -> {then}")


def test_a_correction_is_not_named_before_it_was_posted_or_if_it_changed_nothing(market):
    seller(market, invoice(473 * 3000), rating("G", "A", 510, id="harmless"))
    assert hint(market).startswith("implies")
    market.add(award("G", "A", 473, id="a", supersedes="award", posted_at="2099-01-01"))
    market.add(award("G", "A", 461, id="b", supersedes="a", posted_at="2099-02-01"))
    assert "correction b" in hint(market)
    assert hint(market, as_of="2098-01-01").startswith("implies")


def test_corrections_that_came_together_are_tried_together(market):
    market.open(posted_price(200, "final"), load("L", 7), scope="participant")
    market.add(*(load("L", 7 + day, **on(f"2029-06-{day:02}")) for day in range(1, 31)))
    market.add(invoice(-30 * 7 * 200, "reliability_charge", party="L"))
    assert "before 30 corrections posted together" in hint(market, "reliability_charge")


def test_a_charge_that_a_void_withdrew(market):
    seller(market, rating("G", "A", 400, id="derate"))
    market.add(void("derate", id="undo"), invoice(-30 * 100 * 120, "deficiency_charge"))
    assert "before correction undo" in hint(market, "deficiency_charge")


def test_true_ups(market):
    later = {"month": "2029-08", "for_month": "2029-06"}
    seller(market, invoice(JUNE - 1234), invoice(-1234, id="wrong", **later))
    adjustment = "the adjustment of -$1,234.00 on the invoice for 2029-08"
    assert hint(market) == f"agrees if {adjustment} changes sign"
    market.add(invoice(1234, supersedes="wrong", **later))
    assert hint(market) is None
    market.add(invoice(1234, month="2029-09", for_month="2029-06"))
    assert hint(market).startswith("agrees without the adjustment of $1,234.00")


def test_a_true_up_that_does_not_say_its_month(market):
    seller(market, invoice(JUNE - 1234), invoice(31 * 50_000 + 1234, month="2029-07"))
    june, july = (row["hint"] for row in market.compare())
    assert june.startswith("offsets the difference in 2029-07")
    assert july.startswith("offsets the difference in 2029-06")


@pytest.mark.parametrize(
    ("month", "amount", "expected"),
    [
        ("2029-10", 350_400, "holds all of the $350,400.00 accrued in 2029-07; the ledger"),
        ("2029-10", 87_600, "1 instalment more than computed, at $43,800.00"),
        ("2029-10", 116_800, "holds 1/3 of the $350,400.00"),
        ("2029-07", 350_400, "equals what accrued in 2029-07"),
        ("2029-10", 40_000, "implies $4,000.00/MWh at our 80 MWh, or 73.059 MWh at our"),
        (
            "2029-10",
            110 * 4380 / Decimal(8),
            "110 MWh at our average $4,380.00/MWh; the extra MWh equal",
        ),
    ],
)
def test_instalments(market, month, amount, expected):
    seller(market, STORM, invoice(-amount, "non_performance_charge", month))
    assert expected in hint(market, "non_performance_charge")


def test_an_instalment_from_before_a_reading_was_corrected(market):
    seller(market, STORM, invoice(-43_800, "non_performance_charge", "2029-10"))
    market.add(interval({"G": {"actual_mw": 301, "excused_mw": 30}}, id="meter"))
    text = hint(market, "non_performance_charge")
    assert f"before correction meter (pai_recorded {DAY}T16:00" in text
    assert text.endswith("G actual_mw 290 -> 301")


def test_unmatched_lines_are_set_apart(market):
    seller(market, invoice(JUNE - 50_000), invoice(-1250, "Admin fee"), invoice(0, "ctr_credit"))
    report = market.compare()
    assert [column.name for column in report.columns][-3:] == ["status", "dispute", "hint"]
    assert dict(report.summary)["Difference"] == "-$50,000.00, against A"
    assert dict(report.summary)["Unmatched"].startswith("-$1,250.00 in 1 line")
    lines = market.run("compare").stdout.splitlines()
    assert next(x for x in lines if x.startswith("Total")).split()[-1] == "-50,000.00"
    assert "  A 2029-06 Admin fee: -$1,250.00" in lines


def test_a_line_under_another_name(market):
    seller(market, invoice(JUNE, "RPM Auction"))
    assert hint(market, "RPM Auction") == "offsets the difference in auction_credit"
    assert hint(market) == "all 30 days are missing; offsets the difference in RPM Auction"


def test_a_replay_shows_differences_and_still_passes(market, tmp_path):
    seller(market, invoice(JUNE - 50_000), invoice(31 * 50_000, month="2029-07"))
    report = market.replay(strict=True, out=tmp_path / "pack")
    assert not report.failed
    assert dict(report.summary)["Invoices"] == "1 of 2 lines differ: -$50,000.00, against A"
    assert "A 2029-06 auction_credit by -$50,000.00" in report.warnings[-1]
    table = (tmp_path / "pack" / "invoices.csv").read_text().splitlines()
    assert table[1].startswith("A,2029-06,auction_credit,1500000.00,1450000.00,-50000.00,differs")
    assert "1 invoice line differs" in (tmp_path / "pack" / "index.html").read_text("utf-8")
    assert "Invoices" not in dict(market.replay(day="2029-06-02").summary)


def test_a_sum_that_is_billed_in_the_june_after_the_year(market, tmp_path):
    """Testing 10 MW short costs $100 plus $20 a day on each, for all 365 days."""
    tests = [
        event("capability_tested", resource="G", test=test, icap_mw=490, id=test)
        for test in ("summer", "winter")
    ]
    market.open(plant("G", "A", 500), *tests, year="2024/2025", scope="participant")
    market.add(invoice(-362 * 1200, "rating_test_charge", "2025-06"))
    assert hint(market, "rating_test_charge") == "3 days less than computed, at $1,200.00 a day"
    line = "--party", "A", "--month", "2025-06", "--item", "rating_test_charge"
    assert market.run("dispute", "open", *line).exit_code == 0
    market.run("dispute", "evidence", "D1", "-o", tmp_path / "claim.html")
    assert "2024-06-01 to " in (tmp_path / "claim.html").read_text("utf-8")
    market.add(invoice(-3 * 1200, "rating_test_charge", "2025-07", for_month="2025-06"))
    market.add(
        event(
            "capability_tested",
            resource="G",
            test="winter",
            icap_mw=483,
            id="retest",
            supersedes="winter",
        )
    )
    assert "before correction retest" in hint(market, "rating_test_charge", month="2025-06")
