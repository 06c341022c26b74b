"""A backstop selection as events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from events.auctions import AuctionCleared, RbpCleared, RbpTargetSet
from events.base import Event
from events.calendar import DeliveryYear
from events.definitions import RTO, LdaDefined, ResourceRegistered, YearOpened, ZoneDefined
from ledger.auctions.backstop.allocation import Share
from ledger.auctions.backstop.offers import Offer
from ledger.auctions.backstop.selection import Selection
from ledger.auctions.event_file import award_id, stand_in_time
from ledger.auctions.stand_ins import LOAD, StandIns

_LONG_AGO = stand_in_time("RBP")
# With no RPM revenue to net off, the contract for differences pays the whole bid.
_RPM_PRICE = Decimal(0)


def award_events(selection: Selection, shares: Sequence[Share]) -> Iterator[Event]:
    for offer in selection.selected:
        for row in offer.term:
            yield RbpCleared(
                id=award_id(row.delivery_year, "RBP", offer.name),
                delivery_year=row.delivery_year,
                resource=_named(offer, "resource"),
                party=_named(offer, "party"),
                mw=row.mw,
                price=row.price,
            )
    for each in shares:
        party, zone = each.edc.key
        yield RbpTargetSet(delivery_year=each.year, party=party, zone=zone, mw=each.edc.mw)


def stand_in_definitions(selection: Selection, shares: Sequence[Share]) -> list[Event]:
    """The years, LDAs, zones and resources that the awards name, for a new ledger."""
    events: list[Event] = []
    ldas = {offer.stated("lda") for offer in selection.selected} | {s.edc.lda for s in shares}
    for year in (year for year, total in selection.totals.items() if total.mw):
        events.append(YearOpened(delivery_year=year, scope="market", posted_at=_LONG_AGO))
        events.append(LdaDefined(delivery_year=year, lda=RTO, posted_at=_LONG_AGO))
        events += [
            LdaDefined(delivery_year=year, lda=lda, parent=RTO, posted_at=_LONG_AGO)
            for lda in sorted(lda for lda in ldas if lda and lda != RTO)
        ]
    zones = {(each.year, each.edc.key[1]): each.edc.lda or RTO for each in shares}
    events += [
        ZoneDefined(delivery_year=year, zone=zone, lda=lda, posted_at=_LONG_AGO)
        for (year, zone), lda in zones.items()
    ]
    resources = {_named(offer, "resource"): offer for offer in selection.selected}
    events += [
        ResourceRegistered(
            resource=resource,
            kind=offer.stated("kind") or "generation",
            lda=offer.stated("lda") or RTO,
            party=_named(offer, "party"),
            posted_at=_LONG_AGO,
        )
        for resource, offer in resources.items()
    ]
    return events


def stand_in_market(selection: Selection, shares: Sequence[Share]) -> Iterator[Event]:
    """The ratings and RPM awards that deliver the backstop's MW, and a load that pays."""
    owned: dict[DeliveryYear, dict[tuple[str, str], Decimal]] = {}
    for offer in selection.selected:
        resource, party = owner = _named(offer, "resource"), _named(offer, "party")
        for row in offer.term:
            year = row.delivery_year
            owned.setdefault(year, defaultdict(Decimal))[owner] += row.mw
            yield AuctionCleared(
                id=award_id(year, "BRA", offer.name, "stand-in"),
                delivery_year=year,
                resource=resource,
                party=party,
                mw=row.mw,
                price=_RPM_PRICE,
                **StandIns("RBP", year).marks,
            )
    for year, by_owner in sorted(owned.items()):
        stand_in, total_mw = StandIns("RBP", year), sum(by_owner.values(), Decimal(0))
        yield from (stand_in.rating(*owner, mw) for owner, mw in by_owner.items())
        yield from stand_in.load(RTO, total_mw)
        yield stand_in.bra_price(_RPM_PRICE)
        if not shares:
            yield RbpTargetSet(
                delivery_year=year, party=LOAD, zone=LOAD, mw=total_mw, **stand_in.marks
            )


def _named(offer: Offer, column: str) -> str:
    return offer.stated(column) or offer.name
