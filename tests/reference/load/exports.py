"""Capacity exports on one day."""

from tests.reference.facts import facts
from tests.reference.lines import Line, lines_of
from tests.reference.money import ZERO, number
from tests.reference.supply.penalties import passed_to_load


def export_lines(year, positions, obligations, fzcp, day):
    reservations = facts(year.rows_on("export_reserved", day), "party", "zone", "source_zone")
    amounts = []
    for (party, zone, source_zone), fact in reservations.items():
        price, source_price = fzcp(zone, day), fzcp(source_zone, day)
        if not number(fact, "mw") or None in (price, source_price):  # 0 MW end a reservation
            continue
        spread = max(ZERO, price - source_price)
        amounts.append((Line(party, "export_charge", zone=zone), -number(fact, "mw") * spread))
        if (mw := _allocated_mw(year, positions, obligations, fact)) is not None:
            amounts.append((Line(party, "export_credit", zone=zone), mw * spread))
    lines = lines_of(amounts)
    for zone in year.zones:
        pot = -sum(amount for line, amount in lines.items() if line.zone == zone)
        load_mw = {key: mw for key, mw in obligations.items() if key[1] == zone}
        lines |= lines_of(passed_to_load(year, day, "export_load_credit", pot, load_mw))
    return lines


def _allocated_mw(year, positions, obligations, fact):
    if "allocated_mw" in fact or not (year.is_market and "cetl_share" in fact):
        return number(fact, "allocated_mw", None)
    zone, mw = fact["zone"], number(fact, "mw")
    needed_mw = mw + sum(each for key, each in obligations.items() if key[1] == zone)
    cleared_mw = sum(
        position.cleared_mw
        for (resource, _), position in positions.items()
        if year.resources[resource].get("zone") == zone and year.kind_of(resource) != "qtu"
    )
    imported_mw = max(ZERO, needed_mw - cleared_mw) * number(fact, "cetl_share")
    return imported_mw * mw / needed_mw
