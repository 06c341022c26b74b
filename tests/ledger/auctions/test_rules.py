"""Rules that the decks state without figures, and our own choices, on synthetic offers."""

from decimal import Decimal

import pytest

from tests.support import WORKBOOKS, rows, run

FIXED = "lda,mw,price\nRTO,100,300\n"
SLOPED = "lda,mw,price\nRTO,100,200\nRTO,200,100\nRTO,300,0\n"
NESTED = """
    lda,parent,import_limit_mw,mw,price
    RTO,,,1000,400
    EAST,RTO,100,200,400
    EAST,,,400,0
"""


def outcome(found, *more):
    names = "cleared_mw", "clearing_price", *more
    return {row["offer"]: tuple(row[name] for name in names) for row in found}


@pytest.fixture
def bra(table):
    def clear(offers, curve, *options, more=()):
        found = rows("clear", "bra", table(offers), "--demand", table(curve), *options)
        return outcome(found, *more)

    return clear


def test_rows_keep_the_inputs_order_and_columns(table):
    found = rows("clear", "ia", table("Price,Offer,MW,Side\n9,Z,1,Sell\n10,A,2,BUY\n"))
    assert [list(row.items())[:6] for row in found] == [
        [*zip(("price", "offer", "mw", "side", "cleared_mw", "clearing_price"), cells, strict=True)]
        for cells in (("9", "Z", "1", "sell", "1", "10"), ("10", "A", "2", "buy", "1", "10"))
    ]


@pytest.mark.parametrize(
    ("offer", "expected"),
    [
        ("50,10", ("50", "200")),  # flat to the left of the first point
        ("500,201", ("0", "200")),
        ("500,200", ("100", "200")),
        ("500,133.33", ("166.7", "133.33")),
        ("150.5,10", ("150.5", "149.5")),
        ("500,0", ("300", "0")),
        ("0,10", ("0", "200")),
    ],
)
def test_one_offer_against_the_curve(bra, offer, expected):
    assert bra(f"offer,mw,price\nA,{offer}\n", SLOPED) == {"A": expected}


def test_a_curve_that_falls_by_less_than_a_cent_a_tenth_is_still_exact(bra):
    curve = "lda,mw,price\nRTO,100000,50.03\nRTO,190000,50\n"
    assert bra("offer,mw,price\nA,200000,50.01\n", curve) == {"A": ("160000", "50.01")}


def test_the_largest_figures_allowed_are_exact(table):
    offers = "offer,side,mw,price\nA,sell,9999999.9,999999.98\nB,sell,5,999999.99\n"
    found = outcome(rows("clear", "ia", table(offers + "C,buy,10000000,1000000\n")))
    assert found["B"] == ("0.1", "999999.99")


def test_tied_offers_share_pro_rata_with_the_odd_tenth_to_the_first_name(bra):
    found = bra("offer,product,mw,price\nC,cp,50,9\nB,cp,50,9\nA,cp,50,9\n", FIXED)
    assert found == {"A": ("33.4", "9"), "B": ("33.3", "9"), "C": ("33.3", "9")}


def test_ties_across_products_share_pro_rata_unless_a_limit_forbids_it(bra):
    offers = "offer,product,mw,price\nA,limited,300,9\nB,annual,100,9\n"
    assert bra(offers, FIXED) == {"A": ("75", "9"), "B": ("25", "9")}
    assert bra(offers, FIXED, "--min-annual", 60) == {"A": ("0", "9"), "B": ("100", "9")}


@pytest.mark.parametrize("names", ["ABCD", "DCBA"])
def test_tied_blocks_go_to_the_first_names(bra, names):
    offers = "offer,mw,min_mw,price\n" + "".join(f"{name},50,50,9\n" for name in names)
    cleared = {name: mw for name, (mw, _) in bra(offers, FIXED).items()}
    assert cleared == {"A": "50", "B": "50", "C": "0", "D": "0"}


def test_a_tied_block_fills_before_flexible_mw(bra):
    found = bra("offer,mw,min_mw,price\nA,100,0,9\nB,50,50,9\n", FIXED, more=["make_whole_mw"])
    assert found == {"A": ("50", "9", "0"), "B": ("50", "9", "0")}


