"""Resources of every kind, with their ratings and their BRA awards."""

from collections import Counter
from datetime import date, timedelta

from events.definitions import RTO
from ledger.demo.auctions import award, posted_with
from ledger.demo.dice import Dice, cut
from ledger.demo.geography import AEP, BGE, CORE_ZONES, DOM, PECO, PS, Zone
from ledger.demo.market import ZERO, Market, Resource, at, feed_row

# The name's prefix -> the kind, the range of ICAP MW and the range of the UCAP factor.
_TECHNOLOGIES = {
    "STEAM": ("generation", ("180.0", "520"), ("0.7800", "0.95")),
    "GAS": ("generation", ("20.0", "110"), ("0.6000", "0.93")),
    "HYDRO": ("generation", ("8.00", "30"), ("0.400", "0.75")),
    "WIND": ("generation", ("20.0", "90"), ("0.300", "0.45")),
    "SOLAR": ("generation", ("10.00", "50"), ("0.080", "0.14")),
    "BATTERY": ("storage", ("5.0", "40"), ("0.50", "0.78")),
    "DR": ("demand", ("2.000", "25"), ("0.6900", "0.92")),
    "EE": ("efficiency", ("1.000", "8"), ("1.0200", "1.09")),
    "ENERGY": ("energy_only", ("4.0", "25"), ("1", "1")),
    "IMPORT": ("import", ("20", "90"), ("1", "1")),
    "QTU": ("qtu", ("5", "12"), ("1", "1")),
}
_PERCENTS = {
    "STEAM": 3,
    "GAS": 30,
    "HYDRO": 9,
    "WIND": 7,
    "SOLAR": 13,
    "BATTERY": 7,
    "DR": 24,
    "EE": 7,
}
_MIX = [prefix for prefix, percent in _PERCENTS.items() for _ in range(percent)]


