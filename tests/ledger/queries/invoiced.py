"""A small participant year. G clears 500 MW at $100, so a day is $50,000."""

from tests.projections.market import (
    event,
    interval,
    plant,
)

JUNE = 30 * 50_000


def invoice(amount, item="auction_credit", month="2029-06", party="A", **more):
    fields = {"party": party, "month": month, "item": item, "amount": str(amount)}
    return event("invoice_received", **fields, **more)


def seller(market, *events, **rules):
    return market.open(plant("G", "A", 500, id="award"), *events, scope="participant", **rules)


def posted_price(price, stage, **more):
    return event("zonal_price_posted", zone="WEST", price=price, stage=stage, ctr_rate=0, **more)


# 80 MW short for an hour at $4,380/MWh is $350,400, billed in the eight months from October.
STORM = interval({"G": {"actual_mw": 290, "excused_mw": 30}}, minutes=60, balancing_ratio="0.8")
