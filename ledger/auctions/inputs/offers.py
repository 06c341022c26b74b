"""Rows of an offer table. Their ranges are checked later, where a message can name the offer."""

from typing import Annotated

from attrs import frozen

from events.definitions import RESOURCE_KINDS
from events.kinds import Mw, Name, Note, Price, Ratio, Signed, Year, choice, integer
from events.problems import quoted
from ledger.auctions.inputs import words
from ledger.auctions.solving.market import Good, Segment
from ledger.auctions.units import cents, tenths


@frozen(kw_only=True)
class Offer:
    """One segment of a sell offer. `mw` is its maximum, in UCAP."""

    offer: Name
    segment: Annotated[int, integer(1)] | None = None
    mw: Signed
    price: Signed
    min_mw: Signed | None = None
    product: Annotated[str, words.PRODUCT] | None = None
    season: Annotated[str, words.SEASON] | None = None
    lda: Name | None = None
    zone: Name | None = None
    party: Name | None = None
    resource: Name | None = None
    kind: Annotated[str, choice(*RESOURCE_KINDS)] | None = None
    couple: Name | None = None
    available_mw: Mw | None = None
    delivery_year: Year | None = None
    note: Note | None = None

    @property
    def key(self) -> tuple[str, int, str]:
        """Unique in a table, and the order that breaks ties. Coupled products may share a name."""
        return self.offer, self.segment or 1, self.product_name

    @property
    def label(self) -> str:
        return f"offer {quoted(self.offer)}" + (f" segment {self.segment}" if self.segment else "")

    @property
    def sign(self) -> int:
        return 1

    @property
    def resource_name(self) -> str:
        return self.resource or self.offer

    @property
    def party_name(self) -> str:
        return self.party or self.resource_name

    @property
    def product_name(self) -> str:
        return self.product or "cp"

    @property
    def season_name(self) -> str:
        return self.season or "annual"

    @property
    def is_upgrade(self) -> bool:
        return self.kind == "qtu"

    def as_segment(self, lda: str) -> Segment:
        return Segment(
            good=Good(lda, self.product_name, self.season_name, self.is_upgrade),
            price_cents=cents(self.price),
            max_tenths=tenths(self.mw),
            min_tenths=tenths(self.min_mw) if self.min_mw else 0,
            sign=self.sign,
            couple=self.couple and (self.couple, self.segment or 1),
        )


@frozen(kw_only=True)
class IaOffer(Offer):
    """A sell offer or a buy bid."""

    side: Annotated[str, words.SIDE] | None = None

    @property
    def sign(self) -> int:
        return -1 if self.side == "buy" else 1


@frozen(kw_only=True)
class BraOffer(Offer):
    mpce: Price | None = None
    available_credit: Price | None = None
    schedule: Annotated[str, words.SCHEDULE] | None = None
    self_schedule_factor: Ratio | None = None
    zonal_obligation_mw: Mw | None = None
    zone_share: Ratio | None = None
    new_entry_year: Annotated[int, integer(1, 3)] | None = None
    first_year_price: Price | None = None
    first_year_net_cone: Price | None = None

    @property
    def self_scheduled(self) -> bool:
        return self.schedule in ("self", "flexible")

    @property
    def returning_entrant(self) -> bool:
        return self.new_entry_year in (2, 3)
