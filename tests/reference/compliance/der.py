"""The test of a DER aggregation."""

from tests.reference.compliance.results import der_tests, results_by
from tests.reference.lines import Line
from tests.reference.money import number
from tests.reference.supply.factors import factor_on


def der_charges(terms, day):
    year = terms.year
    for name, members in der_tests(year).items():
        results = results_by(year, name, "der", day)
        cover = [
            (member, party, mw)
            for member in members
            for (party, _), mw in terms.cover(member, day).items()
        ]
        committed_mw = sum(mw / factor_on(year, member, day) for member, _, mw in cover)
        if not (results and committed_mw):
            continue
        tested_mw = number(results[0], "icap_mw") * terms.ledgers_share(members, day)
        failed = max(0, 1 - tested_mw / committed_mw)
        for member, party, mw in cover:
            rate = terms.rpm_rate(member, party, day, annual_only=True)
            yield Line(party, "der_test_charge", name), -failed * mw * rate
