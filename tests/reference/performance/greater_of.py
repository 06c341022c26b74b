"""Over a run of its days, a rival charge and the non-performance charges are not both paid."""

from itertools import groupby

from tests.reference.lines import Line

NON_PERFORMANCE = "non_performance_charge"


def waivers(year, whose, charged, rivals):
    """The (item, day) pairs that one party does not pay on one resource or aggregate.

    `charged` has its non-performance charges by day. `rivals` has, in order, each one's item, its
    lines on a day, and the (resource, party) pairs that it applies to on a day.
    """
    waived = set()
    keys = {(member, whose.party) for member in year.members(whose.resource)}
    for item, lines_on, applies_on in rivals:
        lines = [Line(party, item, member) for member, party in keys]
        applies = {day: bool(keys & applies_on(day)) for day in year.days}
        for run in [list(days) for does, days in groupby(year.days, applies.get) if does]:
            performance = sum(charged[day] for day in run if (NON_PERFORMANCE, day) not in waived)
            if performance:
                rival = -sum(lines_on(day).get(line, 0) for day in run for line in lines)
                smaller = item if rival <= performance else NON_PERFORMANCE
                waived |= {(smaller, day) for day in run}
    return waived
