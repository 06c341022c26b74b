from decimal import Decimal
from itertools import pairwise

import pytest

from ledger.errors import InputError
from ledger.pjm_import.parameters import is_parameter_workbook, read_demand
from tests.ledger.pjm_import import synthetic
from tests.support import WORKBOOKS


def test_each_lda_has_its_curve_limit_and_nearest_modelled_parent(tmp_path):
    demand = {d.lda: d for d in read_demand(synthetic.parameters(tmp_path / "p.xlsx", margin=2))}

    assert {lda: d.parent for lda, d in demand.items()} == {
        "RTO": None,
        "MAAC": "RTO",
        "EMAAC": "MAAC",
        "PS": "EMAAC",
        "PSNORTH": "PS",
        "DPLSOUTH": "EMAAC",
    }
    south = demand["DPLSOUTH"]
    assert south.points == ((110, 340), (125, 170), (135, 0))
    assert (south.import_limit_mw, south.reliability_requirement_mw) == (80, 120)
    assert (south.net_cone_icap, south.net_cone_ucap) == (160, 200)
    assert str(south.delivery_year) == "2029/2030"
    assert demand["MAAC"].points == ((990, 310), (1020, 155))
    assert demand["RTO"].points == ((1587, 300), (1700, 0))
    assert demand["RTO"].import_limit_mw is None


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("1630 | 1020", "1630 | "), r"point \(b\) of MAAC: cell C12 is empty"),
        (("NA | 500", "NA | >500"), "CETL of MAAC: cell C5 holds '>500'"),
        (("1630 | 1020", "1630 | 900"), "does not slope down"),
        (("Variable Resource", "Some Other"), "MAAC: has no VRR curve"),
        (("200 | DPL SOUTH", "200 |"), "cannot find the Net CONE of DPLSOUTH"),
    ],
)
def test_a_missing_figure_is_refused(tmp_path, edit, message):
    with pytest.raises(InputError, match=message):
        read_demand(synthetic.parameters(tmp_path / "p.xlsx", edit))


def test_only_a_parameter_workbook_is_taken_for_one(tmp_path):
    (tmp_path / "curve.csv").write_text("lda,mw,price\n")
    (tmp_path / "broken.xlsx").write_text("lda,mw,price\n")

    assert is_parameter_workbook(synthetic.parameters(tmp_path / "p.xlsx"))
    assert not is_parameter_workbook(synthetic.results(tmp_path / "r.xlsx"))
    assert not is_parameter_workbook(tmp_path / "curve.csv")
    assert not is_parameter_workbook(tmp_path / "broken.xlsx")


@pytest.mark.skipif(not WORKBOOKS.is_dir(), reason="PJM's workbooks are not beside the checkout")
@pytest.mark.parametrize(
    ("year", "cleared_mw", "price"),
    [(2021, "163627.3", "140"), (2023, "144870.6", "34.13"), (2025, "135684.0", "269.92")],
)
def test_the_real_auction_cleared_on_the_curve(year, cleared_mw, price):
    [path] = WORKBOOKS.glob(f"{year}-*parameters*")
    points = read_demand(path)[0].points
    mw = Decimal(cleared_mw)

    (left, high), (right, low) = next(pair for pair in pairwise(points) if pair[1][0] > mw)
    on_curve = high + (low - high) * (mw - left) / (right - left)
    assert abs(on_curve - Decimal(price)) < Decimal("0.01")
