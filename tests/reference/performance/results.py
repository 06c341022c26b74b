"""The MW of one row of an interval, and the netting of several."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from tests.reference.money import ZERO, rounded


class Whose(NamedTuple):
    """A party's resource or aggregate, or its PRD in a zone. Ties go by this order."""

    party: str
    resource: str = ""
    zone: str = ""


@dataclass
class Result:
    whose: Whose
    expected_mw: Fraction
    actual_mw: Fraction
    excused_mw: Fraction
    shortfall_mw: dict  # by tier
    bonus_mw: Fraction
    members: list = field(default_factory=list)  # the performers that it stands for
    short_members: dict = field(default_factory=dict)  # resource -> its own CP shortfall MW
    frr_shortfall_mw: Fraction = ZERO  # these two are made good in MW, and not in money
    frr_bonus_mw: Fraction = ZERO


def net(year, portfolio):
    """Lets the results' shortfalls and bonuses offset each other."""
    short_mw = sum(sum(each.shortfall_mw.values()) for each in portfolio)
    bonus_mw = sum(each.bonus_mw for each in portfolio)
    for each in portfolio if short_mw and bonus_mw else ():
        each.bonus_mw = rounded(each.bonus_mw * max(0, 1 - short_mw / bonus_mw), year.places)
        own_mw = sum(each.shortfall_mw.values())
        left_mw = rounded(own_mw * max(0, 1 - bonus_mw / short_mw), year.places)
        # Like output, the relief covers CP before Base.
        base_mw = min(left_mw, each.shortfall_mw["base"])
        each.shortfall_mw |= {"cp": left_mw - base_mw, "base": base_mw}
