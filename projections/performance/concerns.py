"""What an interval's input can lack or put in doubt, in the words of its warning."""

from typing import NamedTuple

from events.calendar import DeliveryYear
from projections.core.findings import DOUBTFUL, MISSING, NOTE
from projections.core.working import Fraction

LAST_MUST_RUN_YEAR = DeliveryYear(2027)  # M18 4.2.8
MOST_OF_ICAP = Fraction("1.25")  # that a plausible reading reaches; ours


class Concern(NamedTuple):
    kind: str
    text: str  # about {resource}; a doubt has a list of resources after it


NO_READING = Concern(
    "reading gap",
    "{resource} is committed, but is left out where it has no reading; give one in a pai_recorded",
)
NO_PRD_READING = Concern(
    "reading gap",
    "{resource} is committed, but is left out where it has no reading; "
    "give one under prd in a pai_recorded",
)
NOT_A_PROVIDER = Concern(
    MISSING,
    "{resource} has a reading, which is left out as no such PRD is committed or registered in the "
    "year; correct its party, zone or frr, or append a prd_committed",
)
NO_RATIO = Concern(
    MISSING,
    "no balancing ratio is posted, so generation and storage are left out; "
    "give balancing_ratio in a pai_recorded",
)
PARTLY_INSIDE = Concern(
    MISSING,
    "the aggregate {resource} holds its own commitment, so it is left out where an emergency "
    "covers only part of it; put its awards on its members",
)
IN_TWO_AREAS = Concern(
    "interval overlap",
    "{resource} is inside two emergencies at once, and is assessed in both; correct its "
    "resource_registered, or the areas of a pai_recorded",
)
READ_TWICE = Concern(
    NOTE,
    "the aggregate {resource} has a reading of its own, which is added to its members'; "
    "give one or the other",
)
NOT_DEMAND = Concern(
    NOTE,
    "{resource} is not a demand resource, so its dispatched_mw is not used; "
    "give scheduled_mw or excused_mw instead",
)
ABOVE_ICAP = Concern(
    DOUBTFUL,
    "these resources have readings of over 1.25 x their ICAP, which are settled as given; check "
    "that they are not in kW, and for a whole unit's meter give unit_icap_mw in a capacity_rated",
)
SCHEDULED_DOWN = Concern(
    DOUBTFUL,
    "these resources have a shortfall while scheduled below their expected MW, and none of it is "
    "excused; give as excused_mw the MW that PJM exempted (M18 8.4A), or 0 if there are none",
)
MUST_RUN_ENDED = Concern(
    DOUBTFUL,
    "these resources are exempt as must-run units, but that provision ends with "
    f"{LAST_MUST_RUN_YEAR} (M18 4.2.8); unless it was extended, register them for this year with "
    "must_run false",
)
