"""Doubtful input settles as given, and warns once, on the reports that rest on it."""

import pytest

from tests.projections.market import (
    DAY,
    award,
    bid,
    event,
    interval,
    load,
    on,
    plant,
    rating,
    replace,
    resource,
    sale,
    void,
)
from tests.support import rows

JULY, EARLY_JULY = "2029-07", on("2029-06-01", "2029-07-20")
BYSTANDER = [*plant("OTHER", "Z", 10), *load("Z", 10, "COAST")]
POSTED = [
    *event("zonal_price_posted", zone="WEST", price=100, ctr_rate=0, scaling_factor=1),
    *event("zonal_price_posted", zone="COAST", price=100, ctr_rate=0),
    *event("rate_posted", item="deficiency_credit", rate=0),
]
EFFICIENCY = plant("E", "A", 0, "efficiency", icap_mw=10)
# DAY is a Wednesday, so the third business day after it is Monday, July 23.
STORM = interval({"G": 10, "OTHER": 10}, balancing_ratio=1, bonus_rate=0, id="storm")


def replaced(posted_at):
    covered = replace("G", "A", 5, with_buy_bid="IA1", **on(DAY), posted_at=posted_at)
    return [*plant("G", "A", 10), *bid("A", 5, price=1), *STORM, *covered]


def seasonal(winter_lda, **terms):
    summer = plant("S", "A", 10, lda="EAST", season="summer", **terms)
    return [*summer, *plant("W", "B", 10, lda=winter_lda, season="winter")]


def opened(market, events, scope="participant"):
    posted = POSTED if scope == "participant" else []
    make_whole = event("rate_posted", item="make_whole_charge", auction="IA1", rate=0)
    return market.open(BYSTANDER, posted, make_whole, events, scope=scope, fpr=1)


DOUBTFUL = {
    "only efficiency": [
        *plant("G", "A", 10),
        *EFFICIENCY,
        *replace("G", "A", 5, with_resource="E"),
    ],
    "business days": replaced("2029-07-24"),
    "no obligation": load("A", 5, **EARLY_JULY),
    "none on these": [*resource("G", "A"), *rating("G", "A", 5, **EARLY_JULY)],
    "do not match": seasonal("RTO"),
}


@pytest.mark.parametrize("words", DOUBTFUL)
def test_it_warns_once_and_only_its_own_party_and_passes_a_strict_replay(market, words):
    opened(market, DOUBTFUL[words], "market" if words == "do not match" else "participant")
    for report in market.statement, market.lines:
        for party in None, "A":
            assert [words in each for each in report(month=JULY, party=party).warnings] == [True]
        assert not report(month=JULY, party="Z").warnings
    found = rows("replay", "--month", JULY, "--strict", "--findings", db=market.path)
    assert [row["kind"] for row in found if words in row["finding"]] == ["doubtful input"]


