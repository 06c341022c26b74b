"""The MW that a party under physical assessment must add to its next FRR plan."""

from collections import Counter

from tests.reference.load.prd import providers_on
from tests.reference.money import ZERO


def added_mw(terms, assessed):
    """Party -> MW, for (interval, results) pairs that start with the year."""
    owed_mw = Counter()
    for interval, results in assessed:
        net_mw = Counter()
        for each in results:
            net_mw[each.whose.party] += each.frr_shortfall_mw - each.frr_bonus_mw
        for party, mw in (+net_mw).items():
            owed_mw[party] += mw / 2 / 30 * interval.hours
    planned_mw = terms.year.once_for_like_days(lambda day: _planned_mw(terms, day))
    return {
        party: min(mw, max(ZERO + planned_mw(day)[party] for day in terms.year.days) / 2)
        for party, mw in owed_mw.items()
    }


def _planned_mw(terms, day):
    planned_mw = Counter()
    for (_, party), position in terms.positions(day).items():
        planned_mw[party] += position.frr_mw * position.factor
    for each in providers_on(terms.year, day):
        if each.frr:
            planned_mw[each.party] += each.committed_mw
    return planned_mw
