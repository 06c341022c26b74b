"""A synthetic example row of each event type. Appended together, they make a small market."""

from typing import Any

_YEAR = {"delivery_year": "2029/2030"}
_WHOLE_YEAR = {"start": "2029-06-01", "end": "2030-05-31"}
_WEEK = {"start": "2029-07-01", "end": "2029-07-07"}
_UNIT = {"resource": "GEN-1", "party": "GENCO"}
_LOAD = {"party": "LOADCO", "zone": "AEP"}
_PLAN = {"party": "TOWNCO", "zone": "AEP"}

EXAMPLES: dict[str, dict[str, Any]] = {
    "year_opened": _YEAR | {"scope": "market", "fpr": "0.94"},
    "lda_defined": _YEAR | {"lda": "RTO", "net_cone": "250"},
    "zone_defined": _YEAR | {"zone": "AEP", "lda": "RTO"},
    "resource_registered": _UNIT | {"kind": "generation", "lda": "RTO"},
    "capacity_rated": _UNIT | _WHOLE_YEAR | {"icap_mw": "125", "ucap_factor": "0.9"},
    "price_posted": _YEAR | {"auction": "BRA", "lda": "RTO", "price": "270.5"},
    "auction_cleared": _YEAR | _UNIT | {"mw": "100", "price": "270.5"},
    "ia_cleared": _YEAR
    | {"auction": "IA1", "side": "buy", "party": "GENCO", "lda": "RTO", "mw": "10", "price": "90"},
    "rbp_cleared": _YEAR | _UNIT | {"mw": "20", "price": "450"},
    "rbp_target_set": _YEAR | _LOAD | {"mw": "20"},
    "bilateral_transfer": _WEEK
    | {"kind": "available", "seller": "GENCO", "buyer": "TRADECO", "resource": "GEN-1", "mw": "5"},
    "replacement": _UNIT | _WEEK | {"mw": "10", "with_buy_bid": "IA1"},
    "capability_tested": _YEAR | {"resource": "GEN-1", "test": "summer", "icap_mw": "121.5"},
    "operational_test_failed": _WEEK | {"resource": "GEN-1"},
    "demand_tested": _YEAR | {"resource": "DR-1", "nominated_mw": "10", "actual_mw": "9.5"},
    "frr_obligation_set": _PLAN | _WHOLE_YEAR | {"ucap_mw": "40"},
    "frr_insufficiency_set": _YEAR | _PLAN | {"mw": "1.5"},
    "prd_committed": _YEAR | _LOAD | {"mw": "5", "auction": "BRA"},
    "prd_registered": _LOAD | _WHOLE_YEAR | {"mw": "5"},
    "prd_tested": _YEAR | _LOAD | {"day": "2029-08-14", "nominated_mw": "5", "actual_mw": "4.5"},
    "export_reserved": _WEEK
    | {"party": "TRADECO", "zone": "AEP", "source_zone": "AEP", "mw": "5", "cetl_share": "0.25"},
    "obligation_set": _LOAD | _WHOLE_YEAR | {"ucap_mw": "90.5"},
    "daily_scaling_posted": _WEEK | {"zone": "AEP", "factor": "1.002"},
    "zonal_price_posted": _YEAR | {"zone": "AEP", "price": "272.25", "stage": "final"},
    "ctr_posted": _YEAR | {"lda": "RTO", "mw": "0"},
    "ictr_granted": _YEAR | {"lda": "RTO", "party": "TRADECO", "mw": "15"},
    "credit_posted": _YEAR | {"party": "LOADCO", "label": "PRD", "amount": "125.5"},
    "rate_posted": _WEEK | {"item": "deficiency_credit", "rate": "0.05"},
    "pai_recorded": {
        "start": "2029-07-18T16:00:00-04:00",
        "minutes": "5",
        "area": "RTO",
        "resource": "GEN-1",
        "actual_mw": "95.5",
    },
    "deficiency": _UNIT | _WEEK | {"mw": "2.5"},
    "shortfall": _UNIT | _WEEK | {"mw": "2.5"},
    "invoice_received": {
        "party": "GENCO",
        "month": "2029-06",
        "item": "auction_credit",
        "amount": "811500",
        "id": "EXAMPLE-1",
    },
    "event_voided": {"supersedes": "EXAMPLE-1", "note": "Sent in error"},
}
# A demand test needs a resource of its own kind.
_DEMAND = {"resource": "DR-1", "party": "LOADCO", "kind": "demand", "lda": "RTO", "zone": "AEP"}


def example_rows(event_type: str) -> list[dict[str, Any]]:
    rows = [EXAMPLES[event_type], *([_DEMAND] if event_type == "resource_registered" else [])]
    return [{"type": event_type} | row for row in rows]
