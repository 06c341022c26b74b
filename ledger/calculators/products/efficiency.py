"""The nominated value of an energy efficiency resource, from its hourly load reduction."""

from ledger.calculators.products.hourly import Series, no_readings, window_average
from ledger.calculators.products.windows import EE_SUMMER, EE_WINTER
from ledger.calculators.sheet import MW, Sheet
from ledger.errors import LedgerError
from projections.core.working import ZERO, greatest, least

_SOURCE = "CP deck; M18 4.4.1"


def ee_value(reductions: dict[str, Series]) -> Sheet:
    sheet = Sheet("Nominated value of energy efficiency")
    for resource, series in reductions.items():
        sheet.subject = resource
        summer = window_average(sheet, "summer", series, EE_SUMMER, _SOURCE)
        winter = window_average(sheet, "winter", series, EE_WINTER, _SOURCE)
        if summer is None:
            raise LedgerError(f"{no_readings(resource, 'summer', EE_SUMMER)}; add them")
        sheet.show("Base value", greatest(ZERO, summer.mw), MW, _SOURCE)
        if winter is None:
            sheet.warnings.append(f"{no_readings(resource, 'winter', EE_WINTER)}, so no CP value")
        else:
            sheet.show("CP value", greatest(ZERO, least(summer.mw, winter.mw)), MW, _SOURCE)
    return sheet
