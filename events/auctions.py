"""Events that record what auctions cleared."""

from datetime import date
from typing import Annotated, ClassVar

from attrs import frozen

from events.base import YearEvent
from events.calendar import Period
from events.kinds import AUCTIONS, Auction, Flag, Mw, Name, Price, Product, Season, choice

LaterAuction = Annotated[str, choice(*(name for name in AUCTIONS if name != "BRA"))]


@frozen(kw_only=True)
class PricePosted(YearEvent):
    """An auction's clearing price in an LDA, for one product or for all."""

    TYPE = "price_posted"
    SUBJECT = ("delivery_year", "auction", "lda", "product")

    auction: Auction
    lda: Name
    price: Price
    product: Product | None = None


@frozen(kw_only=True)
class AuctionCleared(YearEvent):
    """An award in the Base Residual Auction."""

    TYPE = "auction_cleared"
    auction: ClassVar[str] = "BRA"

    resource: Name
    party: Name
    mw: Mw
    price: Price | None = None
    make_whole_mw: Mw | None = None
    make_whole_amount: Price | None = None
    product: Product = "cp"
    season: Season = "annual"
    imported: Flag | None = None


@frozen(kw_only=True)
class IaCleared(YearEvent):
    """A sell offer or a buy bid that cleared in an incremental or transition auction."""

    TYPE = "ia_cleared"

    auction: LaterAuction
    side: Annotated[str, choice("sell", "buy")]
    resource: Name | None = None
    party: Name
    lda: Name | None = None
    mw: Mw
    price: Price | None = None
    bid_price: Price | None = None
    make_whole_mw: Mw | None = None
    make_whole_amount: Price | None = None
    product: Product = "cp"
    season: Season = "annual"

    def __attrs_post_init__(self) -> None:
        if self.side == "sell":
            self._shape("a sell", needs=("resource",), refuses=("lda", "bid_price"))
        else:
            seasonal = () if self.season == "annual" else ("season",)
            for_sells = ("resource", "make_whole_mw", "make_whole_amount", *seasonal)
            self._shape("a buy", needs=("lda",), refuses=for_sells)


@frozen(kw_only=True)
class RbpCleared(YearEvent):
    """An award in the reliability backstop procurement."""

    TYPE = "rbp_cleared"

    resource: Name
    party: Name
    mw: Mw
    price: Price

    @property
    def period(self) -> Period:
        # Later years count the three-year limit on shortfall charges from the first award.
        return Period(self.delivery_year.period.start, date.max)


@frozen(kw_only=True)
class RbpTargetSet(YearEvent):
    """The backstop MW assigned to a load in a zone."""

    TYPE = "rbp_target_set"
    SUBJECT = ("delivery_year", "party", "zone")

    party: Name
    zone: Name
    mw: Mw