def test_an_lda_is_priced_on_its_own_curve_after_its_imports(bra):
    found = bra("offer,lda,mw,price\nW,RTO,2000,50\nE,EAST,150,20\nF,East,100,350\n", NESTED)
    assert found == {"W": ("850", "50"), "E": ("150", "300"), "F": ("0", "300")}


def test_an_offer_a_cent_above_a_short_ldas_cap_does_not_clear(bra):
    curve = NESTED.replace("RTO,,,1000,400", "RTO,,,900,400\n    RTO,,,1300,0")
    offers = "offer,lda,mw,price\nW,RTO,1000,0\nE,EAST,10,400\nF,EAST,80,400.01\n"
    assert bra(offers, curve) == {"W": ("1000", "290"), "E": ("10", "400"), "F": ("0", "400")}


def test_base_caps_set_their_decrements(bra):
    offers = "offer,product,mw,price\nDR,base_dr,100,10\nBase,base,100,25\nCP,cp,100,70\n"
    found = bra(offers, FIXED, "--max-base", 30, "--max-base-dr", 10)
    assert found == {"DR": ("10", "10"), "Base": ("20", "25"), "CP": ("70", "70")}


def test_an_lda_can_have_its_own_cap(bra):
    curve = "lda,parent,max_base_mw,mw,price\nRTO,,,100,300\nEAST,RTO,10,,\n"
    offers = "offer,lda,product,mw,price\nE,EAST,base,50,10\nW,,base,50,20\nCP,,cp,100,70\n"
    assert bra(offers, curve) == {"E": ("10", "10"), "W": ("50", "70"), "CP": ("40", "70")}


def test_a_minimum_past_the_end_of_the_curve_is_bought_by_its_adder(bra):
    offers = "offer,product,mw,price\nA,annual,200,40\nL,limited,50,0\n"
    assert bra(offers, FIXED, "--min-annual", 120) == {"A": ("120", "40"), "L": ("0", "0")}


def test_seasons_match_and_a_dear_half_is_made_whole(bra):
    offers = "offer,season,mw,price\nA,annual,200,50\nS,summer,40,10\nW,winter,30,70\n"
    assert bra(offers, FIXED, more=["make_whole_credit"]) == {
        "A": ("70", "50", "0.00"),
        "S": ("30", "50", "0.00"),
        "W": ("30", "50", "600.00"),
    }


def test_only_seasons_matched_inside_an_lda_get_its_adder(bra):
    offers = """
        offer,lda,season,mw,price
        West,RTO,annual,2000,50
        East,EAST,annual,140,20
        Sun,EAST,summer,40,10
        East wind,EAST,winter,10,10
        West wind,RTO,winter,30,10
    """
    found = bra(offers, NESTED)
    assert found["East wind"] == ("10", "300")
    assert found["West wind"] == ("30", "50")
    assert found["Sun"] == ("40", "112.5")  # 10 MW at $300 and 30 MW at $50


def test_a_credit_limit_covers_a_resources_segments_cheapest_first(bra):
    offers = """
        offer,resource,product,mpce,mw,min_mw,price
        A,Site,annual,219000,20,0,1
        B,Site,annual,,20,0,2
        Block,,annual,73000,20,20,1
        Rest,,annual,,100,0,50
    """
    cleared = {name: mw for name, (mw, _) in bra(offers, FIXED).items()}
    assert cleared == {"A": "20", "B": "10", "Block": "0", "Rest": "70"}  # at $7,300 a MW


def test_a_cp_credit_limit_uses_net_cone_and_the_years_days(bra):
    curve = "lda,mw,price,net_cone_ucap,net_cone_icap\nRTO,100,300,300,280\n"
    offers = "offer,mpce,mw,price\nA,549000,50,1\nRest,,100,50\n"
    assert bra(offers, curve, "--year", "2019/20")["A"] == ("10", "50")  # 150 x 366 a MW


def test_a_flexible_self_schedule_follows_what_the_auction_buys(bra):
    offers = """
        offer,party,schedule,self_schedule_factor,zone_share,mw,price
        Own,LSE,flexible,0.5,0.2,100,250
        Rest,,,,,500,50
    """
    assert bra(offers, SLOPED) == {"Own": ("25", "50"), "Rest": ("225", "50")}


