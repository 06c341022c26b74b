"""A synthetic 500 MW unit in 2026/27, at $300 and a Net CONE of $300."""

from ledger import Ledger

YEAR = {"delivery_year": "2026/2027"}
ALL_YEAR = {"start": "2026-06-01", "end": "2027-05-31"}
RATE = 3650  # $/MWh: 300 x 365 / 30
STOP_LOSS_PER_MW = 164_250  # 1.5 x 300 x 365


def market(**opened):
    return [
        {"type": "year_opened", "scope": "participant", **YEAR, **opened},
        {"type": "lda_defined", "lda": "RTO", "net_cone": 300, **YEAR},
        {"type": "price_posted", "auction": "BRA", "lda": "RTO", "price": 300, **YEAR},
    ]


def registered(name="G1", party="ALDER", **fields):
    about = {"resource": name, "party": party, "kind": "generation", "lda": "RTO"}
    return {"type": "resource_registered", **about, **fields}


def committed(name="G1", party="ALDER", mw=500, **award):
    about = {"resource": name, "party": party}
    return [
        {"type": "capacity_rated", "icap_mw": mw, **about, **ALL_YEAR},
        {"type": "auction_cleared", "mw": mw, **about, **YEAR, **award},
    ]


def derate(icap_mw, start="2026-07-01", end="2026-07-31", **fields):
    about = {"resource": "G1", "party": "ALDER", "start": start, "end": end}
    return {"type": "capacity_rated", "icap_mw": icap_mw, **about, **fields}


def idle_hour(start):
    return {
        "type": "pai_recorded",
        "start": start,
        "minutes": 60,
        "balancing_ratio": "0.9",
        "bonus_rate": 0,
        "performance": [{"resource": "G1", "actual_mw": 0}],
    }


def invoice(amount, month="2026-06", item="auction_credit"):
    about = {"party": "ALDER", "month": month, "item": item}
    return {"type": "invoice_received", "amount": amount, **about}


def ledger_of(folder, *events):
    book = Ledger(folder / "ledger.db")
    book.append(events)
    return book


def one_unit(folder, *events, **opened):
    return ledger_of(folder, *market(**opened), registered(), *committed(id="award"), *events)
