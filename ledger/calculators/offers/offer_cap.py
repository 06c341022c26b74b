"""The default offer cap for Capacity Performance, and the competitive offer behind it."""

from events.calendar import DeliveryYear
from ledger.calculators.sheet import MW, PRICE, Sheet
from projections.core.working import ZERO, Fraction, given, greatest
from projections.formulas import hourly_charge_rate
from projections.parameters import ASSUMED_EMERGENCY_HOURS

SOURCE = "Offer cap deck"
# The balancing ratios that PJM used, from the deck's comparison table.
PUBLISHED_RATIOS = {
    DeliveryYear(2018): Fraction("0.85"),
    DeliveryYear(2019): Fraction("0.81"),
    DeliveryYear(2020): Fraction("0.785"),
    DeliveryYear(2021): Fraction("0.785"),
}

_HOURS = given("emergency hours", ASSUMED_EMERGENCY_HOURS)


def offer_cap(
    net_cone: Fraction,
    ratio: Fraction,
    days: Fraction,
    ucap_mw: Fraction | None,
    actual_mw: Fraction | None,
) -> Sheet:
    """With a resource's MW, also the bonuses that it gives up by taking a commitment."""
    sheet = Sheet("Default market seller offer cap")
    sheet.show("default offer cap", net_cone * ratio, PRICE, SOURCE)
    if ucap_mw is None or actual_mw is None:
        return sheet
    rate = sheet.show("bonus rate", hourly_charge_rate(net_cone, days), "$/MWh", SOURCE)
    expected = sheet.show("expected MW", ucap_mw * ratio, MW, SOURCE)
    # Below its expected MW a committed resource pays at the same rate, so this may be negative.
    bonus = sheet.show("bonus MW if committed", actual_mw - expected, MW, SOURCE)
    committed = sheet.show("bonus if committed", bonus * rate * _HOURS, "$/year", SOURCE)
    free = sheet.show("bonus if energy-only", actual_mw * rate * _HOURS, "$/year", SOURCE)
    forgone = sheet.show("bonus forgone", free - committed, "$/year", SOURCE)
    sheet.show("lost opportunity cost", forgone / (ucap_mw * days), PRICE, SOURCE)
    return sheet


def competitive_offer(
    net_cone: Fraction, ratio: Fraction, acr: Fraction, availability: Fraction
) -> Sheet:
    """The deck's PPR x H x B + max(0, ACR - PPR x H x A), for a day: PPR x H is Net CONE."""
    sheet = Sheet("Competitive offer for Capacity Performance")
    cap = sheet.show("default offer cap", net_cone * ratio, PRICE, SOURCE)
    bonus = sheet.show("bonus if energy-only", net_cone * availability, PRICE, SOURCE)
    sheet.show("competitive offer", cap + greatest(ZERO, acr - bonus), PRICE, SOURCE)
    if acr > bonus:
        kind = "high ACR; an offer above the default cap needs a unit-specific review"
    else:
        kind = "low ACR; its bonuses would cover its costs, so it offers at the default cap"
    sheet.summary.append(("Resource", kind))
    return sheet
