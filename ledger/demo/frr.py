"""A few sellers serve load of their own under an FRR plan, which one of them falls short of."""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from events.calendar import DeliveryYear, Period
from events.definitions import RTO
from ledger.demo.auctions import posted_with
from ledger.demo.dice import Dice, cut
from ledger.demo.geography import Zone
from ledger.demo.market import ZERO, Market, Resource

_NO_INSUFFICIENCY_CHARGE = (DeliveryYear(2025), DeliveryYear(2028))  # the first year and the last
_MOST_ENTITIES = 4


class Entity(NamedTuple):
    party: str
    zone: Zone
    position_mw: Decimal


def plan(market: Market) -> Entity:
    """Gives the first entity, which elects to pay for non-performance, and is short in autumn."""
    dice, year = Dice(market.seed, market.year, "FRR"), market.year.period
    first = max(market.traded, key=lambda each: each.spare_mw)
    _commit_spare_mw(market, first)
    plants = {each.party: each for each in market.traded if each.frr_mw}
    plants = {first.party: first} | {p: each for p, each in plants.items() if p != first.party}
    entities = [_entity(market, plant) for plant in plants.values()]
    for entity, plant in zip(entities[:_MOST_ENTITIES], plants.values(), strict=False):
        ucap_mw = dice.part(entity.position_mw, 90, 98, places=2)
        inside_mw = min(ucap_mw, plant.frr_mw * plant.ucap_factor)
        terms = {
            "ucap_mw": ucap_mw,
            "internal_mw": None if entity.zone.lda == RTO else cut(inside_mw / 2, 2),
            "assessment": "financial" if plant is first else None,
        }
        _oblige(market, entity, year, posted_with(market, "IA3"), **terms)
    _fall_short(market, dice, entities[0])
    return entities[0]


def _commit_spare_mw(market: Market, plant: Resource) -> None:
    plant.frr_mw += cut(plant.spare_mw / plant.ucap_factor, 1)
    plant.spare_mw = ZERO
    rating = {"resource": plant.name, "party": plant.party, "icap_mw": plant.icap_mw}
    days, posted = market.year.period._asdict(), posted_with(market, "IA3")
    market.add("capacity_rated", posted, **rating, **days, frr_mw=plant.frr_mw)


def _entity(market: Market, plant: Resource) -> Entity:
    own = (each for each in market.traded if each.party == plant.party)
    return Entity(plant.party, plant.zone, sum((x.frr_mw * x.ucap_factor for x in own), ZERO))


def _fall_short(market: Market, dice: Dice, entity: Entity) -> None:
    year = market.year
    days = dice.run(Period(date(year.start_year, 10, 1), date(year.start_year, 11, 30)), 10, 30)
    ucap_mw = dice.part(entity.position_mw, 112, 120, places=2)
    _oblige(market, entity, days, days.start - timedelta(2), ucap_mw=ucap_mw, note="Load returned")
    if not _NO_INSUFFICIENCY_CHARGE[0] <= year <= _NO_INSUFFICIENCY_CHARGE[1]:
        mw = dice.part(entity.position_mw, 2, 4, places=2)
        shortage = {"party": entity.party, "zone": entity.zone.name, "mw": mw}
        market.add_for_year("frr_insufficiency_set", posted_with(market, "BRA"), **shortage)


def _oblige(market: Market, entity: Entity, days: Period, posted: date, **terms: object) -> None:
    whose = {"party": entity.party, "zone": entity.zone.name}
    market.add("frr_obligation_set", posted, **whose, **days._asdict(), **terms)