def test_self_scheduled_mw_clear_past_the_end_of_the_curve(bra):
    found = bra("offer,schedule,mw,price\nA,self,120,0\nB,,10,5\n", FIXED)
    assert found == {"A": ("120", "0"), "B": ("0", "0")}


@pytest.mark.parametrize(
    ("existing", "size", "verdict"),
    [
        (140, 120, "qualifies: RTO goes from 140.0 to 260.0 MW; it must ask $90.00"),
        (140, 119.9, "does not qualify: RTO goes from 140.0 to 259.9 MW, where its curve is above"),
        (150, 100, "does not qualify: RTO goes from 150.0 to 250.0 MW, and meets its requirement"),
    ],
)
def test_a_new_entrant_qualifies_by_moving_its_lda_far_enough(table, existing, size, verdict):
    curve = table(
        "lda,mw,price,reliability_requirement_mw,net_cone_ucap\nRTO,100,200,150,100\nRTO,300,0,,\n"
    )
    offers = f"offer,new_entry_year,mw,min_mw,price\nOld,,{existing},0,0\nNew,1,{size},{size},95\n"
    assert verdict in run("clear", "bra", table(offers), "--demand", curve).stdout


@pytest.mark.parametrize(
    ("rival_price", "expected"), [(40, ("50", "40", "2500.00")), (120, ("50", "120", "0.00"))]
)
def test_a_returning_entrant_always_clears_and_gets_at_least_its_offer(bra, rival_price, expected):
    offers = f"""
        offer,new_entry_year,first_year_price,first_year_net_cone,mw,price
        New,2,95,100,50,90
        Rival,,,,500,{rival_price}
    """
    assert bra(offers, SLOPED, more=["make_whole_credit"])["New"] == expected


@pytest.mark.parametrize(
    ("others", "price"),
    [
        ("B2,buy,50,60\n", "80"),  # demand runs past supply
        ("S2,sell,50,40\n", "20"),  # supply runs past demand
        ("B2,buy,50,10\n", "20"),
        ("B2,buy,50,30\nS2,sell,50,70\n", "30"),
        ("", "20"),
    ],
)
def test_the_price_where_both_curves_are_vertical(table, others, price):
    offers = table(f"offer,side,mw,price\nS1,sell,100,20\nB1,buy,100,80\n{others}")
    assert outcome(rows("clear", "ia", offers))["S1"] == ("100", price)


def test_an_import_limit_separates_an_incremental_auction(table):
    offers = table("""
        offer,side,lda,mw,price
        West,sell,RTO,100,10
        East,sell,EMAAC,100,60
        Bid,buy,EMAAC,50,90
    """)
    ldas = table("lda,parent,import_limit_mw\nMAAC,RTO,\nEMAAC,MAAC,20\n")
    found = outcome(rows("clear", "ia", offers, "--ldas", ldas))
    assert found == {"West": ("20", "10"), "East": ("30", "60"), "Bid": ("50", "60")}
    assert outcome(rows("clear", "ia", offers))["Bid"] == ("50", "10")
    assert "no import limits were given" in run("clear", "ia", offers).stderr


@pytest.mark.skipif(not WORKBOOKS.is_dir(), reason="PJM's workbooks are not in ../shared")
def test_a_planning_workbook_gives_the_curves_and_the_year(table):
    from ledger.pjm_import.parameters import read_demand

    workbook = next(WORKBOOKS.glob("2025-2026-planning*"))
    offers = table("offer,lda,mw,price\nWest,RTO,200000,100\nPlant,BGE,100,50\n")
    found = outcome(rows("clear", "bra", offers, "--demand", workbook))
    [cap] = [demand.points[0][1] for demand in read_demand(workbook) if demand.lda == "BGE"]
    assert found["West"][1] == "100"
    assert Decimal(found["Plant"][1]) >= round(cap, 2) == Decimal("466.35")
    assert "2025/2026" in run("clear", "bra", offers, "--demand", workbook).stdout
