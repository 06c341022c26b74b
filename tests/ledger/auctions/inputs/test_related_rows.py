"""Rows that belong to one offer, resource or couple."""

import json
from decimal import Decimal

import pytest

from tests.support import FIXTURES, rows, run

CURVE = "lda,mw,price\nRTO,1000,300\n"


@pytest.fixture
def bra(table):
    return lambda offers, curve=CURVE: ("clear", "bra", table(offers), "--demand", table(curve))


def cleared(*args):
    return [row["cleared_mw"] for row in rows(*args)]


def awards(tmp_path, *args):
    path = tmp_path / "awards.jsonl"
    rows(*args, "--year", "2029/2030", "--events", path, "--awards-only")
    events = map(json.loads, path.read_text().splitlines())
    return [(e["resource"], e["party"], e["product"]) for e in events if "resource" in e]


def test_a_credit_limit_covers_the_segments_that_leave_their_resource_blank(bra):
    # At $300 the rate is 0.2 x 300 x 365 = $21,900, and $1,314,000 covers 60 MW.
    offers = """
        offer,segment,resource,party,product,mw,price,mpce
        A,1,R,P,annual,50,10,1314000
        A,2,,,annual,50,20,
    """
    assert cleared(*bra(offers)) == ["50", "10"]


def test_a_couples_party_is_paid_whichever_row_names_it(bra, tmp_path):
    offers = """
        offer,resource,couple,party,product,mw,price
        Dear,R1,K,P,annual,50,60
        Cheap,R2,K,,limited,50,10
        Extra,R2,,,limited,5,10
    """
    assert awards(tmp_path, *bra(offers)) == [("R2", "P", "limited")] * 2


def test_a_resource_gives_its_lda_once(bra):
    curve = "lda,mw,price,import_limit_mw\nRTO,1000,30,\nEAST,200,300,0\n"
    offers = "offer,segment,lda,mw,price\nA,1,EAST,50,10\nA,2,,50,90\n"
    assert cleared(*bra(offers, curve)) == ["50", "50"]


def test_a_blank_between_two_owners_is_refused(bra):
    result = run(*bra("offer,resource,party,mw,price\nA,R,P,1,5\nB,R,Q,1,5\nX,R,,1,5\n"))
    assert result.exit_code == 1
    assert result.stderr.count("offer 'X': is blank, and the other rows of its resource") == 1


def test_coupled_products_may_share_a_name(bra, tmp_path):
    # Profits at $300: 100 x 280 against 100 x 290, and 50 x 200 against 20 x 290.
    args = bra("""
        offer,segment,couple,product,mw,price
        A,1,K,cp,100,20
        A,1,K,base,100,10
        A,2,K,cp,50,100
        A,2,K,base,20,10
    """)
    assert cleared(*args) == ["0", "100", "50", "0"]
    assert awards(tmp_path, *args) == [("A", "A", "base"), ("A", "A", "cp")]


def test_uncoupled_products_with_one_name_are_pointed_to_couple(bra):
    result = run(*bra("offer,product,mw,price\nA,cp,50,20\nA,base,50,10\n"))
    assert result.exit_code == 1
    assert "give both one `couple`" in result.stderr


def test_a_couple_that_couples_nothing_is_pointed_out(bra):
    result = run(*bra("offer,segment,couple,product,mw,price\nA,1,K,cp,5,20\nA,2,K,base,5,10\n"))
    assert "couple 'K' has no two rows with the same `segment`" in result.stderr


@pytest.mark.parametrize("other_couple", ["", "L"])
@pytest.mark.parametrize(("mw", "exit_code"), [("20", 0), ("20.1", 1)])
def test_all_of_a_resources_segments_count_toward_its_available_mw(
    bra, other_couple, mw, exit_code
):
    offers = f"""
        offer,resource,couple,product,mw,price,available_mw
        A,R,K,cp,80,20,100
        B,R,K,base,80,10,100
        C,R,{other_couple},cp,{mw},30,100
    """
    result = run(*bra(offers))
    assert result.exit_code == exit_code
    assert ("add up to 100.1 MW, over the 100 MW" in result.stderr) == bool(exit_code)


@pytest.mark.parametrize(
    ("fixture", "annual_mw", "message"),
    [
        ("couple-100-mw", 60, None),
        ("couple-110-mw", 60, "couple 'PECO' add up to 110 MW, over the 100 MW"),
        ("couple-100-mw", 59, "its resource add up to 60 MW, over the 59 MW"),
    ],
)
def test_the_decks_registered_mw_of_each_product(bra, fixture, annual_mw, message):
    offers = (FIXTURES / "auctions" / f"{fixture}.csv").read_text()
    offers = offers.replace("annual,PECO,100", f"annual,PECO,{annual_mw}")
    result = run(*bra(offers.replace("summer,PECO,100", "summer,PECO,80")))
    assert result.exit_code == (1 if message else 0)
    assert (message or "") in result.stderr


def test_no_adder_passes_an_idle_couples_offer_when_another_adder_fits(bra):
    # EAST needs all of A, which also just meets the minimum. Its $140 is for being in EAST:
    # an annual adder of $140 would leave B's $42 unbought.
    curve = "lda,mw,price,import_limit_mw\nRTO,100,200,\nEAST,200,450,0\n"
    offers = """
        offer,couple,lda,product,mw,price
        A,,EAST,annual,300,140
        B,K,RTO,annual,100,42
        B,K,RTO,limited,60,20
    """
    found = rows(*bra(offers, curve), "--min-annual", 200)
    assert [row["cleared_mw"] for row in found] == ["200", "0", "0"]
    east, annual, limited = (Decimal(row["clearing_price"]) for row in found)
    assert east == 140 and annual <= 42 and limited <= 20
