import json
import shlex
from decimal import Decimal

import pytest

from ledger.demo import SyntheticYear
from projections.items import ITEMS, POOLS
from tests.support import FIXTURES, rows, run

YEAR = ("--year", "2029/2030")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    db = tmp_path_factory.mktemp("demo") / "it's a demo.db"
    result = run("demo", db=db)
    assert result.exit_code == 0, result.output
    return db, result


@pytest.fixture
def db(built):
    return built[0]


def events_in(db):
    return rows("log", db=db)


def test_it_says_that_the_market_is_synthetic_and_warns_of_nothing(built):
    _, result = built
    assert "synthetic" in result.stdout.splitlines()[0]
    assert "reliability_charge" in result.stdout
    assert result.stderr == ""


def test_the_three_suggestions_run_as_printed(built):
    db, result = built
    lines = [line for line in result.stdout.splitlines() if line.startswith("  capledger ")]
    assert len(lines) == 3
    for _, *words in map(shlex.split, lines):
        assert words[:2] == ["--db", str(db)]
        answer = run(*words)
        assert answer.exit_code == 0, answer.output
        assert len(answer.stdout.splitlines()) > 5


def test_every_pool_balances_on_every_day(db):
    pools = rows("reconcile", *YEAR, db=db)
    assert {row["difference"] for row in pools} == {"0.00"}
    assert len({row["day"] for row in pools}) == 365
    assert {row["pool"] for row in pools if Decimal(row["credits"])} == set(POOLS)
    assert run("replay", *YEAR, "--strict", db=db).exit_code == 0


def test_every_item_has_money_but_the_proposed_ia_adjustment(db):
    paid = {row["item"] for row in rows("statement", *YEAR, db=db) if Decimal(row["amount"])}
    assert ITEMS.keys() - paid == {"ia_adjustment_charge"}


def test_the_frozen_unit_pays_exactly_its_stop_loss(db):
    market = SyntheticYear()
    frozen = market.frozen
    price = next(
        Decimal(row["price"])
        for row in market
        if row["type"] == "price_posted" and (row["auction"], row["lda"]) == ("BRA", frozen.lda)
    )
    intervals = rows("performance", *YEAR, "--resource", frozen.name, db=db)
    charges = [abs(Decimal(row["charge"])) for row in intervals]
    assert abs(sum(charges) - Decimal("1.5") * 365 * frozen.cleared_mw * price) < Decimal("0.01")
    assert charges[0] > 0 == charges[-1]


def test_the_late_correction_changes_what_was_known(db):
    market = SyntheticYear()
    query = ("positions", "--day", market.storm_days.start, "--resource", market.assessed.name)
    (billed,), (now,) = rows(*query, "--as-of", "2030-02-28", db=db), rows(*query, db=db)
    assert Decimal(now["deficiency_mw"]) > Decimal(billed["deficiency_mw"]) > 0


def test_the_invoices_match(db):
    lines = rows("compare", "--month", "2029-07", "--party", "SELLER-6", db=db)
    assert [(row["item"], row["difference"]) for row in lines] == [("auction_credit", "0.00")]


def test_a_second_run_adds_nothing(db):
    before = events_in(db)
    result = run("demo", db=db)
    assert result.exit_code == 0
    assert "nothing was added" in result.stdout
    assert events_in(db) == before


def test_another_seed_is_not_mixed_in(db):
    before = events_in(db)
    result = run("demo", "--seed", 2, db=db)
    assert result.exit_code == 1
    assert "holds other events" in result.stderr
    assert events_in(db) == before


@pytest.mark.parametrize("example", ["fzcp-2009.jsonl", "backstop-3a.jsonl"])
def test_a_ledger_of_other_events_is_left_alone(tmp_path, example):
    db = tmp_path / "real.db"
    assert run("append", FIXTURES / "examples" / example, db=db).exit_code == 0
    before = events_in(db)
    result = run("demo", db=db)
    assert result.exit_code == 1
    assert "name a new file" in result.stderr
    assert events_in(db) == before


def test_a_file_that_is_no_ledger_is_left_alone(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("not a ledger\n" * 100)
    assert run("demo", db=notes).exit_code == 1
    assert notes.read_text() == "not a ledger\n" * 100


def test_the_feed_is_the_same_market_and_makes_no_ledger(tmp_path, db):
    feed, unused = tmp_path / "demo.jsonl", tmp_path / "unused.db"
    assert run("demo", "--feed", feed, db=unused).exit_code == 0
    assert not unused.exists()
    ids = [json.loads(line)["id"] for line in feed.read_text().splitlines()]
    assert ids == [row["id"] for row in events_in(db)]
