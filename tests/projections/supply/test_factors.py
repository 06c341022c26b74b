"""UCAP factors: their defaults, and those that an earlier posting time fixes."""

from decimal import Decimal

import pytest

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    dollars,
    event,
    on,
    plant,
    rating,
    resource,
    sale,
)

PLANNED, SOLD, FINAL = "2026-01-01", "2027-01-01", "2029-02-01"
UNIT = [
    *resource("G", "A"),
    *rating("G", "A", 100, ucap_factor="0.8", posted_at=PLANNED, id="planned"),
    *award("G", "A", 80, posted_at=PLANNED),
]
FALL = rating("G", "A", 100, ucap_factor="0.7", posted_at=FINAL)


def sold(posted_at=SOLD, **more):
    return sale("cleared", "A", "B", 28, "G", auction="BRA", posted_at=posted_at, **more)


def owned(a, b):
    return {"G A": Decimal(a), "G B": Decimal(b)}


@pytest.mark.parametrize(
    ("transfer", "expected"),
    [
        (sold(), owned("45.5", "24.5")),  # 28 / 0.8 = 35 MW of ICAP
        (sold("2025-01-01"), owned("45.5", "24.5")),  # the first factor posted after it
        (sold(FINAL), owned(42, 28)),
        (sold(ucap_factor="0.56"), owned(35, 35)),
    ],
)
def test_a_cleared_transfers_icap_is_fixed_when_it_is_made(market, transfer, expected):
    assert market.open(UNIT, transfer, FALL).held("owned_mw") == expected
    assert market.held("owned_mw", resource="G") == expected


def test_a_factor_counts_though_it_was_superseded_after_the_sale(market):
    market.open(UNIT, sold(), [FALL[0] | {"supersedes": "planned"}])
    assert market.held("owned_mw") == owned("45.5", "24.5")
    assert market.held("owned_mw", as_of="2028-01-01") == owned(52, 28)
    steps = market.explain(day=DAY, resource="G", party="B", item="owned_mw")
    assert {s["name"]: s["value"] for s in steps}["ICAP of cleared MW"] == 35
    assert "planned" in {step["event_id"] for step in steps}


def test_each_day_has_the_factor_that_was_known_for_it(market):
    early = {"posted_at": "2026-06-01", "id": "day"}
    withdrawn = event("event_voided", supersedes="day", posted_at=FINAL)
    market.open(UNIT, rating("G", "A", 100, eford="0.44", **on(DAY), **early), sold(), withdrawn)
    assert market.held("owned_mw") == owned(40, 40)  # 28 / 0.56 = 50 MW of ICAP
    assert market.held("owned_mw", "2029-07-19") == owned(52, 28)


@pytest.mark.parametrize(
    ("kind", "year", "fpr", "owned_mw", "fix"),
    [
        ("demand", 2024, "1.1", 110, None),
        ("demand", 2024, None, 100, "fpr"),
        ("demand", 2025, "1.1", 100, "class rating"),
        ("efficiency", 2025, "1.1", 110, None),
        ("efficiency", 2025, None, 100, "fpr"),
        ("generation", 2024, "1.1", 100, None),
    ],
)
def test_the_default_factor(market, kind, year, fpr, owned_mw, fix):
    market.open(plant("R", "A", 100, kind), year=f"{year}/{year + 1}", fpr=fpr, scope="participant")
    report = market.positions(day=f"{year}-07-01")
    assert [row["owned_mw"] for row in report] == [owned_mw]
    assert [fix in warning for warning in report.warnings] == [True] * bool(fix)


@pytest.mark.parametrize(("kind", "mw"), [("demand", 45), ("efficiency", 45), ("storage", 35)])
def test_unoffered_mw_lower_what_a_plant_owns_but_not_demand_or_efficiency(market, kind, mw):
    rated = rating("R", "A", 100, ucap_factor="0.5", frr_mw=10, unoffered_mw=20)
    assert market.open(resource("R", "A", kind), rated).held("owned_mw") == {"R A": mw}


