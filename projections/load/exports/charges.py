"""Capacity exports: the charge, the exporter's credit, and the rest for load (M18 4.6.3, 9.3.6)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from events.base import Entry
from events.calendar import Period
from events.load import ExportReserved
from projections.core.exact import add_cents
from projections.core.facts import grouped
from projections.core.timeline import Timeline
from projections.core.working import ZERO, Fraction, greatest, named
from projections.lines import Line, summed
from projections.load.accounts import Account
from projections.load.day import Billed, Day, ZonePrice
from projections.load.exports.zonal_supply import ZonalSupply
from projections.load.posted import PostedZones
from projections.load.pots import pot_lines
from projections.supply.positions import Positions

SOURCE = "M18 9.3.6"
LOAD_CREDIT = "export_load_credit"


class Reservation(NamedTuple):
    party: str
    zone: str  # that holds the interface
    source_zone: str
    mw: Fraction
    cetl_share: Fraction | None
    allocated_mw: Fraction | None


class Exports:
    def __init__(self, positions: Positions, posted: PostedZones) -> None:
        self._positions, self._book, self._posted = positions, positions.book, posted
        reserved = self._book.entries(ExportReserved)
        self._reserved = Timeline(self._book.period, reserved, self._reservations)
        self._has_rates = bool(self._book.rates_for(LOAD_CREDIT))
        self._supply: dict[str, ZonalSupply] = {}

    def _reservations(self, _: Period, entries: list[Entry[ExportReserved]]) -> list[Reservation]:
        book = self._book
        facts = grouped(entries, lambda e: (e.event.party, e.event.zone, e.event.source_zone))
        return [
            Reservation(
                *subject,
                named("MW reserved", mw, of=subject),
                book.stated(fact, "cetl_share"),
                book.stated(fact, "allocated_mw"),
            )
            for subject, fact in sorted(facts.items())
            if (mw := book.number(fact[-1], "mw"))
        ]

    def add_to(self, today: Day, obligations: Mapping[Account, Fraction]) -> None:
        reservations = self._reserved.on(today.day)
        if reservations or self._has_rates:
            lines = list(self._exporters_lines(today, reservations))
            today.others.extend(lines)
            today.billed.extend(self._load_credits(today.day, lines, obligations))

    def _exporters_lines(self, today: Day, reservations: Sequence[Reservation]) -> Iterator[Line]:
        day, prices = today.day, {price.zone: price for price in today.prices}
        for (party, zone), own in grouped(reservations, lambda each: each[:2]).items():
            charged, credited = [], []
            for each in own:
                if spread := self._spread(each, day, prices):
                    charged.append((each.mw, spread))
                    if (mw := self._allocated_mw(each, day, prices[zone])) is not None:
                        credited.append((mw, spread))
            for item, parts in ("export_charge", charged), ("export_credit", credited):
                if parts:
                    yield summed(Line(party, zone=zone), item, parts)

    def _spread(
        self, export: Reservation, day: date, prices: Mapping[str, ZonePrice]
    ) -> Fraction | None:
        today, fzcps = Period(day, day), []
        for zone in export.zone, export.source_zone:
            if zone in prices and (fzcp := prices[zone].billed_fzcp) is not None:
                self._posted.check_rests_on(["price"], zone, today, [export.party])
                fzcps.append(fzcp)
            else:
                self._book.missing(
                    f"zone {zone} has no zonal price, so the exports from or through it are left "
                    "out; give price in a zonal_price_posted",
                    today,
                )
        if len(fzcps) < 2:
            return None
        spread = greatest(ZERO, fzcps[0] - fzcps[1])
        return named("price spread", spread, "M18 4.6.3", f"{export.source_zone} to {export.zone}")

    def _allocated_mw(self, export: Reservation, day: date, zone: ZonePrice) -> Fraction | None:
        """The exporter's share of the imports into the zone, as if it were the only exporter."""
        book, whose = self._book, f"{export.party}'s export through zone {export.zone}"
        if export.allocated_mw is not None:
            if export.allocated_mw > export.mw:
                text = f"{whose} is allocated more MW than it reserves; check its allocated_mw"
                book.doubt(text, Period(day, day))
            return named("allocated MW", export.allocated_mw, "as PJM posted it", export[:3])
        if not book.is_market or export.cetl_share is None or zone.obligation_mw is None:
            wanted = "allocated_mw"
            if book.is_market and export.cetl_share is None:
                wanted = "cetl_share or allocated_mw"
            effect = ", so the zone's load is credited too much" if book.is_market else ""
            text = (
                f"the credit for {whose} is left out{effect}; give {wanted} in an export_reserved"
            )
            book.missing(text, Period(day, day))
            return None
        demand_mw = export.mw + zone.obligation_mw
        imported_mw = (demand_mw - self._cleared_mw(export.zone, day)) * export.cetl_share
        imported_mw = named("imported MW", greatest(ZERO, imported_mw), SOURCE, export[1:3])
        return named("allocated MW", imported_mw * export.mw / demand_mw, SOURCE, export[:3])

    def _cleared_mw(self, name: str, day: date) -> Fraction:
        book = self._book
        if name not in self._supply:
            self._supply[name] = ZonalSupply(self._positions, book.zones[name])
        if unplaced := self._supply[name].unplaced:
            text = (
                f"these resources have no zone, so the export credits in zone {name} do not count "
                "them as cleared there; give each its zone in a resource_registered, or give "
                "allocated_mw in the export_reserved"
            )
            book.doubt(text, Period(day, day), names=unplaced)
        return self._supply[name].cleared_mw(day)

    def _load_credits(
        self, day: date, lines: list[Line], obligations: Mapping[Account, Fraction]
    ) -> Iterator[Billed]:
        """Each zone has a pot of its own."""
        by_zone = grouped(lines, lambda line: str(line.zone))
        zones = set(by_zone).union(zone for _, zone in obligations) if self._has_rates else by_zone
        for zone in sorted(zones):
            basis = {account: mw for account, mw in obligations.items() if account[1] == zone}
            owed = add_cents([line.cents for line in by_zone.get(zone, ())])
            if owed and self._book.is_market and not any(basis.values()):
                self._book.missing(
                    f"zone {zone} has no obligation, so no load shares its export charges; "
                    "append an obligation_set",
                    Period(day, day),
                )
            yield from pot_lines(self._book, LOAD_CREDIT, day, basis, owed)
