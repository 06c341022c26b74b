"""The supply side of a synthetic market."""

from tests.properties.markets.draft import LDAS, PARENTS, ZONES
from tests.reference.year import year_name

SELLERS = ("S1", "S2", "S3")
KINDS = {
    "G1": "generation",
    "G2": "generation",
    "G3": "generation",
    "ST": "storage",
    "DR": "demand",
    "DR2": "demand",
    "DR3": "demand",
    "EE": "efficiency",
    "IM": "import",
    "QT": "qtu",
    "EO": "energy_only",
    "A1": "generation",
    "A2": "generation",
    "A3": "demand",
}
TRADED = ("G1", "G2", "G3", "ST", "DR", "EE")
GENERATORS = [name for name, kind in KINDS.items() if kind in ("generation", "storage")]
MEMBERS = ("A1", "A2", "A3")


def add_fleet(draft):
    aggregate = draft.maybe("AGG", 0.8)
    holds_awards = aggregate and draft.chance(0.3)
    if holds_awards:
        _add_aggregate(draft, aggregate)
    for resource, kind in KINDS.items():
        party = _register(draft, resource, aggregate if resource in MEMBERS else None)
        if kind == "energy_only" and draft.chance(0.6):
            continue
        joint = resource in ("G1", "ST", "DR", "DR3") and draft.chance(0.6)
        for owner in [party, "S4"] if joint else [party]:
            imported = draft.imported if resource in ("G2", "G3", "ST") else None
            icap_mw = draft.number(60, 130)
            is_part_year = resource in ("DR3", *MEMBERS) and draft.chance(0.25)
            span = draft.span() if is_part_year else draft.whole_year()
            _add_rating(draft, resource, owner, span, icap_mw, imported)
            if not (holds_awards and resource in MEMBERS):
                _add_awards(draft, resource, owner)
    for _ in range(draft.randint(1, 4)):
        draft.add_yearly(
            "ia_cleared",
            auction=draft.choice(["IA1", "IA2"]),
            side="buy",
            party=draft.choice(SELLERS),
            lda=draft.choice(LDAS),
            mw=draft.number(20, 40),
            price=draft.maybe(draft.number(5, 200), 0.2),
            bid_price=draft.number(5, 400),
            product=draft.maybe("base", 0.3 if draft.first_year in (2018, 2019) else 0),
        )


def _add_aggregate(draft, name):
    """It holds the award in its members' place."""
    holder = {"resource": name, "party": "S2"}
    draft.add("resource_registered", kind="generation", lda="RTO", **holder)
    draft.add("capacity_rated", icap_mw=draft.number(140, 220), **holder, **draft.whole_year())
    draft.add_yearly("auction_cleared", mw=draft.number(100, 180), **holder)


def _register(draft, resource, aggregate):
    """Returns its party. Most demand has the same one, so that it is netted."""
    kind = KINDS[resource]
    is_portfolio = resource in MEMBERS or (kind == "demand" and draft.chance(0.8))
    party = "S2" if is_portfolio else draft.choice(SELLERS)
    lda = draft.choice(LDAS[1:] if kind == "qtu" else LDAS)
    zones = [zone for zone, its_lda in ZONES.items() if its_lda in (lda, PARENTS[lda])]
    draft.add(
        "resource_registered",
        resource=resource,
        kind=kind,
        lda=lda,
        party=party,
        zone=draft.maybe(draft.choice(zones), 0.7),
        in_service=draft.maybe(str(draft.choice(draft.turning_days))),
        aggregate=aggregate,
        must_run=draft.maybe(draft.chance(0.8), 0.3 if resource in ("G1", "G3") else 0),
    )
    return party


