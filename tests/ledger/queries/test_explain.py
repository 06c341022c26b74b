import pytest

from ledger import Ledger, LedgerError
from projections.settlement import RESOURCE_ITEMS
from tests.projections.market import DAY, award, interval, load, on, pick, plant, rating, resource
from tests.support import rows, run, write_feed

SHORT = [
    *resource("G", "A"),
    *rating("G", "A", 100, eford="0.1", id="rated"),
    *award("G", "A", 100, price=200, id="won"),
    *plant("OTHER", "B", 50, id="unrelated"),
    *load("L", 150, id="served"),
]


def steps(market, **question):
    return list(market.explain(day=DAY, **question))


def evidence(steps):
    return {step["event_id"] for step in steps} - {None}


def test_a_line_is_traced_to_its_own_events_and_no_others(market):
    found = steps(market.open(SHORT), party="A", item="deficiency_charge")
    assert pick(found[0], "amount source") == (-10 * 240, "M18 9.1.3")
    values = {step["name"]: step["value"] for step in found}
    assert values["WARCP"] == 200
    assert (values["owned MW"], values["deficiency MW"], values["deficiency rate"]) == (90, 10, 240)
    assert evidence(found) == {"rated", "won"}


def test_the_drawn_tree_has_the_numbers_and_the_source_rows(market, tmp_path):
    market.open(SHORT)
    derate = rating("G", "A", 80, id="derate", **on(DAY))
    market.append_files(write_feed(tmp_path / "derates.jsonl", derate))
    tree = market.run("explain", "--day", DAY, "--party", "A", "--item", "deficiency_charge").stdout
    assert "= -6,720.00" in tree  # (100 - 80 x 0.9) x 240
    assert "= 80 x 0.9" in tree
    assert "capacity_rated derate, " in tree
    assert "derates.jsonl row 1" in tree


def test_a_loads_share_reaches_every_sellers_award(market):
    found = steps(market.open(SHORT), party="L", item="reliability_charge")
    assert found[0]["amount"] == -(100 * 200 + 50 * 100)
    assert evidence(found) >= {"won", "unrelated", "served"}


def test_a_position_and_a_price_are_explained(market):
    owned = steps(market.open(SHORT), resource="G", item="owned_mw")
    assert (owned[0]["value"], evidence(owned)) == (90, {"rated"})
    question = "explain", "--day", DAY, "--zone", "WEST"
    assert rows(*question, db=market.path)[0]["value"] == "166.666667"  # 25,000 / 150
    assert rows(*question, "--item", "preliminary_price", db=market.path)[0]["value"] == "100"


def test_a_performance_charge_cites_the_corrected_reading(market):
    market.open(plant("G", "A", 10), interval({"G": 0}, balancing_ratio=1, id="first"))
    then = market.head
    market.add(interval({"G": 8}, id="corrected"))
    for seq, amount, cited in (then, -3650, "first"), (None, -730, "corrected"):
        found = steps(market, party="A", item="non_performance_charge", seq=seq)
        assert found[0]["amount"] == amount
        assert {step["event_id"] for step in found if step["name"] == "actual_mw"} == {cited}


def test_a_waived_charge_shows_both_totals(market):
    derate = rating("G", "A", 9, **on(DAY))
    market.open(plant("G", "A", 10), derate, interval({"G": 9}, balancing_ratio=1))
    found = steps(market, party="A", item="deficiency_charge")
    values = {step["name"]: step["value"] for step in found}
    assert found[0]["amount"] == 0
    assert (values["deficiency charges"], values["non-performance charges"]) == (120, 365)


def test_several_lines_of_one_item_are_summed(market):
    market.open(plant("G", "A", 1), plant("H", "A", 2))
    assert steps(market, party="A", item="auction_credit")[0]["amount"] == 300
    assert steps(market, party="A", item="auction_credit", resource="H")[0]["amount"] == 200


def test_a_line_that_was_left_out_says_why(market):
    market.open(load("L", 5), scope="participant")
    with pytest.raises(LedgerError, match="no zonal price is posted for zone WEST"):
        steps(market, party="L", item="reliability_charge")


def test_a_line_that_is_explained_from_one_resources_events_is_the_markets(tmp_path):
    run("demo", db=tmp_path / "demo.db")
    book = Ledger(tmp_path / "demo.db")
    last = {(row["resource"], row["item"]): row for row in book.lines()}
    own = [row for row in last.values() if row["item"] in RESOURCE_ITEMS]
    assert {row["item"] for row in own} == set(RESOURCE_ITEMS)
    for row in own:
        working = book.explain(**{name: row[name] for name in ("day", "party", "item", "resource")})
        assert (next(iter(working))["amount"], working.warnings) == (row["amount"], [])
        assert book.positions(day="2029-07-15", resource=row["resource"]).warnings == []
