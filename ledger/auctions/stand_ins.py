"""Events that stand in for what offers do not say, so that awards settle in a new ledger."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from events.auctions import PricePosted
from events.base import Event
from events.calendar import DeliveryYear
from events.definitions import RTO, ZoneDefined
from events.load import ObligationSet
from events.supply import CapacityRated
from ledger.auctions.event_file import stand_in_time

LOAD = "LOAD"  # the one party that pays, and its zone


class StandIns(NamedTuple):
    auction: str
    year: DeliveryYear

    @property
    def marks(self) -> dict[str, Any]:
        return {"posted_at": stand_in_time(self.auction), "note": "stand-in"}

    def rating(self, resource: str, party: str, mw: Decimal) -> Event:
        days = self.year.period._asdict()
        return CapacityRated(resource=resource, party=party, icap_mw=mw, **days, **self.marks)

    def load(self, lda: str, mw: Decimal) -> Iterator[Event]:
        days = self.year.period._asdict()
        yield ZoneDefined(delivery_year=self.year, zone=LOAD, lda=lda, **self.marks)
        yield ObligationSet(party=LOAD, zone=LOAD, ucap_mw=mw, **days, **self.marks)

    def bra_price(self, price: Decimal, lda: str = RTO) -> Event:
        """Load's price rests on the BRA's wherever the other auctions buy nothing on balance."""
        return PricePosted(
            delivery_year=self.year, auction="BRA", lda=lda, price=price, **self.marks
        )
