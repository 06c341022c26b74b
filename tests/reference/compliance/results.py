"""The results of capability tests."""

from tests.reference.facts import facts, where


def results_by(year, resource, test, day):
    """The facts that have started by the day, the latest first."""
    rows = where(year.rows("capability_tested"), resource=resource, test=test)
    by_start = facts([{"start": str(year.days[0])} | row for row in rows], "start")
    return [by_start[start] for start in sorted(by_start, reverse=True) if start <= str(day)]


def der_tests(year):
    """The name tested -> the resources that it stands for. An aggregate's beats a member's."""
    names = {row["resource"] for row in where(year.rows("capability_tested"), test="der")}
    return {
        name: [each for each in year.resources if name in (each, year.unit_of(each))]
        for name in names
        if year.resources.get(name, {}).get("aggregate") not in names
    }


def tested(year, type):
    """The resources with such a test, but for those that a DER test covers."""
    in_der = {each for members in der_tests(year).values() for each in members}
    return {row["resource"] for row in year.rows(type) if row.get("test") != "der"} - in_der