ORDINARY = {
    "efficiency for efficiency": [
        *plant("F", "A", 10, "efficiency"),
        *EFFICIENCY,
        *replace("F", "A", 5, with_resource="E"),
    ],
    "late on the third day": replaced("2029-07-23T23:59"),
    "no stated posting time": replaced(None),
    "a voided emergency": [*replaced("2029-09-01"), *void("storm")],
    "matched seasons": seasonal("EAST"),
    "a seasonal award with its price": seasonal("RTO", price=100),
    "load handed over": [
        *load("A", 5, **EARLY_JULY),
        *load("B", 5, **on("2029-07-21", "2030-05-31")),
    ],
    "rated for its season alone": [
        *resource("W", "A"),
        *rating("W", "A", 5, **on("2029-11-01", "2030-04-30")),
        *award("W", "A", 5, season="winter"),
    ],
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_input_gives_no_doubt(market, name):
    opened(market, ORDINARY[name], "market")
    found = rows("replay", "--findings", db=market.path)
    assert "doubtful input" not in [row["kind"] for row in found]


def test_efficiency_is_doubted_as_locational_ucap_too(market):
    bought = sale("locational_ucap", "A", "B", 5, "E")
    covered = replace("G", "B", 5, with_locational_ucap="E")
    opened(market, [*plant("G", "B", 10), *EFFICIENCY, *bought, *covered])
    assert "only efficiency" in market.positions(day=DAY, resource="G").warnings[0]


def test_a_committed_resource_with_no_rating_has_just_its_rating_gap(market):
    opened(market, [*resource("G", "A"), *rating("G", "A", 5, **EARLY_JULY), *award("G", "A", 5)])
    [warning] = market.statement(month=JULY).warnings
    assert "committed but has no rating" in warning


def test_a_period_over_two_years_names_the_one_with_no_load(market):
    opened(market, load("A", 5))
    market.open(POSTED, load("Z", 10, "COAST"), scope="participant", year="2030/31")
    [warning] = market.statement(start="2030-05-30", end="2030-06-02", party="A").warnings
    assert "A has no obligation in zone WEST" in warning
    assert "2030-06-01" in warning


def test_one_warning_names_the_preliminary_figures_that_a_party_is_billed_on(market):
    def early(zone, **figures):
        return event("zonal_price_posted", zone=zone, stage="adjusted", **figures)

    market.open(
        POSTED[2:],
        event("year_opened", scope="participant", fpr=1, imported=True),
        early("WEST", price=1, ctr_rate=0, scaling_factor=1),
        early("COAST", price=1, ctr_rate=0, scaling_factor=1),
        event("zonal_price_posted", zone="COAST", price=1, ctr_rate=0),
        load("A", 5),
        load("B", zone="COAST", peak_load_mw=5),
        load("C", 5, "COAST"),
        scope="participant",
    )

    def named(party):
        return [w.split(": ")[-1] for w in market.statement(month=JULY, party=party).warnings]

    assert (named("A"), named("B")) == (["zonal price, CTR rate"], ["scaling factor, FPR"])
    assert (named("C"), len(named(None))) == ([], 1)
    market.add(event("year_opened", scope="participant", fpr=1))
    assert named("B") == ["scaling factor"]


def test_a_change_of_scope_is_doubted_until_it_supersedes(market):
    market.open(BYSTANDER, POSTED)
    first = next(iter(market.log()))["id"]
    market.add(event("year_opened", scope="participant"))
    assert "from market to participant" in market.warned()
    market.add(void(first))
    assert not market.warned()


def test_replacements_by_efficiency_share_one_warning(market):
    covered = [replace(name, "A", 5, with_resource="E") for name in "GH"]
    market.open(plant("G", "A", 10), plant("H", "A", 10), EFFICIENCY, *covered, fpr=1)
    (warning,) = market.positions(day=DAY).warnings
    assert warning.endswith("E for G, E for H")


def test_one_resources_positions_say_nothing_of_its_neighbours_other_replacements(market):
    market.open(
        plant("G", "A", 10),
        plant("H", "A", 0, icap_mw=10),
        plant("K", "A", 0, icap_mw=10),
        EFFICIENCY,
        replace("G", "A", 1, with_resource="E"),
        replace("G", "A", 1, with_resource="H"),
        replace("G", "A", 1, with_resource="K"),
        fpr=1,
    )
    assert market.positions(day=DAY, resource="H").warnings == []
    [warning] = market.positions(day=DAY, resource="E").warnings
    assert "E for G" in warning


def test_load_and_its_other_items_share_one_warning_of_preliminary_figures(market):
    figures = {"price": 100, "ctr_rate": 0, "ctr_settlement_rate": 5, "stage": "preliminary"}
    market.open(
        event("zonal_price_posted", zone="WEST", **figures),
        load("A", 5),
        sale("ctr", "A", "B", 1, zone="WEST"),
        scope="participant",
    )
    [warning] = [each for each in market.lines(day=DAY).warnings if "preliminary" in each]
    assert all(name in warning for name in ("zonal price", "CTR rate", "CTR settlement rate"))
