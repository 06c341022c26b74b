"""Events that change what sellers own and owe from day to day."""

from typing import Annotated

from attrs import frozen

from events.auctions import LaterAuction
from events.base import DatedEvent
from events.compliance.prd import check_prd_source, check_prd_year
from events.kinds import Auction, Eford, Factor, Flag, Mw, Name, Product, Season, choice
from events.problems import invalid

_TRANSFER_TERMS = ("resource", "lda", "auction", "season", "product", "ucap_factor", "zone", "frr")
# For each kind of transfer: the terms that it needs, and the others that it may take.
_TRANSFER_SHAPES = {
    "available": (("resource",), ()),
    "unoffered": (("resource",), ("auction",)),
    "cleared": (("resource", "auction"), ("season", "product", "ucap_factor")),
    "auction_specific": (("resource", "auction"), ("season", "product")),
    "buy_bid": (("lda", "auction"), ("product",)),
    "locational_ucap": (("resource",), ("season", "product")),
    "ctr": (("zone",), ()),
    "ictr": (("lda",), ()),
    "prd": (("zone",), ("auction", "frr")),
}
_NEEDED_AND_REFUSED = {
    kind: (needs, tuple(term for term in _TRANSFER_TERMS if term not in needs + takes))
    for kind, (needs, takes) in _TRANSFER_SHAPES.items()
}


@frozen(kw_only=True)
class CapacityRated(DatedEvent):
    """A party's installed capacity on a resource, and the resource's UCAP factor."""

    TYPE = "capacity_rated"
    SUBJECT = ("resource", "party")
    ALTERNATIVES = ("ucap_factor", "eford")

    resource: Name
    party: Name
    icap_mw: Mw
    ucap_factor: Factor | None = None
    eford: Eford | None = None
    frr_mw: Mw | None = None
    unoffered_mw: Mw | None = None
    unit_icap_mw: Mw | None = None
    imported: Flag | None = None

    def _check(self) -> None:
        self._one_of(*self.ALTERNATIVES, required=False)


@frozen(kw_only=True)
class BilateralTransfer(DatedEvent):
    """A sale of capacity, an award, its money, a buy bid, a transfer right or PRD."""

    TYPE = "bilateral_transfer"

    kind: Annotated[str, choice(*_TRANSFER_SHAPES)]
    seller: Name
    buyer: Name
    mw: Mw
    resource: Name | None = None
    lda: Name | None = None
    auction: Auction | None = None
    season: Season | None = None
    product: Product | None = None
    ucap_factor: Factor | None = None
    zone: Name | None = None
    frr: Flag | None = None

    def _check(self) -> None:
        self._shape(f"a transfer of kind {self.kind}", *_NEEDED_AND_REFUSED[self.kind])
        if self.kind == "prd":
            check_prd_year("start", self.start)
            check_prd_source(self.auction, self.frr)
        if self.seller == self.buyer:
            raise invalid("buyer", "is also the seller; name the other party")


@frozen(kw_only=True)
class Replacement(DatedEvent):
    """Moves a commitment off a resource, onto another, a buy bid, locational UCAP or a credit."""

    TYPE = "replacement"

    resource: Name
    party: Name
    mw: Mw
    with_resource: Name | None = None
    with_buy_bid: LaterAuction | None = None
    with_lda: Name | None = None
    with_locational_ucap: Name | None = None
    product: Product | None = None
    with_excess_credit: Name | None = None

    def _check(self) -> None:
        self._one_of("with_resource", "with_buy_bid", "with_locational_ucap", "with_excess_credit")
        if self.with_buy_bid is None:
            self._shape("a replacement with no buy bid", needs=(), refuses=("with_lda",))
        if self.with_resource == self.resource:
            raise invalid("with_resource", "is the resource being replaced; name another")


@frozen(kw_only=True)
class Assessment(DatedEvent):
    SUBJECT = ("resource", "party")

    resource: Name
    party: Name
    mw: Mw


@frozen(kw_only=True)
class Deficiency(Assessment):
    """The commitment shortage that PJM assessed, in place of the derived one."""

    TYPE = "deficiency"


@frozen(kw_only=True)
class Shortfall(Assessment):
    """The backstop shortfall that PJM assessed, in place of the derived one."""

    TYPE = "shortfall"
