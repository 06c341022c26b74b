"""Which pools a year has."""

from events.base import Event
from events.compliance.frr import FrrInsufficiencySet, FrrObligationSet
from events.compliance.prd import PrdCommitted, PrdTested
from events.compliance.testing import DER, CapabilityTested, DemandTested, OperationalTestFailed
from events.load import ExportReserved, RatePosted
from projections.book import Book
from projections.items import ITEMS, POOLS, STANDING_POOLS

_OPENED_BY: dict[type[Event], str] = {
    OperationalTestFailed: "operational_test",
    DemandTested: "demand_test",
    FrrObligationSet: "frr_deficiency",
    FrrInsufficiencySet: "frr_insufficiency",
    PrdCommitted: "prd_commitment",
    PrdTested: "prd_test",
    ExportReserved: "export",
}


def pools_of(book: Book) -> list[str]:
    used = {*STANDING_POOLS, *(pool for cls, pool in _OPENED_BY.items() if book.entries(cls))}
    used.update(ITEMS[entry.event.item].pool for entry in book.entries(RatePosted))
    for entry in book.entries(CapabilityTested):
        used.add("der_test" if entry.event.test == DER else "rating_test")
    return [pool for pool in POOLS if pool in used]
