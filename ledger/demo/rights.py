"""Exports, sales of transfer rights, and replacements with excess commitment credits."""

from datetime import date, timedelta
from decimal import Decimal

from ledger.demo.auctions import posted_with
from ledger.demo.dice import Dice
from ledger.demo.geography import AEP, PECO, PS
from ledger.demo.load import Load
from ledger.demo.market import Market

_TRADER = "TRADER-1"


class Rights:
    def __init__(self, market: Market, load: Load) -> None:
        self.market, self.dice = market, Dice(market.seed, market.year, "rights")
        self._load = load

    def run(self) -> None:
        count, dice = self.market.size.rarities, self.dice
        self._export("EXPORTER-1", PS.name, dice.part(self.market.net_mw[PS], 3, 6))
        if count > 1:
            self._export("EXPORTER-2", PECO.name, dice.part(self.market.net_mw[PECO], 1, 3))
        holders = sorted(self._load.ctr_mw.items(), key=lambda held: -held[1])
        for account, held_mw in holders[: (count + 1) // 2]:
            self._sell("ctr", account.party, held_mw, zone=account.zone.name)
        grant = self._load.grants[-1]
        self._sell("ictr", grant.party, grant.mw, lda=grant.lda)
        self._grant_from_new_year(grant.lda, dice.part(grant.mw, 20, 40, places=2))
        plants = [each for each in self.market.traded if each.tradable_mw >= 1]
        for plant in dice.shuffled(plants)[:count]:
            mw = plant.draw(dice.part(plant.tradable_mw, 10, 20))
            terms = {"resource": plant.name, "party": plant.party, "mw": mw}
            self._add("replacement", **terms, with_excess_credit=plant.lda)

    def _export(self, party: str, zone: str, mw: Decimal) -> None:
        self.market.add(
            "export_reserved",
            posted_with(self.market, "IA3"),
            party=party,
            zone=zone,
            source_zone=AEP.name,
            **self.market.year.period._asdict(),
            mw=mw,
            cetl_share=self.dice.between("0.20", "0.45"),
        )

    def _sell(self, kind: str, seller: str, held_mw: Decimal, **where: str) -> None:
        mw = self.dice.part(held_mw, 25, 50, places=2)
        self._add("bilateral_transfer", kind=kind, seller=seller, buyer=_TRADER, mw=mw, **where)

    def _grant_from_new_year(self, lda: str, mw: Decimal) -> None:
        start = date(self.market.year.start_year + 1, 1, 1)
        grant = {"lda": lda, "party": "WIRES-3", "mw": mw, "start": start}
        self.market.add_for_year("ictr_granted", start - timedelta(20), **grant)

    def _add(self, type_name: str, **fields: object) -> None:
        days = self.dice.run(self.market.year.period, 30, 180)
        self.market.add(type_name, days.start - timedelta(3), **fields, **days._asdict())
