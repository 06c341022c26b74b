"""The terms of the two transition auctions, and the penalties that came with their awards."""

from events.calendar import DeliveryYear
from ledger.auctions.years import transition_terms
from ledger.calculators.sheet import MW, PRICE, Sheet
from projections.core.working import Fraction, given
from projections.formulas import hourly_charge_rate
from projections.parameters import STOP_LOSS_MULTIPLE, era_of

_SOURCE = "CP deck"
_DAYS = given("days", 365)
_STOP_LOSSES = {"monthly stop-loss": Fraction("0.5"), "annual stop-loss": STOP_LOSS_MULTIPLE}


def transition_figures(
    year: DeliveryYear,
    requirement_mw: Fraction | None,
    net_cone: Fraction | None,
    net_cone_icap: Fraction | None,
) -> Sheet:
    terms, sheet = transition_terms(year, "check --year"), Sheet(f"Transition auction, {year}")
    if requirement_mw is not None:
        sheet.show("target", given("share", terms.target_share) * requirement_mw, MW, _SOURCE)
    if net_cone is not None:
        sheet.show("price cap", given("share", terms.cap_share) * net_cone, PRICE, _SOURCE)
    if net_cone_icap is not None:
        scale = era_of(year).scale
        rate = given("share", scale) * hourly_charge_rate(net_cone_icap, _DAYS)
        sheet.show("charge rate", rate, "$/MWh", _SOURCE)
        for name, multiple in _STOP_LOSSES.items():
            limit = given("share", scale * multiple) * net_cone_icap * _DAYS
            sheet.show(name, limit, "$/MW", _SOURCE)
    return sheet
