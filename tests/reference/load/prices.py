"""Zonal prices and transfer rights on one day."""

from tests.reference.facts import merged, where
from tests.reference.lines import Line
from tests.reference.load.obligations import daily_factor, obligations_on, scaling_factor
from tests.reference.load.prd import providers_on
from tests.reference.load.rights import ctr_sales, ictrs_on
from tests.reference.money import ZERO, number, pro_rata, rounded, share


class Load:
    """Derived prices and rights are empty in a participant year."""

    def __init__(self, year, auctions, day):
        self.year, self.auctions, self.day = year, auctions, day
        self.obligations = obligations_on(year, auctions, day)
        self.ictrs = ictrs_on(year, day)
        self.preliminary_price, self.ctr_rate, self.right_value = {}, {}, {}
        self.ctr_part = {}  # LDA -> load's CTR MW for each MW of obligation inside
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
                self.ctr_part[lda] = self._load_ctr_mw(lda, inside_mw) / inside_mw
                ctr_rate[lda] = self.ctr_part[lda] * auctions.adder(lda)
        for zone, fact in year.zones.items():
            above = year.upwards(fact["lda"])
            self.preliminary_price[zone] = auctions.system_price + sum(uplift[a] for a in above)
            self.ctr_rate[zone] = sum(ctr_rate[area] for area in above)

    def _load_ctr_mw(self, lda, inside_mw):
        """Also notes what each right into the LDA is worth."""
        year, auctions = self.year, self.auctions
        adder = auctions.adder(lda)
        counted_mw = {
            right: mw * auctions.own_adder[right.lda] / adder if adder else mw
            for right, mw in self.ictrs.items()
            if right.lda in auctions.areas(lda)
        }
        old = {right: mw for right, mw in counted_mw.items() if right.grandfathered}
        new = {right: mw for right, mw in counted_mw.items() if right not in old and mw > 0}
        qtu_credit = sum(
            a.mw * a.price for a in auctions.awards_in(lda) if year.kind_of(a.resource) == "qtu"
        )
        left_mw = inside_mw - auctions.net_mw[lda] - sum(old.values())
        left_mw -= qtu_credit / adder if adder else 0
        granted_mw = max(ZERO, min(sum(new.values()), left_mw)) if adder >= 0 else ZERO
        for right, mw in (old | pro_rata(granted_mw, new)).items():
            self.right_value[right] = mw * adder
        posted = merged(where(year.rows("ctr_posted"), lda=lda))
        return number(posted, "mw", left_mw - granted_mw)

    def settlement_rate(self, zone):
        """For each of the zone's CTR MW; None if a participant has not posted it."""
        year = self.year
        posted = year.zonal_figure(zone, "ctr_settlement_rate")
        if posted is not None or not year.is_market:
            return posted
        obligation_mw = sum(mw for key, mw in self.obligations.items() if key[1] == zone)
        ldas = year.upwards(year.zones[zone]["lda"])[:-1]
        ctr_mw = max((self.ctr_part.get(lda, 0) * obligation_mw for lda in ldas), default=0)
        return obligation_mw * self.ctr_rate[zone] / ctr_mw if ctr_mw > 0 else ZERO

    def billed_ctr_rate(self, zone):
        posted = self.year.zonal_figure(zone, "ctr_rate")
        return self.ctr_rate.get(zone) if posted is None else posted

    def _right_credit(self, right, mw):
        """A participant with no posted rate is paid the BRA's adder."""
        rate = self.year.posted_rate(self.day, "ictr_credit", lda=right.lda)
        if rate is None and self.year.is_market:
            return self.right_value.get(right, ZERO)
        if rate is None:
            rate = self.year.adder("BRA", right.lda)
        return mw * rate if rate > 0 or right.grandfathered else ZERO

    def credits(self):
        """Those that do not wait for the derived FZCP."""
        for right, mw in self.ictrs.items():
            yield Line(right.party, "ictr_credit", lda=right.lda), self._right_credit(right, mw)
        for (party, zone), mw in self.obligations.items():
            if (rate := self.billed_ctr_rate(zone)) is not None:
                yield Line(party, "ctr_credit", zone=zone), rounded(mw * rate)
        yield from ctr_sales(self.year, self.settlement_rate, self.day)
        for line, mw in self._credited_prd_mw(at_posted_price=True):
            yield line, mw * self.year.zonal_figure(line.zone, "price")

    def derived_prd_credits(self, pot):
        """There are none if they would leave no load to pay."""
        if self._weight_net_of_prd() > 0:
            for line, mw in self._credited_prd_mw(at_posted_price=False):
                yield line, mw * self.fzcp(line.zone, pot)

    def _weight_net_of_prd(self):
        if not any(self._weights().values()):
            return ZERO
        credited = self._credited_prd_mw(at_posted_price=False)
        prd_weight = sum(mw * self.preliminary_price[line.zone] for line, mw in credited)
        return sum(self._weights().values()) - prd_weight

    def _credited_prd_mw(self, at_posted_price):
        year = self.year
        for each in providers_on(year, self.day):
            scaling = scaling_factor(year, self.auctions, each.zone)
            earns = not each.frr and each.registered_mw and None not in (each.paid_mw, scaling)
            if earns and at_posted_price == (year.zonal_figure(each.zone, "price") is not None):
                line = Line(each.party, "prd_credit", zone=each.zone)
                yield line, each.paid_mw * scaling * year.fpr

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

    def fzcp(self, zone, pot):
        """The derived one, at which load's charges less PRD's credits come to the pot."""
        whole = max(ZERO, self._weight_net_of_prd()) or sum(self._weights().values())
        return self.preliminary_price[zone] * pot / whole if whole else None

    def billed_price(self, zone, pot):
        posted = self.year.zonal_figure(zone, "price")
        return self.fzcp(zone, pot) if posted is None else posted

    def prices(self, zone, pot):
        price, ctr_rate = self.billed_price(zone, pot), self.billed_ctr_rate(zone)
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
            "fzcp": self.fzcp(zone, pot),
            "posted_ctr_rate": self.year.zonal_figure(zone, "ctr_rate"),
            "posted_fzcp": self.year.zonal_figure(zone, "price"),
            "net_load_price": None if None in (price, ctr_rate) else price - ctr_rate,
        }
