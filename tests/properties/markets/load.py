"""The load side of a synthetic market."""

from tests.properties.markets.draft import LDAS, ZONES
from tests.reference.facts import where
from tests.reference.pots import TO_LOAD, TO_SELLERS

LOADS = ("L1", "L2", "S1")
ACCOUNTS = (
    ("L1", "Z-REST"),
    ("L1", "Z-BAY"),
    ("L2", "Z-BAY"),
    ("L2", "Z-EAST"),
    ("S1", "Z-EAST"),
    ("L2", "Z-REST"),
)


def add_zones(draft):
    for zone, lda in ZONES.items():
        draft.add_yearly(
            "zone_defined",
            zone=zone,
            lda=lda,
            sub_lda="BAY-S" if lda == "BAY" else None,
            peak_forecast_mw=draft.number(200, 400),
            summer_peak_mw=draft.number(200, 400),
            load_adjustment_mw=draft.maybe(draft.number(0, 25), 0.6 * (draft.first_year >= 2026)),
        )


def add_load(draft):
    complete = draft.sample(list(ZONES), draft.choice([1, 2, 3]))
    for party, zone in ACCOUNTS:
        if zone in complete:
            _add_half_of_the_peak(draft, party, zone)
        else:
            _add_obligation(draft, party, zone, draft.whole_year(), draft.imported)
    for zone in draft.choices(list(ZONES), k=draft.randint(0, 2)):
        draft.add(
            "daily_scaling_posted", zone=zone, factor=draft.number(0.85, 1.15), **draft.span()
        )
    for _ in range(4):
        _add_obligation(draft, draft.choice(LOADS), draft.choice(list(ZONES)), draft.span())
    for _ in range(draft.randint(0, 2)):
        label = draft.choice(["ILR", "PRD"])
        draft.add_yearly("credit_posted", party="L2", label=label, amount=draft.number(1, 900))
    for party, zone in draft.sample(ACCOUNTS, 3):
        mw = draft.choice(["10", draft.number(1, 40)])
        draft.add_yearly("rbp_target_set", party=party, zone=zone, mw=mw)


def _add_half_of_the_peak(draft, party, zone):
    """Roughly, so that the zone's daily factor is mostly, but not always, inside its band."""
    peak_mw = float(where(draft.of_type("zone_defined"), zone=zone)[0]["summer_peak_mw"])
    mw = draft.number(peak_mw * 0.43, peak_mw * 0.59)
    draft.add("obligation_set", party=party, zone=zone, peak_load_mw=mw, **draft.whole_year())


def _add_obligation(draft, party, zone, span, imported=None):
    measure = "ucap_mw" if imported else draft.choice(["ucap_mw", "peak_load_mw"])
    fields = {measure: draft.number(20, 300), "imported": imported} | span
    draft.add("obligation_set", party=party, zone=zone, **fields)


def add_preliminary_prices(draft):
    """A participant mostly has what its PRD and exports need."""
    for zone in draft.sample(list(ZONES), 3):
        figures = {"price": draft.number(20, 300), "scaling_factor": draft.number(0.9, 1.2)}
        draft.add_yearly("zonal_price_posted", zone=zone, stage="preliminary", **figures)


def add_posted_figures(draft):
    for _ in range(draft.randint(2, 7)):
        draft.add_yearly(
            "zonal_price_posted",
            zone=draft.choice(list(ZONES)),
            price=draft.number(20, 300),
            ctr_rate=draft.maybe(draft.number(-3, 20)),
            scaling_factor=draft.maybe(draft.number(0.9, 1.2), 0.7),
            ctr_settlement_rate=draft.maybe(draft.number(-10, 60)),
            stage=draft.choice([None, "preliminary", "adjusted", "final"]),
        )
    if draft.chance(0.5):
        draft.add_yearly("ctr_posted", lda=draft.choice(LDAS[1:4]), mw=draft.number(-20, 90))
    for _ in range(draft.randint(4, 12)):
        zone = draft.maybe(draft.choice(list(ZONES)))
        subject = draft.choice(
            [
                {"item": "deficiency_credit", "zone": zone},
                {"item": "cfd_charge", "zone": zone},
                {"item": "shortfall_credit", "zone": zone},
                {"item": "make_whole_charge", "auction": draft.choice(["IA1", "IA2"])},
                {"item": "deficiency_charge", "lda": draft.choice(LDAS)},
                {"item": "ictr_credit", "lda": draft.choice(LDAS[1:])},
            ]
        )
        rate = draft.number(-40 if subject["item"] == "cfd_charge" else 0, 90)
        draft.add("rate_posted", rate=rate, **subject, **draft.span())


def add_posted_credits(draft):
    """The rates of the credits that most days do not have."""
    for pool in (*TO_LOAD[1:], "frr_insufficiency", "export_load", *TO_SELLERS):
        for _ in range(draft.randint(0, 2)):
            zone = draft.maybe(draft.choice(list(ZONES)), 1 if pool == "export_load" else 0.5)
            fields = {"zone": zone, "rate": draft.number(0, 9)}
            if pool in TO_SELLERS:
                fields = {"rate": draft.number(0, 0.1)}
            draft.add("rate_posted", item=f"{pool}_credit", **fields, **draft.span())
