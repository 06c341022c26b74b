"""The money of emergencies: rates, stop-loss, bonus credits and instalments."""

from collections import Counter
from fractions import Fraction
from functools import cache
from math import floor

from tests.reference.facts import where
from tests.reference.money import ZERO, average, number, rounded, share, total
from tests.reference.supply.awards import sales_on, warcp_of
from tests.reference.supply.penalties import lda_warcp
from tests.reference.year import in_season

TRANSITION_SCALE = {2016: Fraction(1, 2), 2017: Fraction(3, 5)}


def held_by(year, positions, key):
    """A party's positions on a resource, or on an aggregate's members."""
    unit, party = key
    return [positions[name, party] for name in year.members(unit) if (name, party) in positions]


def _net_cone(year, lda):
    """In the transition years, a part of the RTO's."""
    if year.first in TRANSITION_SCALE:
        return TRANSITION_SCALE[year.first] * year.net_cone("RTO")
    return year.net_cone(lda)


def uncapped_charges(year, awards, positions, interval, result):
    """By tier, as positive amounts that are not yet rounded."""
    held = held_by(year, positions, (result.resource, result.party))
    warcp = warcp_of([award for each in held for award in each.awards])
    if warcp is None:
        warcp = lda_warcp(year, awards, year.lda_of_unit(result.resource), interval.day)
    net_cone = average(
        (mw, _net_cone(year, year.lda_of(member) if year.first <= 2025 else "RTO"))
        for member, mw in result.short_members.items()
    )
    hours = number(interval.fact, "minutes", Fraction(5)) / 60
    return {
        tier: result.shortfall_mw[tier] * price * len(year.days) / 30 * hours
        for tier, price in {"cp": net_cone or ZERO, "base": warcp}.items()
    }


class StopLoss:
    """Takes charges in time order, and cuts each to what its limits leave."""

    def __init__(self, year, positions_on):
        self.year, self.positions_on = year, positions_on
        self._most_mw = cache(self._most_mw)
        self.base_limit = cache(self.base_limit)
        self.taken = []  # (key, tier, day, dollars)

    def take(self, key, tier, day, charge):
        """What is billed. A scale cuts that, but not what counts against the limits."""
        if charge:
            earlier = [(d, amount) for *whose, d, amount in self.taken if whose == [key, tier]]
            if tier == "base":
                left = self.base_limit(key) - sum(amount for _, amount in earlier)
            else:
                left = self._cp_left(key, day, earlier)
            charge = max(ZERO, min(charge, left))
            self.taken.append((key, tier, day, rounded(charge)))
        return rounded(charge * number(self.year.rules, "performance_charge_scale"))

    def _cp_left(self, key, day, earlier):
        """A season draws on its own limit, and then on the annual one."""
        limits = self.cp_limits(key, day)
        left = limits["annual"]
        for season in ("summer", "winter"):
            spare = limits[season] - sum(amount for d, amount in earlier if in_season(season, d))
            left += spare if in_season(season, day) else min(ZERO, spare)
        if "monthly" in limits:
            used = sum(amount for d, amount in earlier if d.month == day.month)
            return min(left, limits["monthly"] - used)
        return left

    def cp_limits(self, key, day):
        """Rounded down, so that no limit is passed by part of a cent."""
        year, lda = self.year, self.year.lda_of_unit(key[0])
        price = year.price("BRA", lda) if year.first >= 2025 else _net_cone(year, lda)
        mw_days = {
            term: mw * year.season_days(term) for term, mw in self._most_mw(key, day).items()
        }
        limits = {term: Fraction(3, 2) * price * each for term, each in mw_days.items()}
        if "monthly_stop_loss" in year.rules:
            current = sum(each for term, each in mw_days.items() if in_season(term, day))
            multiple = number(year.rules, "monthly_stop_loss")
            limits["monthly"] = multiple * _net_cone(year, lda) * current
        return {term: Fraction(floor(limit * 100), 100) for term, limit in limits.items()}

    def _most_mw(self, key, day):
        """CP MW from June 1 to the end of the month, by the term that they are committed for."""
        most_mw = dict.fromkeys(("annual", "summer", "winter"), ZERO)
        for each in self.year.days:
            if (each.year, each.month) > (day.year, day.month):
                break
            today = Counter()
            for position in held_by(self.year, self.positions_on(each), key):
                season = "summer" if in_season("summer", each) else "winter"
                for (product, is_seasonal), mw in position.commitments.items():
                    if product == "cp":
                        today[season if is_seasonal else "annual"] += mw
            most_mw = {term: max(mw, today[term]) for term, mw in most_mw.items()}
        return most_mw

    def base_limit(self, key):
        return sum(
            rounded(sum(award.mw * award.price for award in position.awards))
            for day in self.year.days
            for position in held_by(self.year, self.positions_on(day), key)
        )


def bonuses(year, positions, interval, results, pot):
    """Yields (resource, party), bonus MW and dollars (None with no posted rate) for each claim."""
    bonus_mw = {(each.party, each.resource): each.bonus_mw for each in results if each.bonus_mw}
    if "bonus_rate" in interval.fact:
        rate = number(interval.fact, "bonus_rate")
        credits = {key: rounded(mw * rate) for key, mw in bonus_mw.items()}
    else:
        credits = share(pot, bonus_mw) if year.is_market else None
    for (seller, resource), mw in bonus_mw.items():
        parts = _claims(year, positions, interval.day, resource, seller)
        amounts = {} if credits is None else share(credits[seller, resource], parts)
        for party, part in parts.items():
            yield (resource, party), mw * part, amounts.get(party)


def _claims(year, positions, day, resource, seller):
    """Party -> its part of a seller's bonus."""
    sales = where(sales_on(year, "auction_specific", day), resource=resource, seller=seller)
    parts = Counter({seller: Fraction(1)})
    for row in sales:
        owned_mw = sum(each.owned_mw for each in held_by(year, positions, (resource, seller)))
        part = number(row, "mw") / max(total(sales), owned_mw)
        parts[row["buyer"]] += part
        parts[seller] -= part
    return parts


def instalments(year, day, amount):
    """Month -> dollars, for what was accrued in the month of `day`."""
    first = day.year * 12 + day.month - 1 + int(year.rules["billing_lag_months"])
    may = (year.first + 1) * 12 + 4
    count = int(year.rules.get("billing_instalments", max(1, may - first + 1)))
    months = [f"{n // 12}-{n % 12 + 1:02}" for n in range(first, first + count)]
    return share(amount, dict.fromkeys(months, Fraction(1)))
