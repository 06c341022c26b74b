"""What the auctions pay and charge on a day. Each function yields (line, exact amount)."""

from collections import Counter

from tests.reference.facts import grouped
from tests.reference.lines import Line, lines_of
from tests.reference.money import ZERO, average, number, rounded, share
from tests.reference.supply.awards import bids_of, price_of_sale, sales_on
from tests.reference.year import in_season


def credits(year, positions):
    for (resource, party), position in positions.items():
        for award in position.awards:
            yield Line(party, "auction_credit", resource), award.mw * award.price
            yield Line(party, "make_whole_credit", resource), award.make_whole
    for row in year.rows("credit_posted"):
        yield Line(row["party"], "other_credit"), number(row, "amount")


def buyers_part(year, awards, auction):
    """The fraction of an auction's make-whole that its buy bids pay."""
    bought_mw = sum(bid.mw for bid in bids_of(year) if bid.auction == auction)
    return bought_mw / max(bought_mw, net_sold_mw(year, awards, auction)) if bought_mw else ZERO


def net_sold_mw(year, awards, auction=None, area="RTO", product=None):
    """Without make-whole or QTUs; seasonal MW count as the lesser of the two seasons."""
    inside = [
        award
        for award in awards
        if auction in (None, award.auction)
        and year.kind_of(award.resource) != "qtu"
        and year.is_inside(year.lda_of(award.resource), area)
    ]
    summer_mw = sum(award.mw for award in inside if award.season == "summer")
    winter_mw = sum(award.mw for award in inside if award.season == "winter")
    unmatched = "summer" if summer_mw > winter_mw else "winter"
    counted = [each for each in inside if product in (None, each.product)]
    return sum((each.mw for each in counted if each.season != unmatched), ZERO)


def bid_charges(year, awards, bids, day):
    for bid in bids:
        yield Line(bid.party, "buy_bid_charge", lda=bid.lda), -bid.mw * bid.price
    for auction in {bid.auction for bid in bids}:
        held_mw = Counter()
        for bid in bids:
            if bid.auction == auction:
                held_mw[False, bid.party, bid.lda] += bid.mw
        charges = _make_whole_charges(year, awards, auction, held_mw, day)
        for (is_pjm, party, lda), amount in charges.items():
            if not is_pjm:
                yield Line(party, "make_whole_charge", lda=lda), -amount


def _make_whole_charges(year, awards, auction, held_mw, day):
    rate = year.posted_rate(day, "make_whole_charge", auction=auction)
    if rate is not None:
        return {key: rounded(mw * rate) for key, mw in held_mw.items()}
    if not year.is_market:
        return {}
    paid = lines_of(
        (Line(award.party, "make_whole_credit", award.resource), award.make_whole)
        for award in awards
        if award.auction == auction and in_season(award.season, day)
    )
    pjm_mw = max(ZERO, net_sold_mw(year, awards, auction) - sum(held_mw.values()))
    return share(sum(paid.values()), {**held_mw, (True, None, None): pjm_mw})


def ia_adjustments(year, positions, bids, day):
    if year.rules["ia_adjustment"] == "conditional":
        for bid in bids:
            bra_price = year.price("BRA", bid.lda, bid.product)
            if bid.bid_price is not None and bid.bid_price < bra_price:
                line = Line(bid.party, "ia_adjustment_charge", lda=bid.lda)
                yield line, -bid.mw * max(0, bra_price - bid.price)
    if year.rules["ia_adjustment"] == "replaced_resource":
        for row in year.rows_on("replacement", day):
            warcp = positions[row["resource"], row["party"]].warcp
            ia_price = average(
                (bid.mw, bid.price)
                for bid in bids
                if (bid.party, bid.auction) == (row["party"], row.get("with_buy_bid"))
                and bid.lda == row.get("with_lda", bid.lda)
            )
            if warcp is not None and ia_price is not None:
                line = Line(row["party"], "ia_adjustment_charge", row["resource"])
                yield line, -number(row, "mw") * max(0, warcp - ia_price)


def transfers(year, positions, day):
    """Rounded for each pair of parties, or the pool would not close."""
    held = [award for position in positions.values() for award in position.awards]
    sales = grouped(sales_on(year, "auction_specific", day), "resource", "seller", "buyer")
    for (resource, seller, buyer), rows in sales.items():
        amount = rounded(sum(number(row, "mw") * price_of_sale(year, held, row) for row in rows))
        yield Line(seller, "transfer_charge", resource), -amount
        yield Line(buyer, "transfer_credit", resource), amount
