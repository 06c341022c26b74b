"""Credit rates, offer caps, obligations and transfer rights."""

import pytest

from ledger.calculators.credit import credit_rate
from projections.core.exact import Fraction


@pytest.mark.parametrize(
    ("product", "stage", "options", "daily"),
    [
        ("base", "pre_bra", "--net-cone 300", 90),
        ("base", "pre_bra", "--net-cone 50", 20),
        ("base", "pre_ia", "--net-cone 300 --bra-price 200", 90),
        ("base", "pre_ia", "--net-cone 300 --bra-price 500", 120),
        ("base", "post_ia", "--net-cone 300 --bra-price 200 --ia-price 50", 20),
        ("base", "post_ia", "--net-cone 300 --bra-price 200 --ia-price 400", 80),
        ("base", "post_ia", "--net-cone 300 --bra-price 200 --ia-price 600", 90),
        ("cp", "pre_bra", "--net-cone 300", 150),
        ("cp", "pre_ia", "--net-cone 30 --bra-price 900", 20),
        ("cp", "post_bra", "--net-cone 300 --net-cone-icap 280 --bra-price 100", 150),
        ("cp", "post_bra", "--net-cone 300 --net-cone-icap 280 --bra-price 300", 120),
        ("cp", "post_bra", "--net-cone 300 --net-cone-icap 280 --bra-price 400", 80),
        ("cp", "post_ia", "--net-cone 300 --bra-price 100 --ia-price 1000", 200),
    ],
)
def test_each_term_of_the_credit_rate_can_bind(calc, product, stage, options, daily):
    result = calc(f"credit-rate --product {product} --stage {stage} {options}")
    assert result.values[f"{product}, {stage}", "credit rate"] == str(daily * 365)


@pytest.mark.parametrize(("season", "days"), [("", 366), ("winter", 182), ("summer", 184)])
def test_credit_rates_count_the_days(calc, season, days):
    options = f"--year 2027/28 {season and '--season'} {season}"
    result = calc(f"credit-rate --product cp --stage pre_bra --net-cone 300 {options}")
    assert result.values["cp, pre_bra", "credit rate"] == str(150 * days)


def test_a_missing_price_is_named(calc):
    result = calc("credit-rate --product base --stage post_ia --net-cone 300 --ia-price 5")
    assert result.exit_code == 1
    assert "post_ia credit rate for base needs --bra-price" in result.stderr
    result = calc("credit-rate --net-cone 300 --bra-price 100")
    assert len(result.rows) == 12
    assert "needs --ia-price" in result.stderr and "--net-cone-icap" in result.stderr


def test_the_rate_for_clearing_takes_plain_numbers():
    assert credit_rate("annual", "post_bra", days=365, price=Fraction(220)) == 16060
    assert credit_rate("base", "pre_ia", days=1, price=Fraction(500), net_cone=Fraction(1)) == 120


@pytest.mark.parametrize(("mw", "within"), [(100, "62.2"), (50, "50")])
def test_a_credit_limit_rounds_down(calc, mw, within):
    result = calc(f"credit-requirement --mw {mw} --rate 16060 --limit 1000000")
    assert result.values["MW within the limit"] == within


@pytest.mark.parametrize(
    ("acr", "offer", "kind"), [(-5, "225", "low"), (200, "225", "low"), (300, "325", "high")]
)
def test_competitive_offer(calc, acr, offer, kind):
    result = calc(
        f"competitive-offer --net-cone 250 --balancing-ratio 0.9 --availability 0.8 --acr {acr}"
    )
    assert result.values["competitive offer"] == offer
    assert f"{kind} ACR" in result.stderr


def test_the_cost_of_a_commitment_is_the_cap_whatever_the_output_or_year(calc):
    options = "--ucap-mw 80 --actual-mw 30 --year 27/28"
    values = calc(f"offer-cap --net-cone 300 --balancing-ratio 0.85 {options}").values
    assert values["bonus rate"] == "3660"
    assert values["lost opportunity cost"] == values["default offer cap"] == "255"


@pytest.mark.parametrize(
    ("cleared", "mw", "rate"), [(700, "150", "1.5"), (900, "0", "0"), (1050, "-100", "-1")]
)
def test_ictrs_are_cut_to_what_is_imported(calc, cleared, mw, rate):
    result = calc(
        f"ctr --obligation-mw 1000 --cleared-mw {cleared} --qtu-mw 50 --ictr-mw 100 --adder 10"
    )
    assert (result.values["CTR MW"], result.values["CTR credit rate"]) == (mw, rate)


ZONE = "--rto-mw 110 --forecast-mw 50 --rto-forecast-mw 100 --summer-peak-mw 40 --fpr 1.1"


@pytest.mark.parametrize("stage", ["base", "final"])
def test_obligations_without_ilr(calc, stage):
    assert calc(f"{stage}-obligation {ZONE}").values == {
        f"{stage} zonal scaling factor": "1.25",
        f"{stage} zonal obligation": "55",
    }


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("offer-cap --net-cone NaN --balancing-ratio 0.9", 2, "is not a number"),
        ("offer-cap --net-cone 250 --balancing-ratio 90", 2, "give 1 or less"),
        ("offer-cap --net-cone 250 --balancing-ratio 0.9 --ucap-mw 1", 2, "together"),
        ("credit-requirement --mw 1 --rate 0 --limit 5", 2, "must be above 0"),
        ("credit-rate --net-cone 300 --season winter", 2, "needs --year"),
        ("credit-rate", 1, "needs --net-cone"),
        (f"base-obligation {ZONE} --ilr-mw 5", 2, "--dr-factor together"),
        (f"final-obligation {ZONE} --summer-peak-mw 0", 2, "must be above 0"),
        (f"final-obligation {ZONE} --forecast-mw 101", 1, "above --rto-forecast-mw"),
        ("ctr --ctr-mw 0 --value 5", 1, "no settlement rate"),
        ("ctr --ctr-mw 5", 2, "either --adder or --value"),
        ("ctr --ctr-mw 5 --ictr-mw 1 --adder 1", 2, "already net"),
        ("ctr --cleared-mw 5 --adder 1", 2, "needs --obligation-mw"),
    ],
)
def test_refusals(calc, command, status, message):
    result = calc(command)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
