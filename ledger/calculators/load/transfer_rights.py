"""Capacity transfer rights, their two rates, and the price paid to ILR."""

from collections.abc import Sequence

from ledger.calculators.sheet import MW, PRICE, RATIO, Sheet
from ledger.errors import LedgerError
from projections.core.working import ZERO, Fraction, greatest, least, total
from projections.formulas import ctr_credit_rate

_SOURCE = "Supplement"


def ctrs_for_load(
    sheet: Sheet, obligation_mw: Fraction, met_by: Sequence[Fraction], ictr_mw: Fraction | None
) -> Fraction:
    """What the LDA imports, less ICTRs. As in settlement, ICTRs are cut to what is imported."""
    left = obligation_mw - total(met_by)
    if ictr_mw is not None:
        left = sheet.show("imported MW", left, MW, _SOURCE)
        left -= least(ictr_mw, greatest(ZERO, left))
    return sheet.show("CTR MW", left, MW, _SOURCE)


def ctr_rates(
    sheet: Sheet,
    ctr_mw: Fraction,
    *,
    adder: Fraction | None,
    value: Fraction | None,
    obligation_mw: Fraction | None,
    zone_obligation_mw: Fraction | None,
) -> None:
    """From the LDA's adder, or from the value of the rights where LDAs are nested."""
    if adder is not None:
        value = sheet.show("CTR value", ctr_mw * adder, "$/day", _SOURCE)
    if value is None or (adder is None and not ctr_mw):
        raise LedgerError("0 CTR MW have no settlement rate; check the MW, or give --adder")
    if ctr_mw or adder is None:
        adder = sheet.show("CTR settlement rate", value / ctr_mw, PRICE, _SOURCE)
    else:
        sheet.warnings.append("there are no CTR MW, so there is no settlement rate")
    if obligation_mw is None:
        return
    rate = ctr_credit_rate(ctr_mw, adder, obligation_mw)
    sheet.show("CTR credit rate", rate, PRICE, f"{_SOURCE}; M18 5.9.2")
    if zone_obligation_mw is not None:
        if zone_obligation_mw > obligation_mw:
            raise LedgerError(
                "--zone-obligation-mw is above --obligation-mw, of which it is a part"
            )
        share = sheet.show("zone's share", zone_obligation_mw / obligation_mw, RATIO, _SOURCE)
        sheet.show("zone's CTR MW", share * ctr_mw, MW, _SOURCE)
        sheet.show("zone's CTR value", share * value, "$/day", _SOURCE)


def ilr_price(zonal_price: Fraction, ctr_rate: Fraction) -> Sheet:
    sheet = Sheet("Price paid to interruptible load for reliability (ILR)")
    sheet.show("ILR price", zonal_price - ctr_rate, PRICE, _SOURCE)
    return sheet
