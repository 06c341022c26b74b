"""What an interval's input can lack or put in doubt, in the words of its warning."""

from typing import NamedTuple

from events.calendar import DeliveryYear
from projections.core.findings import DOUBTFUL, MISSING, NOTE
from projections.core.working import Fraction

LAST_MUST_RUN_YEAR = DeliveryYear(2027)  # M18 4.2.8
MOST_OF_ICAP = Fraction("1.25")  # that a plausible reading reaches; ours


class Concern(NamedTuple):
    kind: str
    text: str  # about {resource}


NO_READING = Concern(
    "reading gap", "{resource} is committed, but is left out where it has no reading"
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
    "{resource} has a reading of over 1.25 x its ICAP, which is settled as given; check that it "
    "is not in kW, and if it is a whole unit's, give unit_icap_mw in a capacity_rated",
)
SCHEDULED_DOWN = Concern(
    DOUBTFUL,
    "{resource} has a shortfall while scheduled below its expected MW, and none of it is "
    "excused; give as excused_mw the MW that PJM exempted (M18 8.4A), or 0 if there are none",
)
MUST_RUN_ENDED = Concern(
    DOUBTFUL,
    f"{{resource}} is exempt as a must-run unit, but that provision ends with {LAST_MUST_RUN_YEAR} "
    "(M18 4.2.8); unless it was extended, register it for this year with must_run false",
)
