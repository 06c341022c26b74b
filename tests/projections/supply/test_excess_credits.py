from tests.projections.market import DAY, WINTER_DAY, dollars, load, on, plant, replace


def test_an_excess_credit_lowers_the_commitment_and_nothing_else(market):
    market.open(plant("UNIT", "CEDAR", 50, lda="EAST", icap_mw=42), load("ALDER", 60, "COAST"))
    prices = list(market.prices(day=DAY))
    added = market.add(replace("UNIT", "CEDAR", 5, with_excess_credit="EAST", **on(DAY)))
    assert not added.warnings
    assert market.held("committed_mw") == {"UNIT CEDAR": 45}
    assert market.paid("deficiency_charge") == dollars(CEDAR=-3 * 180)
    assert market.paid("deficiency_charge", WINTER_DAY) == dollars(CEDAR=-8 * 180)
    assert market.paid("auction_credit") == dollars(CEDAR=7500)
    assert list(market.prices(day=DAY)) == prices


def test_it_is_checked_as_any_replacement_is(market):
    market.open(plant("UNIT", "CEDAR", 50, lda="EAST"))
    too_much = replace("UNIT", "CEDAR", 51, with_excess_credit="EAST")
    assert "committed MW on UNIT would be below zero" in market.refusal(too_much)
    assert "NOWHERE" in market.refusal(replace("UNIT", "CEDAR", 1, with_excess_credit="NOWHERE"))
    [warning] = market.add(replace("UNIT", "CEDAR", 1, with_excess_credit="RTO")).warnings
    assert "outside its LDA" in str(warning)
