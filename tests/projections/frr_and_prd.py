"""Short ways to write the events of FRR and PRD, for the market of `market.py`."""

from tests.projections.market import event


def frr_load(party, ucap_mw, zone="WEST", **more):
    return event("frr_obligation_set", party=party, zone=zone, ucap_mw=ucap_mw, **more)


def prd(party, mw, zone="WEST", auction="BRA", *, frr=False, registered=True):
    """Committed, and registered in full unless told otherwise."""
    fields = {"party": party, "zone": zone, "mw": mw, "frr": frr}
    committed = event("prd_committed", **fields, auction=None if frr else auction)
    return committed + event("prd_registered", **fields) if registered else committed


def prd_reading(party, actual_mw, zone="WEST", **more):
    return {"party": party, "zone": zone, "actual_mw": actual_mw, **more}
