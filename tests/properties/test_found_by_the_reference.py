"""Small cases, worked by hand, of faults that random markets have shown."""

from decimal import Decimal

from tests.properties.agreement import ledger_of

YEAR = {"delivery_year": "2029/2030"}
DAYS = {"start": "2029-06-01", "end": "2030-05-31"}
MARKET = [
    {"type": "year_opened", "scope": "market", **YEAR},
    {"type": "lda_defined", "lda": "RTO", "net_cone": "300", **YEAR},
    {"type": "lda_defined", "lda": "EAST", "parent": "RTO", **YEAR},
    {"type": "price_posted", "auction": "BRA", "lda": "RTO", "price": "100", **YEAR},
    {"type": "price_posted", "auction": "BRA", "lda": "EAST", "price": "130", **YEAR},
    {"type": "zone_defined", "zone": "Z", "lda": "EAST", **YEAR},
    {"type": "obligation_set", "party": "L", "zone": "Z", "ucap_mw": "50", **DAYS},
    {"type": "resource_registered", "resource": "G", "kind": "generation", "lda": "RTO"}
    | {"party": "A"},
    {"type": "capacity_rated", "resource": "G", "party": "A", "icap_mw": "60", **DAYS},
    {"type": "auction_cleared", "resource": "G", "party": "A", "mw": "50", **YEAR},
]


def amounts(ledger, day, item):
    return [(row["party"], row["amount"]) for row in ledger.lines(day=day, item=item)]


def test_an_owner_that_also_bought_a_share_of_the_bonus_has_one_line(tmp_path):
    sale = {"kind": "auction_specific", "auction": "BRA", "seller": "A", "buyer": "B", "mw": "15"}
    interval = {"start": "2029-07-02T17:00:00-04:00", "balancing_ratio": "1", "bonus_rate": "10"}
    rows = [
        {"type": "capacity_rated", "resource": "G", "party": "B", "icap_mw": "40", **DAYS},
        {"type": "bilateral_transfer", "resource": "G", **sale, **DAYS},
        {"type": "pai_recorded", "performance": [{"resource": "G", "actual_mw": "100"}]} | interval,
    ]
    ledger = ledger_of(tmp_path / "l.db", [MARKET + rows])
    # A is 10 MW over, and 15/60 of that is B's. B's own 40 MW are all bonus.
    expected = [("A", Decimal("75.00")), ("B", Decimal("425.00"))]
    assert amounts(ledger, "2029-07-02", "bonus_credit") == expected


def test_a_posted_ictr_rate_wins_in_a_market_year(tmp_path):
    july = {"start": "2029-07-01", "end": "2029-07-31"}
    rows = [
        {"type": "ictr_granted", "lda": "EAST", "party": "T", "mw": "10", **YEAR},
        {"type": "rate_posted", "item": "ictr_credit", "lda": "EAST", "rate": "27.5", **july},
    ]
    ledger = ledger_of(tmp_path / "l.db", [MARKET + rows])
    assert amounts(ledger, "2029-06-30", "ictr_credit") == [("T", Decimal("300.00"))]
    assert amounts(ledger, "2029-07-01", "ictr_credit") == [("T", Decimal("275.00"))]
    # 5,000 of auction credits, 275 for the right and 40 MW x $30 of CTRs.
    assert amounts(ledger, "2029-07-01", "reliability_charge") == [("L", Decimal("-6475.00"))]


def test_a_resale_need_not_name_the_only_season_that_fits(tmp_path):
    award = {"auction": "IA1", "side": "sell", "mw": "8", "price": "50", "season": "winter"}
    sale = {"type": "bilateral_transfer", "kind": "cleared", "resource": "G", "auction": "IA1"}
    rows = [
        {"type": "ia_cleared", "resource": "G", "party": "A", **award, **YEAR},
        {**sale, "seller": "A", "buyer": "B", "mw": "5", **DAYS},
        {**sale, "seller": "B", "buyer": "C", "mw": "2", **DAYS},
    ]
    ledger = ledger_of(tmp_path / "l.db", [MARKET + rows])
    assert amounts(ledger, "2029-10-31", "auction_credit") == [("A", 5000)]
    assert amounts(ledger, "2029-11-01", "auction_credit") == [("A", 5150), ("B", 150), ("C", 100)]


def test_efficiency_with_no_rating_has_the_default_factor(tmp_path):
    reading = {"resource": "EE", "actual_mw": "100"}
    rows = [
        {"type": "year_opened", "scope": "market", "fpr": "1.09", **YEAR},
        {"type": "resource_registered", "resource": "EE", "kind": "efficiency", "lda": "RTO"}
        | {"party": "B"},
        {"type": "auction_cleared", "resource": "EE", "party": "B", "mw": "109", **YEAR},
        {"type": "pai_recorded", "start": "2029-07-02T17:00", "performance": [reading]},
    ]
    ledger = ledger_of(tmp_path / "l.db", [MARKET, rows])
    (row,) = ledger.performance(day="2029-07-02", party="B")
    assert (row["expected_mw"], row["shortfall_mw"]) == (100, 0)  # 109 / 1.09


def test_a_replacement_that_names_annual_takes_any_cp_mw_and_whole_year_ones_first(tmp_path):
    summer = {"mw": "10", "product": "annual", "season": "summer"}
    rows = [
        {"type": "auction_cleared", "resource": "G", "party": "A", **summer, **YEAR},
        {"type": "resource_registered", "resource": "H", "kind": "generation", "lda": "RTO"}
        | {"party": "A"},
        {"type": "capacity_rated", "resource": "H", "party": "A", "icap_mw": "10", **DAYS},
        {"type": "replacement", "resource": "G", "party": "A", "mw": "10", "with_resource": "H"}
        | {"product": "annual", **DAYS},
    ]
    readings = [{"resource": "G", "actual_mw": "0"}, {"resource": "H", "actual_mw": "10"}]
    interval = {"type": "pai_recorded", "minutes": 60, "balancing_ratio": "1"}
    for hour in range(16):
        rows.append(interval | {"start": f"2029-07-02T{hour:02}:00", "performance": readings})
    ledger = ledger_of(tmp_path / "l.db", [MARKET + rows])
    # The stop-loss: 1.5 x $100 x (40 MW x 365 days + 10 MW x 184 days).
    assert amounts(ledger, "2029-07-02", "non_performance_charge") == [("A", -2466000)]
