"""The rating, operational, demand and DER tests of a synthetic market."""

from tests.properties.markets.supply import GENERATORS, KINDS, MEMBERS
from tests.reference.facts import where


def add_tests(draft):
    for resource in draft.sample(GENERATORS, 4):
        _add_rating_tests(draft, resource)
    # Before 2025/26 a failure has no charge.
    for resource in draft.choices(GENERATORS, k=5 if draft.first_year >= 2025 else 1):
        share = draft.choice([None, None, "0", draft.number(0, 1), draft.number(0, 0.2)])
        draft.add("operational_test_failed", resource=resource, share=share, **draft.span())
    demand = [resource for resource, kind in KINDS.items() if kind == "demand"]
    for resource in draft.choices(demand, k=6):
        draft.add_yearly(
            "demand_tested",
            resource=resource,
            nominated_mw=draft.number_or_zero(30, 120),
            actual_mw=draft.number(-5, 70),
            untested_mw=draft.maybe(draft.number(0, 60)),
        )
    if draft.first_year >= 2028:
        _add_der_tests(draft)


def _add_rating_tests(draft, resource):
    tests = draft.choice([["summer", "winter"], ["annual"], ["annual", "winter"], ["summer"]])
    retests = draft.choices(["summer", "winter", "annual"], k=draft.randint(0, 2))
    dated = [(test, draft.maybe(str(draft.choice(draft.turning_days)), 0.8)) for test in retests]
    for test, start in [(test, None) for test in tests] + dated:
        draft.add_yearly(
            "capability_tested",
            resource=resource,
            test=test,
            icap_mw=draft.number_or_zero(10, 110),
            start=start,
            winter_rating_mw=draft.maybe(draft.number(50, 110), 0.6 * (test == "winter")),
        )


def _add_der_tests(draft):
    names = draft.sample(["ST", "DR2", "G2", "G3", *MEMBERS], 3)
    if where(draft.of_type("resource_registered"), aggregate="AGG"):
        names.append("AGG")
    for name in names:
        for start in draft.sample([None, *map(str, draft.turning_days[:2])], 2):
            icap_mw = draft.number(10, 200 if name == "AGG" else 80)
            draft.add_yearly(
                "capability_tested", resource=name, test="der", icap_mw=icap_mw, start=start
            )
