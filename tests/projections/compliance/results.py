"""Short ways to write the results of tests, for the market in tests/projections/market.py."""

from decimal import Decimal

from tests.projections.market import event


def rated_at(name, test, icap_mw, **more):
    return event("capability_tested", resource=name, test=test, icap_mw=icap_mw, **more)


def failed(name, start, end=None, **more):
    return event("operational_test_failed", resource=name, start=start, end=end or start, **more)


def reduced(name, nominated_mw, actual_mw, **more):
    figures = {"nominated_mw": nominated_mw, "actual_mw": actual_mw}
    return event("demand_tested", resource=name, **figures, **more)


def daily(market, item, party, *days):
    return [market.paid(item, day).get(party, Decimal(0)) for day in days]
