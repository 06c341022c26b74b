"""The charge for a provider's net shortfall in a zone's demand tests (M18 8.7, 9.1.6)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from events.base import Entry
from events.calendar import Period, in_season
from events.compliance.testing import DemandTested
from projections import formulas
from projections.compliance.tested import (
    by_resource,
    factor_on,
    mean_ledger_share,
    owners,
    without_der,
)
from projections.core.facts import grouped
from projections.core.findings import MISSING
from projections.core.timeline import split
from projections.core.working import ZERO, Fraction, named, total
from projections.lines import Line, Run, if_priced, summed
from projections.performance.commitments import Commitments
from projections.performance.units import Units
from projections.supply.lots import warcp_of
from projections.supply.positions import Positions
from projections.terms import Terms

ITEM = "demand_test_charge"


class _Share(NamedTuple):
    """A party's part in one tested resource, in ICAP."""

    resource: str
    committed_mw: Fraction  # its summer commitment
    summer_only_mw: Fraction  # of that
    short_mw: Fraction  # below zero if the test beat its target


def demand_test_lines(terms: Terms, units: Units, window: Period) -> Iterator[Run]:
    positions, book = terms.positions, terms.book
    tests = without_der(positions, by_resource(positions, book.entries(DemandTested)))
    if not tests:
        return
    shares: dict[tuple[str, str], list[_Share]] = defaultdict(list)
    for name, fact in tests.items():
        if zone := _zone_of(positions, name):
            for party, share in _shares(positions, units.commitments, name, fact):
                shares[party, zone].append(share)
    demand = (book.resource(name) for name in positions.resources)
    by_zone = grouped((each for each in demand if each.kind == "demand"), lambda each: each.zone)
    for (party, zone), own in sorted(shares.items()):
        in_zone = [resource.name for resource in by_zone[zone]]
        changes = [day for name in in_zone for day in positions.of(name).starts]
        for run in split(window, [*changes, *terms.lda_warcp.changes]):
            parts = [
                (mw, _rate(terms, party, zone, in_zone, season, run))
                for season, mw in _shortfalls(positions, (party, zone), own, run.start)
            ]
            if priced := if_priced(parts):
                yield run, summed(Line(party, zone=zone), ITEM, priced)


def _zone_of(positions: Positions, name: str) -> str | None:
    book = positions.book
    if (zone := book.resource(name).zone) in book.zones:
        return zone
    if zone is None:
        why, fix = f"{name} has no zone", "give its zone in a resource_registered"
    else:
        why, fix = f"{name}'s zone {zone} is not defined for {book.year}", "append a zone_defined"
    text = f"{why}, so its demand test is left out; {fix}"
    book.findings.add(MISSING, text, book.period, parties=owners(positions, name))
    return None


def _shares(
    positions: Positions, commitments: Commitments, name: str, fact: Sequence[Entry[DemandTested]]
) -> Iterator[tuple[str, _Share]]:
    book = positions.book
    summer = Period(book.period.start, date(book.year.start_year, 9, 30))
    committed = _summer_commitments(positions, commitments, name, summer)
    whole_mw = total(mw for mw, _ in committed.values())
    if not whole_mw:
        return
    ours = mean_ledger_share(positions, name, summer)
    nominated_mw = book.number(fact[-1], "nominated_mw") * ours
    untested_mw = (book.stated(fact, "untested_mw") or ZERO) * ours
    target_mw = formulas.reduction_target(whole_mw, nominated_mw, untested_mw)
    target_mw = named("test target", target_mw, "M18 8.7", name)
    short_mw = target_mw - book.number(fact[-1], "actual_mw") * ours
    for party, (mw, summer_only_mw) in committed.items():
        own_mw = short_mw if mw == whole_mw else short_mw * mw / whole_mw
        own_mw = named("ICAP below the target", own_mw, "M18 8.7", (name, party))
        yield party, _Share(name, mw, summer_only_mw, own_mw)


def _summer_commitments(
    positions: Positions, commitments: Commitments, name: str, summer: Period
) -> dict[str, tuple[Fraction, Fraction]]:
    """Each party's mean ICAP commitment, and its summer-only part."""
    whole: dict[str, list[Fraction]] = defaultdict(list)
    seasonal: dict[str, list[Fraction]] = defaultdict(list)
    for run in split(summer, commitments.changes(name)):
        factor, weight = factor_on(positions, name, run.start), run.day_count
        for party, position in positions.of(name).on(run.start).positions.items():
            if position.committed_mw or position.frr_mw:
                whole[party].append((position.committed_mw / factor + position.frr_mw) * weight)
                if seasonal_mw := commitments.of(name, position, run.start).seasonal_mw:
                    seasonal[party].append(seasonal_mw / factor * weight)
    days = summer.day_count
    return {
        party: (
            named("summer commitment", total(whole[party]) / days, "M18 8.7", (name, party)),
            named("summer-only commitment", total(seasonal[party]) / days, of=(name, party)),
        )
        for party in whole
    }


def _shortfalls(
    positions: Positions, account: tuple[str, str], shares: Sequence[_Share], day: date
) -> list[tuple[str, Fraction]]:
    """The UCAP that is charged on a day, by the season of its commitments."""
    net_mw = total(each.short_mw * factor_on(positions, each.resource, day) for each in shares)
    if net_mw <= 0:
        return []
    net_mw = named("net testing shortfall", net_mw, "M18 8.7", account)
    if not (summer_only_mw := total(each.summer_only_mw for each in shares)):
        return [("annual", net_mw)]
    summer_mw = net_mw * summer_only_mw / total(each.committed_mw for each in shares)
    summer_mw = named("summer-only shortfall", summer_mw, "M18 9.1.6; ours", account)
    parts = [("annual", net_mw - summer_mw), ("summer", summer_mw)]
    return [(season, mw) for season, mw in parts if mw and in_season(season, day)]


def _rate(
    terms: Terms, party: str, zone: str, in_zone: Sequence[str], season: str, run: Period
) -> Fraction | None:
    """On the prices of all the party's demand of that season in the zone, tested or not."""
    held = filter(None, (terms.positions.on(name, party, run.start) for name in in_zone))
    if lots := [lot for position in held for lot in position.lots if lot.season == season]:
        price = warcp_of(lots)
    else:
        price = terms.lda_warcp.of(terms.book.zones[zone].lda, run, f"{party}'s demand in {zone}")
    if price is None:
        return None
    price = named(f"{season} revenue rate", price, "M18 9.1.6", (party, zone))
    return named(f"{season} test rate", terms.penalty_rate(price), "M18 9.1.6", (party, zone))
