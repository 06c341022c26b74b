"""Zonal prices and transfer rights on one day."""

from fractions import Fraction

from tests.reference.facts import merged, where
from tests.reference.lines import Line
from tests.reference.load.obligations import daily_factor, obligations_on, scaling_factor
from tests.reference.money import ZERO, average, number, share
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


class Load:
    """Derived prices and rights are empty in a participant year."""

    def __init__(self, year, auctions, day):
        self.year, self.auctions, self.day = year, auctions, day
        self.obligations = obligations_on(year, auctions, day)
        self.preliminary_price, self.ctr_rate, self.right_value = {}, {}, {}
        if year.is_market:
            self._derive()

    def _derive(self):
        year, auctions = self.year, self.auctions
        uplift, ctr_rate = {}, {}
        for lda in year.ldas.keys() - set(auctions.sub_lda.values()):
            inside_mw = sum(
                mw
                for (_, zone), mw in self.obligations.items()
                if year.is_inside(year.zones[zone]["lda"], lda)
            )
            uplift[lda], ctr_rate[lda] = auctions.adder(lda), ZERO
            if inside_mw:
                uplift[lda] += auctions.make_whole_on_load(lda) / inside_mw
                ctr_rate[lda] = self._load_ctr_mw(lda, inside_mw) * auctions.adder(lda) / inside_mw
        for zone, fact in year.zones.items():
            above = year.upwards(fact["lda"])
            self.preliminary_price[zone] = auctions.system_price + sum(uplift[a] for a in above)
            self.ctr_rate[zone] = sum(ctr_rate[area] for area in above)

    def _load_ctr_mw(self, lda, inside_mw):
        """Also notes what each right into the LDA is worth."""
        year, auctions = self.year, self.auctions
        adder = auctions.adder(lda)
        if not adder:
            return ZERO
        rights = [row for row in year.rows("ictr_granted") if row["lda"] in auctions.areas(lda)]
        counted_mw = {
            row["id"]: number(row, "mw") * auctions.own_adder[row["lda"]] / adder for row in rights
        }
        old = [row["id"] for row in rights if row.get("grandfathered")]
        new = [row["id"] for row in rights if not row.get("grandfathered")]
        qtu_credit = sum(
            a.mw * a.price for a in auctions.awards_in(lda) if year.kind_of(a.resource) == "qtu"
        )
        left_mw = inside_mw - auctions.net_mw[lda] - qtu_credit / adder
        left_mw -= sum(counted_mw[right] for right in old)
        new = [right for right in new if counted_mw[right] > 0]
        asked_mw = sum(counted_mw[right] for right in new)
        granted_mw = max(ZERO, min(asked_mw, left_mw)) if adder > 0 else ZERO
        for right in old:
            self.right_value[right] = counted_mw[right] * adder
        for right in new if asked_mw else ():
            self.right_value[right] = counted_mw[right] * granted_mw / asked_mw * adder
        posted = merged(where(year.rows("ctr_posted"), lda=lda))
        return number(posted, "mw", left_mw - granted_mw)

    def billed_ctr_rate(self, zone):
        posted = self.year.zonal_figure(zone, "ctr_rate")
        return self.ctr_rate.get(zone) if posted is None else posted

    def _right_credit(self, row):
        """A participant with no posted rate is paid the BRA's adder."""
        rate = self.year.posted_rate(self.day, "ictr_credit", lda=row["lda"])
        if rate is None and self.year.is_market:
            return self.right_value.get(row["id"], ZERO)
        if rate is None:
            rate = self.year.adder("BRA", row["lda"])
        return number(row, "mw") * rate if rate > 0 or row.get("grandfathered") else ZERO

    def credits(self):
        for row in self.year.rows("ictr_granted"):
            yield Line(row["party"], "ictr_credit", lda=row["lda"]), self._right_credit(row)
        for (party, zone), mw in self.obligations.items():
            if (rate := self.billed_ctr_rate(zone)) is not None:
                yield Line(party, "ctr_credit", zone=zone), mw * rate

    def _weights(self):
        if not self.year.is_market:
            return {}
        return {key: mw * self.preliminary_price[key[1]] for key, mw in self.obligations.items()}

    def reliability_charges(self, pot):
        shares = share(-pot, self._weights())
        for (party, zone), mw in self.obligations.items():
            line = Line(party, "reliability_charge", zone=zone)
            if (price := self.year.zonal_figure(zone, "price")) is not None:
                yield line, -mw * price
            elif shares:
                yield line, shares[party, zone]

    def prices(self, zone, pot):
        whole = sum(self._weights().values())
        fzcp = self.preliminary_price[zone] * pot / whole if whole else None
        posted = self.year.zonal_figure(zone, "price")
        price, ctr_rate = fzcp if posted is None else posted, self.billed_ctr_rate(zone)
        in_zone = [mw for key, mw in self.obligations.items() if key[1] == zone]
        rows = self.year.rows_on("obligation_set", self.day)
        stated = {row["party"] for row in rows if row["zone"] == zone}
        scaling = scaling_factor(self.year, self.auctions, zone)
        return {
            "obligation_mw": sum(in_zone) if len(in_zone) == len(stated) else None,
            "scaling_factor": scaling,
            "daily_factor": None if scaling is None else daily_factor(self.year, zone, self.day),
            "preliminary_price": self.preliminary_price.get(zone),
            "ctr_rate": self.ctr_rate.get(zone),
            "fzcp": fzcp,
            "posted_ctr_rate": self.year.zonal_figure(zone, "ctr_rate"),
            "posted_fzcp": posted,
            "net_load_price": None if None in (price, ctr_rate) else price - ctr_rate,
        }
