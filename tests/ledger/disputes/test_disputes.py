"""G clears 500 MW at $100, and June's invoice pays 29 days of 30."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from html import escape

import openpyxl
import pytest

from ledger import Ledger, LedgerError
from ledger.disputes.recording import open_dispute
from projections import parameters
from tests.ledger.pack.markets import THREE_YEARS
from tests.ledger.queries.invoiced import STORM, invoice, seller
from tests.projections.market import award, event, pick, plant, void
from tests.support import rows, run, write_feed

LINE = "--party", "A", "--month", "2029-06", "--item", "auction_credit"
TRUE_UP = invoice(50_000, month="2029-08", for_month="2029-06")


@pytest.fixture
def short(market):
    return seller(market, invoice(1_450_000))


def dispute(market, *words):
    result = market.run("dispute", *words)
    assert result.exit_code == 0, result.output
    return result


def refused(market, *words):
    before, result = market.head, market.run("dispute", *words)
    assert result.exit_code in (1, 2)
    assert market.head == before
    return result.stderr


def listed(market, *words, names="id claimed outstanding state"):
    return [pick(row, names) for row in rows("dispute", "list", *words, db=market.path)]


def event_id(market, type):
    return [row["id"] for row in market.log() if row["type"] == type][-1]


def test_from_opening_to_outcome(short):
    before = short.head
    dispute(short, "open", *LINE, "--note", "A day is missing.")
    assert listed(short) == [("D1", "-50000.00", "-50000.00", "open")]
    assert [row["dispute"] for row in short.compare()] == ["D1"]
    short.add(TRUE_UP)
    dispute(short, "close", "d1", "--outcome", "Accepted")
    dispute(short, "note", "D1", "Refunded in August.")
    assert listed(short) == [("D1", "-50000.00", "0.00", "accepted")]
    assert listed(short, names="last_note") == [("Refunded in August.",)]
    assert listed(short, "--seq", before + 1) == [("D1", "-50000.00", "-50000.00", "open")]
    for words in ("--seq", before), ("--as-of", "2020-01-01"), ("--state", "open"):
        assert listed(short, *words) == []
    assert listed(short, "--month", "2029-07") == listed(short, "--item", "ctr_credit") == []
    assert "already closed as accepted" in refused(short, "close", "D1", "--outcome", "rejected")
    assert not short.verify().failed
    assert not short.replay(strict=True).failed


def test_our_own_correction_moves_what_is_outstanding_and_not_the_claim(short):
    dispute(short, "open", *LINE)
    then = short.head - 1
    short.add(award("G", "A", 490, id="fix", supersedes="award"))
    assert listed(short) == [("D1", "-50000.00", "-20000.00", "open")]
    assert [row["events"] for row in short.diff(month="2029-06", since_seq=then)] == ["fix"]


def test_what_cannot_be_opened(short):
    def opening(party="A", month="2029-06", item="auction_credit"):
        return refused(short, "open", "--party", party, "--month", month, "--item", item)

    assert "unknown party" in opening(party="Z")
    assert "no invoice for A in 2029-07" in opening(month="2029-07")
    assert "is not a month" in opening(month="June")
    assert "auction_credit" in opening(item="auction_credits")
    assert "nothing differs" in opening(item="ctr_credit")
    short.add(TRUE_UP, invoice(5, month="2031-06"))
    assert "nothing differs" in opening()
    assert "2031/2032 is not open" in opening(month="2031-06")


def test_a_line_has_one_open_dispute_and_an_id_is_used_once(short):
    dispute(short, "open", *LINE, "--id", "D1")
    assert "already in dispute 'D1'" in refused(short, "open", *LINE)
    dispute(short, "close", "D1", "--outcome", "rejected")
    assert "has been used" in refused(short, "open", *LINE, "--id", "d1")
    dispute(short, "open", *LINE)
    assert listed(short, names="id state") == [("D1", "rejected"), ("D2", "open")]
    assert [row["dispute"] for row in short.compare()] == ["D2"]
    assert "no dispute 'X'" in refused(short, "note", "X", "text")
    assert "is empty" in refused(short, "note", "D2", " ")


def test_voids(short):
    dispute(short, "open", *LINE)
    dispute(short, "note", "D1", "Wrong dispute.")
    dispute(short, "close", "D1", "--outcome", "withdrawn")
    short.add(void(event_id(short, "dispute_closed")), void(event_id(short, "dispute_noted")))
    assert listed(short, names="state last_note") == [("open", None)]
    short.add(void(event_id(short, "dispute_opened")))
    assert listed(short) == []
    assert "was voided" in refused(short, "note", "D1", "text")
    dispute(short, "open", *LINE)
    assert listed(short, names="id") == [("D2",)]


def test_a_feed_cannot_bring_a_dispute(short):
    closing = event("dispute_closed", dispute="D1", party="A", month="2029-06", outcome="accepted")
    assert "run `capledger dispute`" in short.refusal(closing)


def test_a_missing_ledger_is_not_created(tmp_path):
    assert run("dispute", "note", "D1", "text", db=tmp_path / "none.db").exit_code == 1
    assert list(tmp_path.iterdir()) == []


def test_of_several_who_open_at_once_one_succeeds(short):
    def attempt(number):
        try:
            return bool(open_dispute(short.path, "A", "2029-06", "auction_credit", f"W{number}"))
        except LedgerError as error:
            assert "already in dispute" in str(error)
            return False

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(attempt, range(4))) == 1
    assert len(listed(short)) == 1
    assert not short.verify().failed


def page(market, tmp_path, *words):
    dispute(market, "evidence", "D1", "-o", tmp_path / "claim.html", *words)
    return (tmp_path / "claim.html").read_text("utf-8")


def test_a_restored_ledger_gives_the_same_evidence(short, tmp_path):
    dispute(short, "open", *LINE, "--note", "A day is missing.")
    short.run("export", tmp_path / "log.jsonl")
    assert run("restore", tmp_path / "log.jsonl", db=tmp_path / "copy.db").exit_code == 0
    copy = type(short)(tmp_path / "copy.db")
    assert listed(copy) == listed(short)
    assert page(copy, tmp_path) == page(short, tmp_path)


def test_the_page_is_pinned_and_needs_nothing_else(short, tmp_path):
    head = dict(Ledger(short.path).replay().summary)["Head hash"]
    dispute(short, "open", *LINE, "--note", "<script>alert(1)</script>")
    short.add(award("G", "A", 490, id="later-fix", supersedes="award"))
    text = page(short, tmp_path)
    for part in head, "-$50,000.00", "$1,500,000.00", "2029-06-17", "1 day less", "-$20,000.00":
        assert part in text
    assert "later-fix" not in text
    assert escape("<script>alert(1)") in text
    assert "<script" not in text
    assert "alert" not in page(short, tmp_path, "--no-notes")
    links = set(re.findall(r'(?:href|src)="([^"]*)"', text)) - {"data:,"}
    assert [link for link in links if f'id="{link.removeprefix("#")}"' not in text] == []
    assert "end it in .html or .xlsx" in refused(short, "evidence", "D1", "-o", tmp_path / "x.pdf")


def test_the_workbook_of_an_instalment(market, tmp_path):
    storm = [
        STORM[0] | {"performance": [*STORM[0]["performance"], {"resource": "H", "actual_mw": 7}]}
    ]
    seller(market, plant("H", "B", 5), storm, invoice(-50_000, "non_performance_charge", "2029-10"))
    line = "--party", "A", "--month", "2029-10", "--item", "Non-Performance Charge"
    dispute(market, "open", *line, "--note", "=1+1")
    dispute(market, "evidence", "D1", "-o", tmp_path / "claim.xlsx")
    book = openpyxl.load_workbook(tmp_path / "claim.xlsx")

    def column(sheet, name):
        header, *cells = book[sheet].values
        return [row[header.index(name)] for row in cells]

    assert column("Claim", "claimed") == [-6200]
    assert column("Instalments", "amount") == [-43_800]
    assert column("Daily lines", "amount") == column("Intervals", "charge") == [-350_400]
    assert column("Working", "amount")[0] == -350_400
    assert book["Notes"]["B2"].data_type == "s"
    sources = json.dumps(column("Source rows", "values"))
    assert "G excused_mw 30" in sources
    assert "H actual_mw" not in sources
    assert "Shortfall MW" in page(market, tmp_path)


def test_an_unmatched_line_is_disputed_whole(short, tmp_path):
    short.add(invoice(-1250, "Admin fee"))
    dispute(short, "open", *LINE[:-1], "Admin fee")
    assert listed(short, "--item", "Admin fee") == [("D1", "-1250.00", "-1250.00", "open")]
    assert "the claim is for the whole amount" in page(short, tmp_path)
    assert "(dispute D1)" in short.run("compare").stdout


def test_a_line_that_was_not_invoiced(market, tmp_path):
    dispute(seller(market, invoice(-1250, "Admin fee")), "open", *LINE)
    assert listed(market, names="claimed") == [("-1500000.00",)]
    assert "no line for this item" in page(market, tmp_path)


def test_evidence_warns_if_the_rules_no_longer_give_the_claim(short, tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(parameters, "RULES_VERSION", 1)
        earlier.setattr("ledger.queries.invoices.billed.Bills.amount", lambda *_: 100)
        dispute(short, "open", *LINE)
    result = dispute(short, "evidence", "D1", "-o", tmp_path / "claim.html")
    assert "pinned $1.00 under rules version 1" in result.stderr


def test_a_warning_about_another_item_is_given_once_and_is_no_part_of_the_evidence(tmp_path):
    db, page = tmp_path / "load.db", tmp_path / "evidence.html"
    line = {"party": "__proto__", "month": "2030-06", "item": "reliability_charge"}
    events = [*THREE_YEARS, {"type": "invoice_received", **line, "amount": "-1"}]
    assert run("append", write_feed(tmp_path / "feed.jsonl", events), db=db).exit_code == 0
    warning = "deficiency_credit is left out"
    opened = run("dispute", "open", *(f"--{key}={value}" for key, value in line.items()), db=db)
    assert warning in opened.stderr
    noted = run("dispute", "note", "D1", "Sent.", db=db)
    assert warning not in noted.output
    assert "1, which `dispute list` gives" in noted.output
    assert warning not in run("dispute", "evidence", "D1", "-o", page, db=db).output
    assert warning not in page.read_text("utf-8")