def test_a_seasonal_make_whole_is_in_the_warcp_of_whoever_holds_the_mw(market):
    market.open(
        plant("G", "A", 60, icap_mw=100, make_whole_amount=999),
        award("G", "A", 40, season="summer", make_whole_amount=2000),
    )
    assert market.held("warcp") == {"G A": 120}  # (100 x 100 + 2000) / 100
    assert market.held("warcp", WINTER_DAY) == {"G A": 100}
    market.add(sale("cleared", "A", "B", 20, "G", auction="BRA", season="summer"))
    assert market.held("warcp") == {"G A": Decimal("112.5"), "G B": 150}
    assert market.paid("auction_credit") == dollars(A=8000, B=2000)
    assert market.paid("make_whole_credit") == dollars(A=2999)


@pytest.mark.parametrize(
    ("choice", "charge", "warns"),
    [(None, -17 * 120, True), ("full", -17 * 120, False), ("price_only", -1860, False)],
)
def test_only_the_mw_lost_to_a_lower_factor_can_pay_the_price_alone(market, choice, charge, warns):
    derate = rating("G", "A", 90, **on(DAY), posted_at=DAY)
    market.open(UNIT, FALL, derate, accreditation_deficiency=choice, scope="participant")
    # 80 - 90 x 0.7 = 17 MW are short, of which 90 x 0.1 come from the factor: 9 x 100 + 8 x 120.
    assert market.paid("deficiency_charge") == dollars(A=charge)
    assert ("accreditation_deficiency" in market.warned()) == warns
    assert (
        next(iter(market.explain(day=DAY, party="A", item="deficiency_charge")))["amount"] == charge
    )


def test_joint_owners_each_count_from_their_own_first_award(market):
    partner = [*rating("G", "B", 50), *award("G", "B", 40, "IA3", price=100, posted_at=FINAL)]
    market.open(UNIT, FALL, partner, accreditation_deficiency="price_only")
    assert market.paid("deficiency_charge") == dollars(A=-10 * 100, B=-5 * 120)


def test_a_derate_or_an_earlier_year_gives_no_word_of_accreditation(market):
    market.open(UNIT, rating("G", "A", 50, **on(DAY)))
    assert market.paid("deficiency_charge") == dollars(A=-40 * 120)
    assert "accreditation" not in market.warned()
    market.open(
        [{k: v for k, v in each.items() if k != "id"} for each in UNIT[1:]], FALL, year="2025/26"
    )
    assert market.paid("deficiency_charge", "2025-07-01") == dollars(A=-10 * 120)
    assert "accreditation" not in market.warned("2025-07-01")


def test_a_corrected_sale_keeps_the_factor_of_its_first_version(market):
    market.open(UNIT, sold(id="sale"), FALL)
    market.add(sold("2029-03-01", id="noted", supersedes="sale", note="checked"))
    market.add(sold("2029-04-01", supersedes="noted", note="checked again"))
    assert market.held("owned_mw") == owned("45.5", "24.5")
    assert market.held("owned_mw", resource="G") == owned("45.5", "24.5")


def test_a_corrected_award_keeps_its_relief(market):
    won = award("G", "A", 81, posted_at=PLANNED, id="won")
    market.open(UNIT[:2], won, FALL, accreditation_deficiency="price_only")
    market.add(award("G", "A", 80, posted_at="2029-03-01", supersedes="won"))
    assert market.paid("deficiency_charge") == dollars(A=-10 * 100)


def test_an_imported_rating_grows_by_its_resources_later_awards_whoever_won_them(market):
    market.open(
        resource("G", "A"),
        rating("G", "A", 100, imported=True),
        award("G", "A", 5, "IA1", price=10),
        award("G", "B", 7, "IA3", price=10, make_whole_mw=1),
    )
    assert market.held("owned_mw") == owned(113, 0)
