"""What a year's auctions add up to, for load."""

from fractions import Fraction

from tests.reference.money import average
from tests.reference.supply.auction_money import buyers_part, net_sold_mw
from tests.reference.supply.awards import bids_of


class Auctions:
    """The year's net MW, system price and adders."""

    def __init__(self, year, awards):
        self.year, self.awards, self.bids = year, awards, bids_of(year)
        tranches = {(each.auction, each.product) for each in awards + self.bids}
        net = {lda: {key: self._net_mw(lda, *key) for key in tranches} for lda in year.ldas}
        self.net_mw = {lda: self._net_mw(lda) for lda in year.ldas}
        self.bra_net_mw = net_sold_mw(year, awards, "BRA")
        self.system_price = self._weighted(year.price, "RTO", net["RTO"])
        self.own_adder = {lda: self._weighted(year.adder, lda, net[lda]) for lda in year.ldas}
        self.sub_lda = {z["lda"]: z["sub_lda"] for z in year.zones.values() if "sub_lda" in z}

    def _net_mw(self, area, auction=None, product=None):
        bought_mw = sum(
            bid.mw
            for bid in self.bids
            if (auction is None or (bid.auction, bid.product) == (auction, product))
            and self.year.is_inside(bid.lda, area)
        )
        return net_sold_mw(self.year, self.awards, auction, area, product) - bought_mw

    @staticmethod
    def _weighted(price, lda, net):
        mean = average((mw, price(auction, lda, product)) for (auction, product), mw in net.items())
        return price("BRA", lda) if mean is None else mean

    def areas(self, lda):
        """For load, a zone's LDA and its sub-zone are one."""
        return [lda, self.sub_lda[lda]] if lda in self.sub_lda else [lda]

    def adder(self, lda):
        sub = self.sub_lda.get(lda)
        if sub is None or not self.net_mw[lda]:
            return self.own_adder[lda]
        return self.own_adder[lda] + self.own_adder[sub] * self.net_mw[sub] / self.net_mw[lda]

    def awards_in(self, lda):
        return [a for a in self.awards if self.year.lda_of(a.resource) in self.areas(lda)]

    def make_whole_on_load(self, lda):
        year = self.year
        return sum(
            award.make_whole
            * (1 - buyers_part(year, self.awards, award.auction))
            * Fraction(year.season_days(award.season), len(year.days))
            for award in self.awards_in(lda)
            if award.make_whole
        )
