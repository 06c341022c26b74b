"""A two-day winter storm, with a reading for every resource in every interval."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from events.clock import EASTERN
from ledger.demo.derates import late_posting_day
from ledger.demo.dice import Dice, cut
from ledger.demo.market import ZERO, FeedRow, Market, Resource, at, feed_row
from ledger.demo.prd import Provider

_BEHAVIOURS = (*["sound"] * 15, *["weak"] * 2, *["trips"] * 2, "frozen")
_WOBBLES = [Decimal(step).scaleb(-4) for step in range(9700, 10301)]
_PART_CALLED = Decimal("0.6")
_SUBZONE = ("MAAC", "DOM")  # an LDA and a zone


class Meter(NamedTuple):
    resource: str
    level_mw: Decimal
    precision: Decimal
    trips_at: int  # the first interval of no output
    station_load_mw: Decimal
    extras: FeedRow


class Storm:
    def __init__(self, market: Market, providers: list[Provider]) -> None:
        self.market, self._providers = market, providers
        self._meters = [self._meter(resource) for resource in market.resources]
        count, step = market.size.intervals, timedelta(minutes=market.size.interval_minutes)
        evening = datetime.combine(market.storm_days.start, time(17), EASTERN)
        morning = datetime.combine(market.storm_days.end, time(4), EASTERN)
        morning = max(morning, evening + count // 4 * step)
        self._starts = [evening + n * step for n in range(count // 4)]
        self._starts += [morning + n * step for n in range(count - count // 4)]

    def _meter(self, resource: Resource) -> Meter:
        dice, intervals = self.market.dice, self.market.size.intervals
        behaviour = resource.in_storm or dice.pick(_BEHAVIOURS)
        is_plant = resource.kind in ("generation", "storage")
        able_mw = (resource.storm_icap_mw or resource.icap_mw) * (
            resource.ucap_factor if is_plant else 1
        )
        level_mw = dice.part(able_mw, *((35, 75) if behaviour == "weak" else (78, 95)), places=3)
        trips_at = {"frozen": 0, "idle": 0, "trips": dice.below(intervals)}.get(
            behaviour, intervals
        )
        extras: FeedRow = {}
        if behaviour == "idle" or (resource.kind == "demand" and behaviour == "frozen"):
            extras["dispatched"] = False
        elif is_plant and behaviour == "weak" and dice.percent(40):
            extras["excused_mw"] = str(dice.part(able_mw, 10, 25))
        elif is_plant and behaviour == "sound" and dice.percent(5):
            scheduled_mw = cut(level_mw, 1)
            extras["scheduled_mw"] = str(scheduled_mw)
            extras["excused_mw"] = str(cut(able_mw - scheduled_mw, 3))
        elif resource.kind == "demand" and behaviour == "weak":
            extras["dispatched_mw"] = str(cut(able_mw * _PART_CALLED, 1))
        station_load_mw = -dice.between("0.05", "0.9") if is_plant and dice.percent(30) else ZERO
        precision = Decimal(dice.pick(("0.1", "0.01", "0.001", "0.001")))
        return Meter(resource.name, level_mw, precision, trips_at, station_load_mw, extras)

    def _place(self, index: int) -> FeedRow:
        """The storm is RTO-wide until its last intervals, which are in the reserve subzone."""
        count = len(self._starts)
        is_waning = index >= count - max(1, count // 50)
        return {"areas": list(_SUBZONE)} if is_waning else {}

    def correct_meters(self) -> None:
        """Late meter data for a few resources, in one interval out of eight."""
        dice = self.market.dice
        for index in range(0, len(self._starts), 8):
            running = [meter for meter in self._meters if index < meter.trips_at]
            readings = [
                {"resource": each.resource, "actual_mw": str(dice.part(each.level_mw, 85, 110, 3))}
                for each in islice(dice.around(running), 3)
            ]
            self.market.add(
                "pai_recorded",
                late_posting_day(self.market),
                start=self._starts[index].isoformat(),
                **self._place(index),
                performance=readings,
                note="Late correction: revenue-quality meter data",
            )

    def intervals(self) -> Iterator[FeedRow]:
        """In order of posting, and one at a time: a large market has a million readings."""
        market = self.market
        pick = Dice(market.seed, market.year, "storm").pick
        prd_dice = Dice(market.seed, market.year, "PRD in the storm")
        for index, start in enumerate(self._starts):
            readings = []
            for resource, level_mw, precision, trips_at, station_load_mw, extras in self._meters:
                mw = (
                    (level_mw * pick(_WOBBLES)).quantize(precision)
                    if index < trips_at
                    else station_load_mw
                )
                readings.append({"resource": resource, "actual_mw": str(mw), **extras})
            yield feed_row(
                "pai_recorded",
                market.id("interval", index + 1),
                at(start.date() + timedelta(4), 15),
                start=start.isoformat(),
                minutes=market.size.interval_minutes,
                **self._place(index),
                performance=readings,
                prd=[_prd_reading(each, prd_dice) for each in self._providers] or None,
            )


def _prd_reading(provider: Provider, dice: Dice) -> FeedRow:
    """Now above its commitment, and now below."""
    subject = {name: value for name, value in provider.subject.items() if value}
    return {**subject, "actual_mw": str(dice.part(provider.mw, 80, 115, places=3))}
