"""Every line item, once. Pools, the order of statements and billing all follow from this table."""

from enum import Enum
from typing import NamedTuple

CREDIT, CHARGE = 1, -1


class Billing(Enum):
    AS_ACCRUED = "In its month"
    IN_INSTALMENTS = "In instalments"
    IN_JUNE = "In the June after the year"
    IN_AUGUST = "In the August after the year"


class Item(NamedTuple):
    name: str
    pool: str
    sign: int  # of an ordinary amount, from the party's side
    source: str
    posts: str = ""  # the event and field in which a participant gives PJM's figure
    billed: Billing = Billing.AS_ACCRUED
    shared_by: str = ""  # what shares the rest of the pool: obligation, target or revenue


RATE = "rate_posted.rate"
_PRICE = "zonal_price_posted.price"
_LATER, _JUNE, _AUGUST = Billing.IN_INSTALMENTS, Billing.IN_JUNE, Billing.IN_AUGUST


def _penalty(
    pool: str, sources: tuple[str, str], shared_by: str, billed: Billing = Billing.AS_ACCRUED
) -> tuple[Item, Item]:
    """A pool of one charge, and the credit that hands it on."""
    return (
        Item(f"{pool}_charge", pool, CHARGE, sources[0], billed=billed),
        Item(f"{pool}_credit", pool, CREDIT, sources[1], RATE, billed, shared_by),
    )


_TABLE = (
    Item("auction_credit", "capacity", CREDIT, "M18 9.3.1"),
    Item("make_whole_credit", "capacity", CREDIT, "M18 9.3.3"),
    Item("make_whole_charge", "capacity", CHARGE, "M18 9.3.3", RATE),
    Item("buy_bid_charge", "capacity", CHARGE, "M18 9.3.2"),
    Item("ia_adjustment_charge", "capacity", CHARGE, "IA deck"),
    Item("ctr_credit", "capacity", CREDIT, "M18 9.3.4", "zonal_price_posted.ctr_rate"),
    Item("ictr_credit", "capacity", CREDIT, "M18 9.3.4", RATE),
    Item("other_credit", "capacity", CREDIT, "as posted"),
    Item("reliability_charge", "capacity", CHARGE, "M18 9.2", _PRICE),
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
    *_penalty("rating_test", ("M18 9.1.5", "M18 9.1.8"), "obligation", _JUNE),
    *_penalty("operational_test", ("M18 9.1.5A", "M18 9.1.8"), "obligation"),
    *_penalty("demand_test", ("M18 9.1.6", "M18 9.1.8"), "obligation", _AUGUST),
    *_penalty("der_test", ("M18 9.1.7", "M18 9.1.8"), "obligation"),
    *_penalty("frr_deficiency", ("M18 11.8.1", "M18 11.9"), "obligation"),
    *_penalty("frr_insufficiency", ("M18 11.3", "M18 11.3"), ""),  # each payer's pot is apart
    Item("prd_credit", "capacity", CREDIT, "M18 9.4.4", _PRICE),
    *_penalty("prd_commitment", ("M18 9.4.1", "M18 9.4.1"), "revenue"),
    *_penalty("prd_test", ("M18 9.4.3", "M18 9.4.3"), "revenue", _AUGUST),
    Item("export_charge", "export", CHARGE, "M18 4.6.3, 9.3.6", _PRICE),
    Item("export_credit", "export", CREDIT, "M18 4.6.3, 9.3.6", "export_reserved.allocated_mw"),
    Item("export_load_credit", "export", CREDIT, "M18 4.6.3, 9.3.6", RATE),
)
ITEMS = {item.name: item for item in _TABLE}
POOLS = tuple(dict.fromkeys(item.pool for item in _TABLE))
# Every year has these. It has the others only if it has their events.
STANDING_POOLS = POOLS[: POOLS.index("performance") + 1]


def is_charge(item: str) -> bool:
    return ITEMS[item].sign == CHARGE
