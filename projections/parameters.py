"""The rules' constants, each with its source and the delivery years in which it applies."""

from typing import NamedTuple

from attrs import frozen

from events.calendar import FIRST_YEAR, DeliveryYear
from projections.core.working import ONE, Fraction

# Raised whenever a change to the rules can change a figure.
RULES_VERSION = 2

DEFICIENCY_PREMIUM = Fraction("0.2")  # of WARCP; M18 9.1.3
DEFICIENCY_FLOOR = Fraction(20)  # $/MW-day; M18 9.1.3
FRR_RATE_MULTIPLE = Fraction("1.2")  # of the LDA's WARCP; M18 9.1.5, 11.8
QTU_DELAY_MULTIPLE = Fraction("1.2")  # of the LDA's price; M18 9.1.4
RBP_SHORTFALL_SHARE = Fraction("0.2")  # of the RBP price; Backstop deck, example 5a
RBP_SHORTFALL_YEARS = 3  # FERC's order in ER26-3380
ASSUMED_EMERGENCY_HOURS = 30  # a year; M18 8.4A
STOP_LOSS_MULTIPLE = Fraction("1.5")  # M18 8.4A
BASE_CHARGE_MONTHS = range(6, 10)  # June to September; CP deck
DAILY_FACTOR_RANGE = Fraction("0.9"), Fraction("1.1")  # ours: outside it, load is missing
REPLACEMENT_BUSINESS_DAYS = 3  # after an emergency; M18 8.8
DEMAND_CLASS_RATING_FROM = DeliveryYear(2025)  # the FPR before; M18 4.7.2
DAILY_TESTS_FROM = DeliveryYear(2025)  # daily rating shortfalls, operational tests; M18 8.5.2, 8.5A
MOST_TESTED_OF_ICAP = Fraction("1.5")  # ours: above it, a result is not of the ledger's ICAP
ACCREDITATION_RELIEF_FROM = DeliveryYear(2026)  # FERC's order in ER25-2002, as reported


class Era(NamedTuple):
    """The performance rules in force from one delivery year until the next era's."""

    first_year: int
    source: str
    scale: Fraction = ONE  # of the charge rate and the stop-loss
    rate_on_rto: bool = False  # the RTO's Net CONE, in place of the LDA's
    limit_on_rto: bool = False
    limit_on_bra_price: bool = False  # in place of Net CONE


ERAS = (
    Era(FIRST_YEAR, "M18 8.4A"),
    Era(2016, "CP deck, transition years", Fraction("0.5"), rate_on_rto=True, limit_on_rto=True),
    Era(2017, "CP deck, transition years", Fraction("0.6"), rate_on_rto=True, limit_on_rto=True),
    Era(2018, "M18 8.4A"),
    Era(2025, "M18 8.4A", limit_on_bra_price=True),
    Era(2026, "M18 8.4A", rate_on_rto=True, limit_on_bra_price=True),
)


def era_of(year: DeliveryYear) -> Era:
    return next(era for era in reversed(ERAS) if era.first_year <= year.start_year)


def displaced_by_transition(year: DeliveryYear) -> tuple[str, ...]:
    """The auctions whose MW a transition award displaces, in order (CP deck)."""
    return ("BRA",) if year == DeliveryYear(2017) else ("BRA", "IA1")


@frozen
class Rules:
    """The choices that `year_opened.rules` can override, with their defaults."""

    ia_adjustment: str = "none"
    deficiency_floor: Fraction = DEFICIENCY_FLOOR
    rbp_shortfall: str = "always"
    performance_places: int = 3
    monthly_stop_loss: Fraction | None = None
    billing_lag_months: int = 3
    accreditation_deficiency: str | None = None  # None: in full, with a warning
    billing_instalments: int | None = None  # None: one for each month left in the year
    performance_charge_scale: Fraction = ONE
