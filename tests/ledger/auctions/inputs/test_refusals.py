import pytest

from tests.support import run

CURVE = "lda,mw,price\nRTO,100,300\n"


def refusal(*args):
    result = run("clear", *args)
    assert (result.exit_code, result.stdout) == (1, "")
    return result.stderr


@pytest.mark.parametrize(
    ("columns", "lines", "rule"),
    [
        ("", ["X,-1,5"], "MW must be from 0"),
        ("", ["X,1.25,5"], "steps of 0.1"),
        ("", ["X,1,-5"], "a price must be from 0"),
        ("", ["X,1,5.001"], "whole cents"),
        ("", ["X,1,5", "X,1,6"], "row 2 has the same name"),
        (",product", ["X,1,5,weekly"], "'weekly' is not one of cp"),
        (",min_mw", ["X,1,5,2"], "the minimum, 2 MW, is above the maximum"),
        (",lda", ["X,1,5,MARS"], "'MARS' is not an LDA"),
        (",kind", ["X,1,5,qtu"], "nothing is imported into RTO"),
        (",season,min_mw", ["X,1,5,summer,1"], "cannot have a minimum"),
        (",season,product", ["X,1,5,summer,base"], "only the cp product"),
        (",couple,product", ["A,1,5,K,cp", "X,1,6,K,cp"], "each product once"),
        (",couple,product", ["A,1,5,K,base", "X,1,5,K,cp"], "by at least $0.01"),
        (",couple,product", ["A,1,5,K,limited", "X,1,6,K,cp"], "cannot be coupled with cp"),
        (",couple,product,zone", ["A,1,5,K,base,PS", "X,1,6,K,cp,BGE"], "a couple has one zone"),
        (",couple,product,mpce", ["X,1,5,K,annual,9"], "cannot be credit-limited"),
        (",couple,schedule", ["X,1,0,K,self"], "must use the regular schedule"),
        (",resource,available_mw", ["X,6,5,R,10", "B,5,6,R,"], "add up to 11 MW"),
        (",mpce", ["X,1,5,9"], "needs net_cone_ucap"),
        (",schedule", ["X,1,5,self"], "must be priced at 0"),
        (",schedule,min_mw", ["X,2,0,self,1"], "minimum must equal its maximum"),
        (",schedule", ["X,1,5,flexible"], "needs self_schedule_factor"),
        (",new_entry_year", ["X,1,5,1"], "reliability_requirement_mw"),
        (",new_entry_year,first_year_price,first_year_net_cone", ["X,1,95,2,95,100"], "$90.00"),
        (",delivery_year", ["A,1,5,29/30", "X,1,5,30/31"], "has one delivery_year"),
    ],
)
def test_an_invalid_offer_is_named_with_its_rule(table, columns, lines, rule):
    offers = table("\n".join([f"offer,mw,price{columns}", *lines]))
    message = refusal("bra", offers, "--demand", table(CURVE))
    assert any("offer 'X': " in line and rule in line for line in message.splitlines())


@pytest.mark.parametrize(
    ("line", "options", "rule"),
    [
        ("X,,1,0,5", (), "give sell or buy"),
        ("X,swap,1,0,5", (), "'swap' is not one of sell, buy"),
        ("X,buy,1,1,5", (), "a buy bid cannot have a minimum"),
        ("X,buy,1,0,5", ("--target", 1, "--cap", 9), "takes only sell offers"),
        ("X,sell,1,0,9.01", ("--target", 1, "--cap", 9), "above the offer cap of $9"),
    ],
)
def test_an_invalid_incremental_offer(table, line, options, rule):
    message = refusal("ia", table(f"offer,side,mw,min_mw,price\n{line}\n"), *options)
    assert "offer 'X': " in message and rule in message


def test_all_faults_come_at_once(table):
    offers = table("offer,mw,price\nA,-1,5\nB,1,5\nC,1,0.001\n")
    assert "2 problems" in refusal("bra", offers, "--demand", table(CURVE))


@pytest.mark.parametrize(
    ("lines", "rule"),
    [
        (["RTO,,,100,5", "RTO,,,200,6"], "cannot rise"),
        (["RTO,,,100,"], "a point needs both"),
        (["RTO,,,,"], "has no curve"),
        (["A,,,1,1", "B,,,1,1"], "has no rows for the RTO"),
        (["A,RTO,5,1,1"], "give the RTO rows too"),
        (["RTO,,,9,9", "A,RTO,,1,1"], "give its CETL"),
        (["RTO,,,9,9", "A,RTO,1,1,1", "A,RTO,2,2,0"], "row 3 gives 1"),
        (["RTO,,,9,9", "A,B,1,1,1"], "'B' has no row"),
        (["RTO,,,9,9", "A,B,1,1,1", "B,A,1,1,1"], "go in a circle"),
        ([], "has no rows"),
    ],
)
def test_an_invalid_curve(table, lines, rule):
    curve = table("\n".join(["lda,parent,import_limit_mw,mw,price", *lines]))
    assert rule in refusal("bra", table("offer,mw,price\nA,1,1\n"), "--demand", curve)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--min-annual", 31), "min-annual of 31.0 MW in RTO cannot be met: at most 30.0 MW"),
        (("--min-extended-summer", 41), "at most 40.0 MW can clear toward it, from offer 'A'"),
        (("--max-base", 4), "cannot be kept: 5.0 MW must clear from offer 'Own'"),
        (("--min-annual", 30, "--min-extended-summer", 40), "no choice of offers meets these"),
    ],
)
def test_limits_that_cannot_be_met(table, options, words):
    offers = table("""
        offer,product,couple,schedule,mw,price
        A,annual,K,,30,9
        B,extended_summer,K,,40,5
        Own,base,,self,5,0
    """)
    assert words in refusal("bra", offers, "--demand", table(CURVE), *options)


@pytest.mark.parametrize(
    "options",
    [
        ("--target", 5),
        ("--target", "5.55", "--cap", 1),
        ("--target", 5, "--cap", 1, "--auction", "IA2"),
        ("--year", "2029"),
    ],
)
def test_wrong_usage(table, options):
    assert run("clear", "ia", table("offer,side,mw,price\nA,sell,1,1\n"), *options).exit_code == 2
