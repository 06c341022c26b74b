"""A test must be of a resource of a kind that takes it."""

from typing import Any

from events.base import Entry
from events.compliance.testing import (
    DER,
    CapabilityTested,
    DemandTested,
    OperationalTestFailed,
    kinds_tested_by,
)
from events.problems import quoted
from ledger.admission.names import Names
from ledger.admission.review import Review


def check_tested_kinds(review: Review) -> None:
    tests: list[Entry[Any]] = [*review.new_of(CapabilityTested), *review.new_of(DemandTested)]
    tests += review.new_of(OperationalTestFailed)
    if not tests:
        return
    names = Names(review, review.superseded)
    registered = {year: names.registered(year) for year in names.years}
    for entry in tests:
        test, kinds = entry.event, kinds_tested_by(entry.event)
        for year in () if entry.id in review.superseded else names.years_in(test.period):
            resource = registered[year].get(test.resource)
            if resource is None or resource.kind in kinds:
                continue
            if getattr(test, "test", None) != DER or test.resource not in names.aggregates(year):
                message = (
                    f"{quoted(test.resource)} is of kind {resource.kind} in {year}, but this "
                    f"{test.TYPE} is for {' or '.join(kinds)}; correct the resource or the type"
                )
                review.refuse(entry, "resource", message)
                break
