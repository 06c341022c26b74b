from tests.projections.compliance.results import failed, rated_at, reduced
from tests.projections.market import DAY, event, interval, load, pick, plant, resource

TESTED = [
    *plant("G", "A", 100),
    *plant("D", "B", 10, "demand"),
    *resource("D", "B", "demand", zone="WEST"),
    *plant("H", "C", 10),
    *load("L", 120),
    *rated_at("G", "summer", 99),
    *reduced("D", 10, 8),
    *failed("H", DAY),
]


def billed(market, **when):
    totals = {}
    for row in market.billing(**when):
        key = pick(row, "month party item")
        totals[key] = totals.get(key, 0) + row["amount"]
    return totals


JUNE = {
    ("2030-06", "A", "rating_test_charge"): -184 * 120,
    ("2030-06", "L", "rating_test_credit"): 184 * 120,
}
AUGUST = {
    ("2030-08", "B", "demand_test_charge"): -365 * 240,
    ("2030-08", "L", "demand_test_credit"): 365 * 240,
}


def test_tests_are_billed_in_the_june_and_august_after_the_year(market):
    market.open(TESTED, billing_lag_months=5, billing_instalments=2)
    assert billed(market, month="2030-06") == JUNE
    assert billed(market, month="2030-08") == AUGUST
    assert billed(market, month="2029-07") == {}
    assert billed(market, year="2029/2030") == JUNE | AUGUST
    rows = market.billing(month="2030-06", party="A")
    assert [pick(row, "accrued_in amount") for row in rows][-2:] == [
        ("2029-10", -31 * 120),
        ("2030-05", -31 * 120),
    ]


def test_a_sum_is_listed_beside_an_instalment(market):
    market.open(TESTED, interval({"G": 100, "H": 9}, "2030-03-05T08:00", balancing_ratio=1))
    assert billed(market, month="2030-06") == JUNE | {
        ("2030-06", "C", "non_performance_charge"): -365
    }


def test_an_invoice_is_held_against_the_month_billed(market):
    def invoice(month, item, amount):
        return event("invoice_received", party="A", month=month, item=item, amount=amount)

    market.open(TESTED)
    market.add(
        invoice("2029-07", "auction_credit", 310_000),
        invoice("2030-06", "Rating Test Charge", -22_080),
    )
    assert [pick(row, "month item status") for row in market.compare()] == [
        ("2029-07", "auction_credit", "ok"),
        ("2030-06", "rating_test_charge", "ok"),
    ]
