"""The charge for a DER aggregation that tests below its commitment (M18 4.11.4, 9.1.7)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from events.calendar import Period
from events.compliance.testing import DER
from projections.compliance.failed_mw import cover_by_party
from projections.compliance.tested import (
    Result,
    by_resource,
    der_results,
    ledger_share,
    owners,
    result_on,
)
from projections.core.timeline import split
from projections.core.working import Fraction, named, total
from projections.lines import Line, Run, if_priced, summed
from projections.performance.units import Units
from projections.supply.lda_warcp import LdaWarcp
from projections.supply.positions import Positions
from projections.terms import Terms

ITEM = "der_test_charge"


def der_test_lines(terms: Terms, units: Units, window: Period) -> Iterator[Run]:
    positions, tests = terms.positions, der_results(terms.book)
    if not tests:
        return
    terms = Terms(positions, LdaWarcp(positions.awards, annual_only=True))  # M18 9.1.7
    for name, results in sorted(tests.items()):
        if name in units.aggregates or _counts_alone(positions, name, tests):
            members = units.members(name)
            changes = [entry.event.first_day for entry in results] + terms.lda_warcp.changes
            changes += [day for member in members for day in positions.of(member).starts]
            for run in split(window, changes):
                yield from _lines(terms, name, members, results, run)


def _counts_alone(positions: Positions, name: str, tests: Mapping[str, list[Result]]) -> bool:
    book = positions.book
    if book.resource(name).aggregate in tests:
        text = (
            "each of these resources is in its aggregate's der test, so its own is ignored; "
            "void whichever capability_tested is wrong"
        )
        book.doubt(text, book.period, owners(positions, name), names=[name])
        return False
    return bool(by_resource(positions, tests[name]))


def _lines(
    terms: Terms, name: str, members: Sequence[str], results: Sequence[Result], run: Period
) -> Iterator[Run]:
    if (result_mw := result_on(terms.book, results, run.start, DER)) is None:
        return
    states = {member: terms.positions.of(member).on(run.start) for member in members}
    covered: dict[str, list[tuple[str, Fraction]]] = defaultdict(list)
    icap = []
    for member, state in states.items():
        if state.factor is not None:
            for party, cover in cover_by_party(member, state).items():
                covered[party].append((member, cover.mw))
                icap.append(cover.mw / state.factor)
    icap_mw = named("ICAP commitment", total(icap), "M18 4.11.4", name)
    tested_mw = result_mw * ledger_share(name, states.values())
    if tested_mw >= icap_mw:
        return
    failed = named("failed fraction", (icap_mw - tested_mw) / icap_mw, "M18 9.1.7; ours", name)
    for party, own in sorted(covered.items()):
        parts = [(failed * mw, terms.rpm_rate(member, party, run)) for member, mw in own]
        if (priced := if_priced(parts)) is not None:
            yield run, summed(Line(party, resource=name), ITEM, priced)
