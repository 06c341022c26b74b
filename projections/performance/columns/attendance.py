"""Which rows an interval assesses, and which it has to leave out."""

from projections.performance.areas import Area
from projections.performance.columns.meters import Metered
from projections.performance.columns.roster import Roster
from projections.performance.columns.terms import Terms
from projections.performance.columns.wholes import Array
from projections.performance.concerns import (
    MUST_RUN_ENDED,
    NO_READING,
    PARTLY_INSIDE,
    READ_TWICE,
    Concern,
)


def assessed_rows(
    roster: Roster, terms: Terms, area: Area, metered: Metered
) -> tuple[Array, dict[Concern, Array]]:
    """The rows assessed, and those that there is something to say about."""
    inside = roster.inside(area)
    if not area.is_rto:
        inside = inside & ~terms.imports
    due, present = inside & terms.assessable, metered.present | terms.needs_no_reading
    called, awaited = metered.dispatched | ~roster.demand, due & terms.committed
    concerns = {MUST_RUN_ENDED: inside & terms.exempt} if roster.must_run_has_ended else {}
    if roster.is_aggregate.any():
        anywhere = roster.with_its_unit
        # Nothing says how much of an aggregate's own commitment lies in a part of it.
        holder = roster.is_aggregate & terms.assessable & terms.committed
        divided = anywhere(holder) & anywhere(due) & anywhere(terms.assessable & ~inside)
        divided &= ~anywhere(holder & due & present)
        concerns[PARTLY_INSIDE] = holder & divided
        due, awaited = due & ~divided, awaited & ~divided
        # An aggregate that holds the award is metered by its members, once all have reported.
        members, own = due & ~roster.is_aggregate, due & roster.is_aggregate
        concerns[READ_TWICE] = own & present & anywhere(members & present)
        complete = anywhere(members & called) & ~anywhere(members & ~present)
        idle = anywhere(members) & ~anywhere(members & called)
        called &= ~(roster.is_aggregate & ~present & idle)
        present = present | (roster.is_aggregate & (complete | idle))
        # With its commitment left out, the other members' output would pass for a bonus.
        waiting = anywhere(own & awaited & ~present)
        awaited = awaited | (waiting & members)
        called &= ~waiting
    concerns[NO_READING] = awaited & ~present
    return due & present & called, concerns
