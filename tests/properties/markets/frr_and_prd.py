"""The FRR plans and price responsive demand of a synthetic market."""

from tests.properties.markets.draft import ZONES
from tests.properties.markets.trades import transfer

PLANNERS = ("S1", "S2", "S3")


def add_frr(draft):
    for party in draft.sample(PLANNERS, 2):
        zones = draft.sample(list(ZONES), draft.randint(1, 3))
        for zone in zones:
            _add_plan(draft, party, zone, draft.choice([draft.whole_year(), draft.span()]))
        _add_plan(draft, party, zones[0], draft.span())
        for zone in draft.sample(zones, draft.randint(0, min(2, len(zones)))):
            draft.add_yearly("frr_insufficiency_set", party=party, zone=zone, mw=draft.number(0, 9))


def _add_plan(draft, party, zone, span):
    ucap_mw = draft.choice(["25", draft.number_or_zero(20, 60), draft.number(20, 60)])
    draft.add(
        "frr_obligation_set",
        party=party,
        zone=zone,
        ucap_mw=ucap_mw,
        internal_mw="0" if ucap_mw == "0" else draft.maybe(draft.number(0, 20), 0.6),
        assessment=draft.choice([None, None, "physical", "financial"]),
        **span,
    )


def add_prd(draft):
    if draft.first_year < 2022:
        return
    plans = draft.of_type("frr_obligation_set")
    for _ in range(5):
        party, zone = draft.choice(["P1", "P1", plans[0]["party"]]), draft.choice(list(ZONES))
        _commit(draft, party, zone, auction=draft.choice(["BRA", "BRA", "IA3"]))
    for plan in draft.sample(plans, 3):
        _commit(draft, plan["party"], plan["zone"], frr=True)
    for zone in draft.sample(list(ZONES), 3):
        stage = draft.choice([None, "preliminary"])
        draft.add_yearly("zonal_price_posted", zone=zone, ia3_share=draft.number(0, 1), stage=stage)
    for provider in providers(draft):
        for span in draft.sample(
            [draft.whole_year(), draft.span_in_year(), draft.span_in_year()], 2
        ):
            draft.add("prd_registered", mw=draft.number_or_zero(0, 25), **provider, **span)
        for _ in range(draft.choice([0, 1, 1, 2])):
            draft.add_yearly(
                "prd_tested",
                day=str(draft.choice(draft.turning_days)),
                nominated_mw=draft.number_or_zero(5, 25),
                actual_mw=draft.number(-1, 12),
                untested_mw=draft.maybe(draft.number(0, 10)),
                **provider,
            )


def _commit(draft, party, zone, **source):
    draft.add_yearly("prd_committed", party=party, zone=zone, mw=draft.number(6, 20), **source)
    if draft.chance(0.3):
        buyer = draft.choice([each for each in ("P1", "P2", "S2") if each != party])
        transfer(draft, "prd", party, draft.span_in_year(), buyer, zone=zone, **source)


def providers(draft):
    """The fields that name each party's RPM or FRR PRD in a zone."""
    rows = draft.of_type("prd_committed", "bilateral_transfer")
    keys = {
        (row.get("party") or row["buyer"], row["zone"], "frr" in row)
        for row in rows
        if row.get("kind", "prd") == "prd"
    }
    return [{"party": party, "zone": zone, "frr": frr or None} for party, zone, frr in sorted(keys)]
