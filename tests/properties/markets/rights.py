"""The transfer rights and exports of a synthetic market."""

from tests.properties.markets.draft import LDAS, ZONES
from tests.properties.markets.load import ACCOUNTS
from tests.properties.markets.trades import transfer


def add_rights(draft):
    for _ in range(draft.randint(1, 3)):
        holder = {"lda": draft.choice(LDAS[1:]), "party": draft.choice(["T1", "T2"])}
        span = draft.span_in_year()
        grants = [
            _grant(draft, holder, days)
            for days in draft.sample([{}, span, {"end": span["end"]}], 2)
        ]
        if draft.chance(0.7):
            # Up to all that it holds, so that grandfathered MW are sold too.
            mw = draft.number(4, sum(float(grant["mw"]) for grant in grants) - 1)
            transfer(draft, "ictr", holder["party"], span, "T3", lda=holder["lda"], mw=mw)
            if draft.chance(0.5):
                transfer(draft, "ictr", "T3", span, "T1", lda=holder["lda"], mw=draft.number(1, 4))
    for party, zone in draft.choices(ACCOUNTS, k=4):
        buyer = draft.choice([each for each in ("L1", "L2", "T1") if each != party])
        transfer(draft, "ctr", party, draft.span(), buyer, zone=zone, mw=draft.number(1, 60))


def _grant(draft, holder, days):
    fields = {"mw": draft.number(4, 70), "grandfathered": draft.maybe(True, 0.35)}
    return draft.add_yearly("ictr_granted", **holder, **fields, **days)


def add_exports(draft):
    for _ in range(5):
        zone, source_zone = draft.sample(list(ZONES), 2)
        draft.add(
            "export_reserved",
            party=draft.choice(["X1", "X1", "L1"]),
            zone=zone,
            source_zone=source_zone,
            mw=draft.number_or_zero(20, 90),
            cetl_share=draft.maybe(draft.number(0, 1), 0.8),
            allocated_mw=draft.maybe(draft.number(0, 20), 0.5),
            **draft.span(),
        )
