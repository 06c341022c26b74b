"""`append` keeps products, auctions and members that PJM's rules do not have, and warns."""

import pytest

from tests.support import run, write_feed

UNIT = {"type": "resource_registered", "resource": "G", "lda": "RTO", "party": "P"}


@pytest.fixture
def append(tmp_path):
    def appended(*events):
        result = run("append", write_feed(tmp_path / "feed.jsonl", events), db=tmp_path / "l.db")
        assert result.exit_code == 0, result.stderr
        return " ".join(result.stderr.split())

    for year in ("2017/2018", "2019/2020", "2020/2021"):
        appended(
            {"type": "year_opened", "delivery_year": year, "scope": "participant"},
            {"type": "lda_defined", "delivery_year": year, "lda": "RTO"},
        )
    return appended


@pytest.mark.parametrize(
    ("year", "fields", "allowed"),
    [
        ("2019/2020", {"auction": "BRA", "product": "base_dr"}, None),
        ("2017/2018", {"auction": "CPT"}, None),
        ("2017/2018", {"auction": "BRA", "product": "base_dr"}, "2018/2019 and 2019/2020"),
        ("2019/2020", {"auction": "CPT"}, "2016/2017 and 2017/2018"),
    ],
)
def test_a_price_outside_its_years(append, year, fields, allowed):
    told = append(
        {"type": "price_posted", "delivery_year": year, "lda": "RTO", "price": 9} | fields
    )
    assert allowed in told if allowed else not told


def test_many_awards_give_one_warning(append):
    award = {"type": "auction_cleared", "delivery_year": "2020/2021", "resource": "G", "party": "P"}
    awards = (award | {"mw": mw, "price": 9, "product": "base"} for mw in (1, 2, 3))
    told = append(UNIT | {"kind": "generation"}, *awards)
    assert told.count("2018/2019") == 1 and "2 more like it" in told


@pytest.mark.parametrize("kind", ["qtu", "import", "energy_only"])
def test_a_member_that_changes_to_a_barred_kind(append, kind):
    assert not append(UNIT | {"kind": "storage", "aggregate": "POOL"})
    told = append(UNIT | {"kind": kind})
    assert f"'G' is of kind {kind}" in told and "'POOL'" in told


@pytest.mark.parametrize(("year", "warns"), [("2027/28", False), ("2028/29", True), (None, False)])
def test_a_must_run_unit_registered_after_the_provision_ends(append, year, warns):
    warning = append(UNIT | {"kind": "generation", "must_run": True, "delivery_year": year})
    assert ("must-run units ends with 2027/2028" in warning) == warns
