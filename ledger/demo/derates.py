"""Derates, and the deficiencies and shortfalls that PJM assesses on some of them."""

from datetime import date, timedelta
from decimal import Decimal

from events.calendar import ONE_DAY, Period
from ledger.demo.market import FeedRow, Market, Resource


def derate_at_random(market: Market) -> None:
    dice = market.dice
    days_open = Period(market.quiet_week.end + ONE_DAY, market.year.period.end)
    plants = [each for each in market.traded if each.kind in ("generation", "storage")]
    for resource in dice.shuffled(plants)[: market.size.derates]:
        # Trades, FRR and unoffered MW take under 55% of ICAP, so no holding goes below zero.
        days, icap_mw = dice.run(days_open, 3, 75), dice.part(resource.icap_mw, 55, 95)
        row = _derate(market, resource, days, icap_mw)
        if dice.percent(25):
            posted = days.end + timedelta(dice.whole(5, 45))
            icap_mw = dice.part(resource.icap_mw, 55, 95)
            market.correct(row, posted, icap_mw=icap_mw, note="Retested")
            if resource.storm_icap_mw:  # its readings must fit either rating
                resource.storm_icap_mw = min(resource.storm_icap_mw, icap_mw)


def derate_through_storm(market: Market, resource: Resource) -> None:
    """A winter outage, first reported as milder than it was. PJM assesses the true figure."""
    storm = market.storm_days
    days = Period(storm.start - timedelta(40), storm.end + timedelta(20))
    row = _derate(market, resource, days, market.dice.part(resource.icap_mw, 75, 85))
    resource.storm_icap_mw = icap_mw = market.dice.part(resource.icap_mw, 40, 60)
    posted = late_posting_day(market)
    market.correct(row, posted, icap_mw=icap_mw, note="Late correction: the winter test result")
    _assess(market, "deficiency", resource, days, icap_mw, posted)


def derate_backstop(market: Market, resource: Resource) -> None:
    autumn = Period(date(market.year.start_year, 9, 1), date(market.year.start_year, 11, 30))
    days, icap_mw = market.dice.run(autumn, 10, 40), market.dice.part(resource.icap_mw, 30, 80)
    _derate(market, resource, days, icap_mw)
    _assess(market, "shortfall", resource, days, icap_mw, days.end + timedelta(7))


def late_posting_day(market: Market) -> date:
    """When the storm's ratings and meter data are put right, after its month was billed."""
    return market.storm_days.end + timedelta(55)


def _derate(market: Market, resource: Resource, days: Period, icap_mw: Decimal) -> FeedRow:
    if days.overlap(market.storm_days):
        resource.storm_icap_mw = icap_mw
    return market.add("capacity_rated", days.start, **_subject(resource, days), icap_mw=icap_mw)


def _assess(
    market: Market, what: str, resource: Resource, days: Period, icap_mw: Decimal, posted: date
) -> None:
    """For an untraded resource, which is short by its award less its derated UCAP."""
    short_mw = resource.cleared_mw - icap_mw * resource.ucap_factor
    market.add(what, posted, **_subject(resource, days), mw=short_mw)


def _subject(resource: Resource, days: Period) -> dict[str, object]:
    return {"resource": resource.name, "party": resource.party, **days._asdict()}
