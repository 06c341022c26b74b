"""A resource's UCAP factor on a day: as it stands, and as it was known at an earlier time."""

from fractions import Fraction

from tests.reference.facts import covering, in_force, known, merged, posted_at, where
from tests.reference.money import number


def factor_on(year, resource, day):
    given = _given(year.rows_on("capacity_rated", day), resource)
    return _default(year, resource) if given is None else given


def first_posted(year, row):
    """When a sale or an award was made, which a correction of it does not change."""
    earlier = where(year.log, id=row["supersedes"]) if "supersedes" in row else []
    return first_posted(year, earlier[0]) if earlier else posted_at(row)


def factor_known_at(year, resource, day, time):
    """With none given by then, the first that was given later and still stands."""
    rows = [row for row in year.log if row["type"] in ("capacity_rated", "event_voided")]
    then = covering(where(in_force(known(rows, as_of=time)), type="capacity_rated"), day)
    for ratings in [then, *([row] for row in year.rows_on("capacity_rated", day))]:
        given = _given(ratings, resource)
        if given is not None:
            return given
    return _default(year, resource)


def _given(ratings, resource):
    fact = merged(where(ratings, resource=resource))
    return 1 - number(fact, "eford") if "eford" in fact else number(fact, "ucap_factor", None)


def _default(year, resource):
    kind = year.kind_of(resource)
    uses_fpr = kind == "efficiency" or (kind == "demand" and year.first <= 2024)
    return year.fpr if uses_fpr and year.fpr else Fraction(1)