class Fleet:
    """One seed gives the same resources in every year, apart from each year's backstop units."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.dice = Dice(market.seed, "fleet")
        self.backstop: list[Resource] = []
        self.aggregates: dict[str, list[Resource]] = {}
        self._counts: Counter[str] = Counter()

        # One of everything comes first, so that the smallest market shows every rule at work.
        first, second, third, fourth, fifth, last = *market.sellers[:5], market.sellers[-1]
        for zone, party, in_storm in (
            (AEP, first, "sound"),
            (AEP, first, "sound"),
            (AEP, second, "trips"),
            (PECO, second, "sound"),
            (PS, third, "weak"),
        ):
            self.ordinary(zone, party, "STEAM", lda=zone.lda).in_storm = in_storm
        self.ordinary(PS, third, "GAS", lda="PSNORTH")
        self.ordinary(PECO, fourth, "BATTERY")
        self.ordinary(BGE, fourth, "DR")
        self.ordinary(PECO, fourth, "EE")
        self.frozen = self.untraded(DOM, second, "GAS", in_storm="frozen")
        self.assessed = self.untraded(AEP, first, "GAS", in_storm="sound")
        self.invoiced = self.untraded(BGE, last, "STEAM", in_storm="sound")
        self.untraded(PECO, fifth, "QTU")
        for build in (self.joint, self.aggregate, self.seasonal, self.new_entry):
            build(DOM, fifth)
        self.uncommitted(AEP, third, "ENERGY")
        self.uncommitted(AEP, third, "IMPORT")
        # Load is sized to supply, so every zone needs some.
        for zone in market.zones[len(CORE_ZONES) :]:
            self.ordinary(zone, first, "GAS")
        self._fill()

    def _fill(self) -> None:
        market, dice = self.market, self.dice
        sites = [zone for zone in market.zones for _ in range(zone.weight)]
        # The last seller keeps to its one resource, so that its invoice is plain arithmetic.
        sellers = market.sellers[:-1]
        homes = {seller: dice.pick(sites) for seller in sellers}
        newcomers = iter(sellers[5:])
        while (room := market.size.resources - len(market.resources)) > 0:
            # Low numbers come up more often: a few sellers own much of the fleet.
            party = next(newcomers, None) or sellers[dice.below(dice.whole(1, len(sellers)))]
            zone = homes[party] if dice.percent(60) else dice.pick(sites)
            match dice.below(100):
                case 0 if room > 1:
                    self.aggregate(zone, party)
                case 1 if room > 1:
                    self.seasonal(zone, party)
                case 2:
                    self.new_entry(zone, party)
                case 3:
                    self.uncommitted(AEP, party, "IMPORT")
                case 4 | 5 | 6:
                    self.uncommitted(zone, party, "ENERGY")
                case 7 | 8 | 9:
                    self.joint(zone, party)
                case _:
                    self.ordinary(zone, party, dice.pick(_MIX))

    def ordinary(self, zone: Zone, party: str, prefix: str, lda: str | None = None) -> Resource:
        dice = self.market.dice
        resource = self._register(zone, party, prefix, lda)
        frr_mw = ZERO
        if prefix in ("STEAM", "GAS") and (lda or dice.percent(20)):
            resource.unoffered_mw = dice.part(resource.icap_mw, 2, 6)
            frr_mw = dice.part(resource.icap_mw, 3, 8) if dice.percent(25) else ZERO
        resource.frr_mw = frr_mw
        self._rate(resource, unoffered_mw=resource.unoffered_mw or None, frr_mw=frr_mw or None)
        owned_mw = (resource.icap_mw - resource.unoffered_mw - frr_mw) * resource.ucap_factor
        mw = dice.part(owned_mw, 84, 94)
        # The marginal unit of an LDA clears in part, and is made whole for the rest of its block.
        marginal = resource.lda != RTO and prefix == "GAS" and (lda or dice.percent(1))
        make_whole_mw = dice.part(owned_mw - mw, 30, 50) if marginal else ZERO
        award(self.market, resource, mw, make_whole_mw=make_whole_mw or None)
        resource.spare_mw = owned_mw - mw - make_whole_mw
        resource.tradable_mw = mw / 4
        self.market.traded.append(resource)
        return resource

    def untraded(
        self, zone: Zone, party: str, prefix: str, in_storm: str | None = None
    ) -> Resource:
        resource = self._register(zone, party, prefix)
        resource.in_storm = in_storm
        self._commit(resource)
        return resource

    def uncommitted(self, zone: Zone, party: str, prefix: str) -> None:
        self._register(zone, party, prefix).in_storm = "sound"

    def joint(self, zone: Zone, party: str) -> None:
        resource = self._register(zone, party, "STEAM")
        partner = self.dice.pick([other for other in self.market.sellers[:-1] if other != party])
        minority_mw = self.dice.part(resource.icap_mw, 15, 45)
        for owner, icap_mw in ((party, resource.icap_mw - minority_mw), (partner, minority_mw)):
            self._rate(resource, party=owner, icap_mw=icap_mw, unit_icap_mw=resource.icap_mw)
            mw = self.market.dice.part(icap_mw * resource.ucap_factor, 92, 100)
            award(self.market, resource, mw, party=owner)

    def aggregate(self, zone: Zone, party: str) -> None:
        name = self._name("HYBRID")
        for prefix in ("SOLAR", "BATTERY"):
            member = self._register(zone, party, prefix, zone.lda, aggregate=name)
            self.aggregates.setdefault(name, []).append(member)
            self._commit(member)

    def seasonal(self, zone: Zone, party: str) -> None:
        pair = {
            "summer": self._register(zone, party, "DR", zone.lda),
            "winter": self._register(zone, party, "WIND", zone.lda),
        }
        pair["summer"].in_storm = "idle"
        mw = cut(min(resource.ucap_mw for resource in pair.values()), 1)
        for season, resource in pair.items():
            self._rate(resource)
            award(self.market, resource, mw, season=season)

    def new_entry(self, zone: Zone, party: str) -> None:
        market = self.market
        name = self._name(f"NEW{market.year.start_year % 100:02}")
        resource = self._draw(name, "GAS", zone, zone.lda, party)
        market.add_for_year(
            "resource_registered",
            posted_with(market, "planning"),
            **_registration(resource),
            in_service=market.before_year(market.dice.whole(10, 120)),
        )
        self._commit(resource)
        market.add_for_year(
            "rbp_cleared",
            posted_with(market, "IA1"),
            resource=name,
            party=party,
            mw=resource.cleared_mw,
            price=market.dice.between("280.00", "550"),
        )
        self.backstop.append(resource)

    def _name(self, prefix: str) -> str:
        self._counts[prefix] += 1
        return f"{prefix}-{self._counts[prefix]:0{len(str(self.market.size.resources)) - 1}}"

    def _draw(self, name: str, prefix: str, zone: Zone, lda: str, party: str) -> Resource:
        kind, icap_mw, factor = _TECHNOLOGIES[prefix]
        resource = Resource(name, kind, zone, lda, party, self.dice.between(*icap_mw))
        resource.ucap_factor = self.market.dice.between(*factor)
        self.market.resources.append(resource)
        return resource

    def _register(
        self, zone: Zone, party: str, prefix: str, lda: str | None = None, **fields: object
    ) -> Resource:
        lda = lda or (zone.sub_lda if zone.sub_lda and self.dice.percent(35) else zone.lda)
        resource = self._draw(self._name(prefix), prefix, zone, lda, party)
        in_service = date(1995, 1, 1) + timedelta(self.dice.below(20 * 365))
        # Nothing here depends on the year, so a second year's feed repeats the very same event.
        fields = {**_registration(resource), "in_service": in_service, **fields}
        row = feed_row("resource_registered", f"demo-{resource.name}", at(in_service, 10), **fields)
        self.market.rows.append(row)
        return resource

    def _rate(self, resource: Resource, **fields: object) -> None:
        factor = resource.ucap_factor
        stated = (
            {"eford": 1 - factor} if resource.name.startswith("STEAM") else {"ucap_factor": factor}
        )
        own = {"resource": resource.name, "party": resource.party, "icap_mw": resource.icap_mw}
        days = self.market.year.period._asdict()
        posted = posted_with(self.market, "planning")
        self.market.add("capacity_rated", posted, **{**own, **days, **stated, **fields})

    def _commit(self, resource: Resource) -> None:
        self._rate(resource)
        award(self.market, resource, self.market.dice.part(resource.ucap_mw, 94, 100))


def _registration(resource: Resource) -> dict[str, object]:
    return {
        "resource": resource.name,
        "kind": resource.kind,
        "lda": resource.lda,
        "party": resource.party,
        "zone": None if resource.kind in ("import", "qtu") else resource.zone.name,
    }
