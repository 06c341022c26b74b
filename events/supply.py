"""Events that change what sellers own and owe from day to day."""

from typing import Annotated

from attrs import frozen

from events.auctions import LaterAuction
from events.base import DatedEvent
from events.kinds import Auction, Eford, Factor, Flag, Mw, Name, Product, Season, choice
from events.problems import invalid

# For each kind of transfer: the fields that it needs, and those that it cannot take.
_TRANSFER_SHAPES = {
    "available": (("resource",), ("lda", "auction", "season", "product")),
    "unoffered": (("resource",), ("lda", "season", "product")),
    "cleared": (("resource", "auction"), ("lda",)),
    "auction_specific": (("resource", "auction"), ("lda",)),
    "buy_bid": (("lda", "auction"), ("resource", "season")),
    "locational_ucap": (("resource",), ("lda", "auction")),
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
    """A sale of capacity, of an award, of its money or of a buy bid between two parties."""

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

    def _check(self) -> None:
        what = f"a transfer of kind {self.kind}"
        self._shape(what, *_TRANSFER_SHAPES[self.kind])
        if self.kind != "cleared":
            self._shape(what, needs=(), refuses=("ucap_factor",))
        if self.seller == self.buyer:
            raise invalid("buyer", "is also the seller; name the other party")


@frozen(kw_only=True)
class Replacement(DatedEvent):
    """Moves a commitment off a resource, onto another, a buy bid or locational UCAP."""

    TYPE = "replacement"

    resource: Name
    party: Name
    mw: Mw
    with_resource: Name | None = None
    with_buy_bid: LaterAuction | None = None
    with_lda: Name | None = None
    with_locational_ucap: Name | None = None
    product: Product | None = None

    def _check(self) -> None:
        self._one_of("with_resource", "with_buy_bid", "with_locational_ucap")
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
