"""Which tests count in a year, and the figures of a resource that each of them needs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from events.base import Entry, Event
from events.calendar import Period
from events.compliance.testing import DER, CapabilityTested, kinds_tested_by
from projections.book import Book
from projections.core.facts import grouped
from projections.core.working import ONE, Fraction, greatest, named, total
from projections.supply.positions import Positions, ResourceState

E = TypeVar("E", bound=Event)
Result = Entry[CapabilityTested]


def by_resource(positions: Positions, tests: Iterable[Entry[E]]) -> dict[str, list[Entry[E]]]:
    """Leaves out those of a resource that has since been registered as another kind."""
    book, counted = positions.book, {}
    for name, own in sorted(grouped(tests, _resource_of).items()):
        kind = book.resource(name).kind
        if kind in kinds_tested_by(own[0].event):
            counted[name] = own
        else:
            text = (
                f"each of these resources is of the wrong kind in {book.year}, so its "
                f"{own[0].event.TYPE} is ignored; correct its resource_registered, or void the test"
            )
            book.doubt(text, book.period, owners(positions, name), names=[f"{name} ({kind})"])
    return counted


def _resource_of(test: Entry[Any]) -> str:
    return str(test.event.resource)


def without_der(
    positions: Positions, tests: Mapping[str, list[Entry[E]]]
) -> dict[str, list[Entry[E]]]:
    """A resource that takes the DER test takes no other of its capability."""
    book = positions.book
    covered = der_results(book) if tests else {}
    counted = {}
    for name, own in tests.items():
        if name in covered or book.resource(name).aggregate in covered:
            text = (
                f"these resources are in a der test of {book.year}, so their rating and demand "
                "tests are ignored; void whichever capability_tested or demand_tested is wrong"
            )
            book.doubt(text, book.period, owners(positions, name), names=[name])
        else:
            counted[name] = own
    return counted


def der_results(book: Book) -> dict[str, list[Result]]:
    return grouped((e for e in book.entries(CapabilityTested) if e.event.test == DER), _resource_of)


def owners(positions: Positions, name: str) -> set[str]:
    states = positions.of(name).runs(positions.book.period)
    holders = {party for _, state in states for party in state.positions}
    return {positions.book.resource(name).party, *holders}


def begun(results: Iterable[Result], day: date) -> list[Result]:
    """Those dated on or before a day. The last wins."""
    dated = [entry for entry in results if entry.event.first_day <= day]
    return sorted(dated, key=lambda entry: entry.event.first_day)


def result_on(book: Book, results: Sequence[Result], day: date, *tests: str) -> Fraction | None:
    """The ICAP shown in the first of these tests that has a result by that day."""
    for test in tests:
        if own := begun((entry for entry in results if entry.event.test == test), day):
            icap_mw = book.number(own[-1], "icap_mw")
            return named(f"{test} test result", icap_mw, "M18 8.5", own[-1].event.resource)
    return None


def ledger_share(name: str, states: Iterable[ResourceState]) -> Fraction:
    """The part of a unit, or of an aggregate's members, that owners in the ledger hold."""
    rated = [state for state in states if state.factor is not None]
    if not any(state.unit_icap_mw for state in rated):
        return ONE
    held = [icap_held(state) for state in rated]
    whole = [greatest(state.unit_icap_mw or mw, mw) for state, mw in zip(rated, held, strict=True)]
    return named("ledger's share of ICAP", total(held) / total(whole), "ours", name)


def mean_ledger_share(positions: Positions, name: str, period: Period) -> Fraction:
    """Over the rated days, for a test that is held against a mean commitment."""
    runs = [(run, state) for run, state in positions.of(name).runs(period) if state.factor]
    if not any(state.unit_icap_mw for _, state in runs):
        return ONE
    shares = [ledger_share(name, [state]) * run.day_count for run, state in runs]
    mean = total(shares) / sum(run.day_count for run, _ in runs)
    return named("ledger's mean share of ICAP", mean, "ours", name)


def icap_held(state: ResourceState) -> Fraction:
    return total(position.icap_mw for position in state.positions.values())


def factor_on(positions: Positions, name: str, day: date) -> Fraction:
    """A day with no rating has the factor of the last rated day, or else of the first."""
    for factor in _factors_from(positions, name, day):
        if factor is not None:
            return factor
    return positions.factors.default(positions.book.resource(name))


def _factors_from(positions: Positions, name: str, day: date) -> Iterator[Fraction | None]:
    timeline = positions.of(name)
    earlier = [start for start in timeline.starts if start <= day]
    for start in *reversed(earlier), *timeline.starts[len(earlier) :]:
        yield timeline.on(start).factor
