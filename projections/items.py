"""Every line item, once. Pools, the order of statements and billing all follow from this table."""

from enum import Enum
from typing import NamedTuple

CREDIT, CHARGE = 1, -1


class Billing(Enum):
    AS_ACCRUED = "In its month"
    IN_INSTALMENTS = "In instalments"


class Item(NamedTuple):
    name: str
    pool: str
    sign: int  # of an ordinary amount, from the party's side
    source: str
    posts: str = ""  # the event and field in which a participant gives PJM's figure
    billed: Billing = Billing.AS_ACCRUED
    shared_by: str = ""  # the MW by which load shares the rest of the pool


RATE = "rate_posted.rate"
_LATER = Billing.IN_INSTALMENTS
_TABLE = (
    Item("auction_credit", "capacity", CREDIT, "M18 9.3.1"),
    Item("make_whole_credit", "capacity", CREDIT, "M18 9.3.3"),
    Item("make_whole_charge", "capacity", CHARGE, "M18 9.3.3", RATE),
    Item("buy_bid_charge", "capacity", CHARGE, "M18 9.3.2"),
    Item("ia_adjustment_charge", "capacity", CHARGE, "IA deck"),
    Item("ctr_credit", "capacity", CREDIT, "M18 9.3.4", "zonal_price_posted.ctr_rate"),
    Item("ictr_credit", "capacity", CREDIT, "M18 9.3.4", RATE),
    Item("other_credit", "capacity", CREDIT, "as posted"),
    Item("reliability_charge", "capacity", CHARGE, "M18 9.2", "zonal_price_posted.price"),
    Item("transfer_credit", "transfer", CREDIT, "M18 4.6.6, 9.3.5"),
    Item("transfer_charge", "transfer", CHARGE, "M18 4.6.6, 9.3.5"),
    Item("deficiency_charge", "deficiency", CHARGE, "M18 9.1.3", RATE),
    Item("deficiency_credit", "deficiency", CREDIT, "M18 9.1.8", RATE, shared_by="obligation"),
    Item("cfd_credit", "cfd", CREDIT, "Backstop deck"),
    Item("cfd_charge", "cfd", CHARGE, "Backstop deck", RATE, shared_by="target"),
    Item("shortfall_charge", "shortfall", CHARGE, "Backstop deck"),
    Item("shortfall_credit", "shortfall", CREDIT, "Backstop deck", RATE, shared_by="target"),
    Item(
        "non_performance_charge",
        "performance",
        CHARGE,
        "M18 8.4A",
        "pai_recorded.balancing_ratio",
        _LATER,
    ),
    Item("bonus_credit", "performance", CREDIT, "M18 8.4A", "pai_recorded.bonus_rate", _LATER),
)
ITEMS = {item.name: item for item in _TABLE}
POOLS = tuple(dict.fromkeys(item.pool for item in _TABLE))


def is_charge(item: str) -> bool:
    return ITEMS[item].sign == CHARGE
