"""Cleared MW and buy bids: what each auction awarded, and who holds it on a day."""

from dataclasses import dataclass, replace
from fractions import Fraction

from tests.reference.facts import where
from tests.reference.money import ZERO, average, number
from tests.reference.year import in_season


@dataclass
class Award:
    resource: str
    party: str
    auction: str
    product: str
    season: str
    price: Fraction
    mw: Fraction
    make_whole_mw: Fraction
    make_whole_amount: Fraction
    uplift: Fraction  # a seasonal award's stated make-whole for each MW, which is part of its price

    @property
    def cleared_mw(self):
        return self.mw + self.make_whole_mw

    @property
    def make_whole(self):
        return self.make_whole_mw * self.price + self.make_whole_amount


@dataclass
class Bid:
    party: str
    auction: str
    lda: str
    product: str
    price: Fraction
    bid_price: Fraction | None
    mw: Fraction


def warcp_of(awards):
    return average((each.cleared_mw, each.price + each.uplift) for each in awards)


def award_rows(year):
    return year.rows("auction_cleared") + where(year.rows("ia_cleared"), side="sell")


def awards_of(year):
    awards = [_award(year, row) for row in award_rows(year)]
    for transition in [award for award in awards if award.auction == "CPT"]:
        _displace(year, awards, transition)
    return awards


def _award(year, row):
    auction, product = row.get("auction", "BRA"), row.get("product", "cp")
    posted = year.adder if year.kind_of(row["resource"]) == "qtu" else year.price
    season = row.get("season", "annual")
    cleared_mw = number(row, "mw") + number(row, "make_whole_mw")
    has_uplift = season != "annual" and cleared_mw
    return Award(
        row["resource"],
        row["party"],
        auction,
        product,
        season,
        number(row, "price", posted(auction, year.lda_of(row["resource"]), product)),
        number(row, "mw"),
        number(row, "make_whole_mw"),
        number(row, "make_whole_amount"),
        number(row, "make_whole_amount") / cleared_mw if has_uplift else ZERO,
    )


def _displace(year, awards, transition):
    left_mw = transition.mw
    for auction in ("BRA",) if year.first == 2017 else ("BRA", "IA1"):
        wanted = (transition.resource, transition.party, auction)
        earlier = [each for each in awards if (each.resource, each.party, each.auction) == wanted]
        left_mw -= sum(part.cleared_mw for part in _take(earlier, left_mw))


def _take(awards, mw):
    """Removes up to `mw`, awarded before make-whole and pro rata within each; returns the parts."""
    parts = [replace(a, mw=ZERO, make_whole_mw=ZERO, make_whole_amount=ZERO) for a in awards]
    for field in ("mw", "make_whole_mw"):
        held_mw = sum(getattr(award, field) for award in awards)
        taken_mw = min(mw, held_mw)
        mw -= taken_mw
        for award, part in zip(awards, parts, strict=True) if taken_mw else ():
            setattr(part, field, getattr(award, field) * taken_mw / held_mw)
            setattr(award, field, getattr(award, field) - getattr(part, field))
    return parts


def fits(award, transfer):
    return (
        (award.resource, award.party) == (transfer["resource"], transfer["seller"])
        and award.auction == transfer["auction"]
        and award.product == transfer.get("product", award.product)
        and award.season == transfer.get("season", award.season)
    )


def sales_on(year, kind, day):
    """A seasonal award's sale is idle out of season."""
    sales = where(year.rows_on("bilateral_transfer", day), kind=kind)
    return [row for row in sales if in_season(_season_of(year, row), day)]


def _season_of(year, sale):
    """A sale need not name its season where only one fits."""
    if "season" in sale or sale["kind"] not in ("cleared", "auction_specific"):
        return sale.get("season", "annual")
    rows = where(year.rows("auction_cleared") + year.rows("ia_cleared"), resource=sale["resource"])
    fitting = [row for row in rows if row.get("auction", "BRA") == sale["auction"]]
    return fitting[0].get("season", "annual") if fitting else "annual"


def price_of_sale(year, held, sale):
    """That of the seller's holding, or the posted one if a correction has left it none."""
    price = average((award.cleared_mw, award.price) for award in held if fits(award, sale))
    if price is None:
        return year.price(sale["auction"], year.lda_of(sale["resource"]), sale.get("product", "cp"))
    return price


def awards_on(year, awards, day):
    """The awards as held after the day's `cleared` sales, and those sales in the order made."""
    held = [replace(award) for award in awards if in_season(award.season, day)]

    def is_covered(sale):
        return sum(each.cleared_mw for each in held if fits(each, sale)) >= number(sale, "mw")

    pending, made = sales_on(year, "cleared", day), []
    while pending:
        # A resale waits for the purchase that it rests on, which may have been posted again later.
        sale = next(filter(is_covered, pending), pending[0])
        pending.remove(sale)
        made.append(sale)
        price = price_of_sale(year, held, sale)
        parts = _take([award for award in held if fits(award, sale)], number(sale, "mw"))
        # A seller's holding stops at zero, but the buyer keeps all that it bought.
        unbacked_mw = number(sale, "mw") - sum(part.cleared_mw for part in parts)
        parts.append(_award(year, sale | {"party": None, "mw": unbacked_mw, "price": price}))
        held += [replace(part, party=sale["buyer"]) for part in parts]
    return held, made


def bids_of(year):
    return [
        Bid(
            row["party"],
            row["auction"],
            row["lda"],
            product := row.get("product", "cp"),
            number(row, "price", year.price(row["auction"], row["lda"], product)),
            number(row, "bid_price", None),
            number(row, "mw"),
        )
        for row in where(year.rows("ia_cleared"), side="buy")
    ]


def bids_on(year, day):
    held = bids_of(year)
    for transfer in where(year.rows_on("bilateral_transfer", day), kind="buy_bid"):
        wanted = (transfer["seller"], transfer["auction"], transfer["lda"])
        sources = [
            bid
            for bid in held
            if (bid.party, bid.auction, bid.lda) == wanted
            and bid.product == transfer.get("product", bid.product)
        ]
        held_mw = sum(bid.mw for bid in sources)
        for bid in sources if held_mw else ():
            moved_mw = bid.mw * min(1, number(transfer, "mw") / held_mw)
            held.append(replace(bid, party=transfer["buyer"], mw=moved_mw))
            bid.mw -= moved_mw
    return held