def _add_rating(draft, resource, party, span, icap_mw, imported=None):
    kind = KINDS.get(resource, "generation")
    factor = draft.choice(
        [{}, {"ucap_factor": draft.number(0.6, 1.1)}, {"eford": draft.number(0, 0.3)}]
    )
    draft.add(
        "capacity_rated",
        resource=resource,
        party=party,
        icap_mw=icap_mw,
        unit_icap_mw=draft.maybe(
            draft.number(130, 300), 0.25 if resource in (*TRADED, "A1") else 0
        ),
        imported=imported,
        frr_mw=draft.maybe(draft.number(0, 25), 0 if kind == "qtu" else 0.35),
        unoffered_mw=draft.maybe(draft.number(6, 10), 0.3),
        **span,
        **(factor if kind != "qtu" else {}),
    )


def _products(draft, resource):
    if KINDS[resource] == "qtu":
        return ["cp"]
    if draft.first_year in (2016, 2017):
        return ["cp", "annual", "limited" if KINDS[resource] == "demand" else "extended_summer"]
    if draft.first_year in (2018, 2019):
        return ["cp", "base_dr" if KINDS[resource] in ("demand", "efficiency") else "base"]
    return ["cp", "cp", "annual"]


def _add_awards(draft, resource, party):
    if resource in ("G3", "IM", "EO") and draft.chance(0.5):
        return  # a resource with no WARCP, and perhaps no commitment
    is_qtu = KINDS[resource] == "qtu"
    season = "annual"
    if draft.first_year >= 2020 and resource in ("DR", "DR3", "A1", "A2", "G2"):
        season = draft.choice(["annual", "summer", "winter"])
    auctions = ["BRA", *draft.choices(["BRA", "IA1", "IA2"], k=draft.randint(0, 2))]
    if draft.first_year in (2016, 2017) and not is_qtu and draft.chance(0.5):
        auctions.append("CPT")
    for auction in auctions:
        source = {"type": "ia_cleared", "auction": auction, "side": "sell"}
        draft.add_yearly(
            **({"type": "auction_cleared"} if auction == "BRA" else source),
            resource=resource,
            party=party,
            mw=draft.number(25, 50),
            price=None if is_qtu else draft.maybe(draft.number(1, 200), 0.2),
            make_whole_mw=None if is_qtu else draft.maybe(draft.number(0, 8), 0.25),
            make_whole_amount=None if is_qtu else draft.maybe(draft.number(0, 300), 0.25),
            product="cp" if auction == "CPT" else draft.choice(_products(draft, resource)),
            season=draft.choice([season, season, "annual"]),
        )


def add_backstop(draft):
    ratings = [row for row in draft.of_type("capacity_rated") if row["resource"] in TRADED]
    for rating in draft.choices(ratings, k=draft.randint(1, 3)):
        holder = {"resource": rating["resource"], "party": rating["party"]}
        mw, price = draft.number(10, 70), draft.number(20, 400)
        draft.add_yearly("rbp_cleared", mw=mw, price=price, **holder)
        if draft.chance(0.3):
            draft.add("shortfall", mw=draft.number(0, 9), **holder, **draft.span())
        if draft.chance(0.3) and draft.first_year > 2020:
            earlier = year_name(draft.first_year - draft.randint(2, 3))
            draft.add("year_opened", delivery_year=earlier, scope="participant")
            for lda, parent in PARENTS.items():
                draft.add("lda_defined", delivery_year=earlier, lda=lda, parent=parent)
            draft.add("rbp_cleared", delivery_year=earlier, mw=mw, price=price, **holder)


def add_derates(draft):
    for rating in draft.sample(draft.of_type("capacity_rated"), 2):
        # An outage, which may leave less ICAP than its FRR MW.
        _add_rating(draft, rating["resource"], rating["party"], draft.span(), draft.number(0, 20))
    for rating in draft.sample(draft.of_type("capacity_rated"), 6):
        holder, span = (rating["resource"], rating["party"]), draft.span()
        if draft.chance(0.7):
            _add_rating(draft, *holder, span, draft.number(35, 70))
        else:
            mw = draft.choice(["0", draft.number(1, 30)])
            draft.add("deficiency", resource=holder[0], party=holder[1], mw=mw, **span)
