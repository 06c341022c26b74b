"""The guides' key figures, by plain arithmetic. test_docs holds the commands to what is shown."""

from decimal import ROUND_HALF_UP, Decimal

import pytest

from tests.pages import blocks
from tests.support import FIXTURES, ROOT, run

GUIDES = ROOT / "docs" / "guides"


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def assert_shown(guide, *amounts):
    page = "\n".join(blocks(GUIDES / guide, "console"))
    assert [amount for amount in amounts if f"{amount:,.2f}" not in page] == []


def test_the_loads_figures():
    def june(rate, early_mw, late_mw):
        per_mw = Decimal("1.0255421681992") * Decimal("0.9387") * Decimal(rate)
        return 15 * cents(early_mw * per_mw) + 15 * cents(late_mw * per_mw)

    for rate in ("-471.328782", "164.223687816765"):
        right, billed = june(rate, 50, 46), june(rate, 50, 50)
        assert_shown("check-a-load-bill.md", right, billed, billed - right)


def test_the_generators_figures():
    net_cone, expected_mw = Decimal("279.3"), 190 * Decimal("0.8")
    rate = net_cone * 365 / 30
    right = -24 * cents((expected_mw - 100 - 40) * rate / 12)
    billed = -24 * cents((expected_mw - 100) * rate / 12)
    bonus = 24 * (350 - 380 * Decimal("0.8")) * 210
    stop_loss = Decimal("1.5") * net_cone * 365 * 190
    assert_shown(
        "check-a-generator-bill.md",
        30 * 570 * Decimal("49.49"),
        right,
        right / 2,
        (billed - right) / 2,
        bonus / 2,
        stop_loss + right,
        -10 * cents(190 * Decimal("0.85") * rate),
    )


def test_the_audits_figures():
    peco, ppl = Decimal("51.110953"), cents(80 * Decimal("49.582878"))
    days = [30, 31, 31, 30, 31, 30, 31, 31, 29, 31, 30, 31]
    months = [-count * (cents((120 + index) * peco) + ppl) for index, count in enumerate(days)]
    refund = 10 * (cents(130 * peco) - cents(125 * peco))
    assert_shown("audit-a-year.md", sum(months), 30 * ppl, refund, months[-1] + refund)


def test_the_mapping_that_is_shown_is_the_one_that_is_used():
    used = (FIXTURES / "guides" / "load" / "harbor.toml").read_text("utf-8")
    assert blocks(GUIDES / "check-a-load-bill.md", "toml") == [used]


@pytest.fixture
def db(tmp_path):
    run("init", "2025/26", db=tmp_path / "ledger.db")
    return tmp_path / "ledger.db"


def test_the_final_figures_leave_no_warning(db):
    folder = FIXTURES / "guides" / "load"
    run("append", folder / "harbor.xlsx", "--map", folder / "harbor.toml", db=db)
    assert run("compare", db=db).stderr.count("Warning") == 2
    run("append", folder / "final-figures.xlsx", db=db)
    assert run("compare", db=db).stderr == ""


def test_a_rate_that_two_zones_lack_is_one_warning(db):
    folder = FIXTURES / "guides" / "audit"
    run("init", "2023/24", db=db)
    options = ["--map", folder / "summit.toml", "--wide", "zone=ucap_mw"]
    run("append", folder / "obligations.xlsx", *options, db=db)
    warnings = run("statement", "--month", "2023-06", db=db).stderr.splitlines()
    [missing] = [line for line in warnings if "deficiency_credit" in line]
    assert missing.endswith("(2023-06-01 to 2023-06-30): PECO, PL")


def test_a_sheet_with_no_mapping_is_told_the_likely_fields(db):
    sheet = FIXTURES / "guides" / "audit" / "november.xlsx"
    refusal = run("append", sheet, db=db).stderr
    assert "From: is not a known field; did you mean 'start'?" in refusal
    assert "To: is not a known field; did you mean 'end'?" in refusal
    assert "--with-map" not in refusal
    assert "--with-map in place of --map" in run("statement", "--with", sheet, db=db).stderr
