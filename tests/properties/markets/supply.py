"""The supply side of a synthetic market. Trades are small, so no holding goes below zero."""

from tests.properties.markets.draft import LDAS, PARENTS
from tests.reference.facts import where
from tests.reference.year import year_name

SELLERS = ("S1", "S2", "S3")
KINDS = {
    "G1": "generation",
    "G2": "generation",
    "G3": "generation",
    "ST": "storage",
    "DR": "demand",
    "EE": "efficiency",
    "IM": "import",
    "QT": "qtu",
    "EO": "energy_only",
    "A1": "generation",
    "A2": "generation",
}
TRADED = ("G1", "G2", "G3", "ST", "DR", "EE")


def add_fleet(draft):
    aggregate = {"lda": draft.choice(LDAS), "party": "S2", "aggregate": draft.maybe("AGG", 0.8)}
    for resource, kind in KINDS.items():
        lda = draft.choice(LDAS[1:] if kind == "qtu" else LDAS)
        fields = {"lda": "RTO" if kind == "import" else lda, "party": draft.choice(SELLERS)}
        fields |= aggregate if resource in ("A1", "A2") else {}
        in_service = draft.maybe(str(draft.choice(draft.turning_days)))
        draft.add(
            "resource_registered", resource=resource, kind=kind, in_service=in_service, **fields
        )
        if kind == "energy_only":
            continue
        joint = resource in ("G1", "ST") and draft.chance(0.6)
        for party in [fields["party"], "S4"] if joint else [fields["party"]]:
            _add_rating(draft, resource, party, draft.whole_year(), draft.number(60, 130))
            _add_awards(draft, resource, party)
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


def _add_rating(draft, resource, party, span, icap_mw):
    factor = draft.choice(
        [{}, {"ucap_factor": draft.number(0.6, 1.1)}, {"eford": draft.number(0, 0.3)}]
    )
    draft.add(
        "capacity_rated",
        resource=resource,
        party=party,
        icap_mw=icap_mw,
        frr_mw=draft.maybe(draft.number(0, 5), 0.2),
        unoffered_mw=draft.maybe(draft.number(6, 10), 0.3),
        **span,
        **(factor if KINDS[resource] != "qtu" else {}),
    )


def _products(draft, resource):
    if KINDS[resource] == "qtu":
        return ["cp"]
    if draft.first_year in (2016, 2017):
        return ["cp", "annual", "limited" if resource == "DR" else "extended_summer"]
    if draft.first_year in (2018, 2019):
        return ["cp", "base_dr" if resource in ("DR", "EE") else "base"]
    return ["cp"]


def _add_awards(draft, resource, party):
    if resource == "G3" and draft.chance(0.5):
        return  # a resource with no WARCP
    is_qtu = KINDS[resource] == "qtu"
    season = "annual"
    if draft.first_year >= 2020 and resource in ("DR", "A1", "A2", "G2"):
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
            make_whole_amount=None if is_qtu else draft.maybe(draft.number(0, 300), 0.15),
            product="cp" if auction == "CPT" else draft.choice(_products(draft, resource)),
            season=draft.choice([season, season, "annual"]),
        )


def add_trades(draft):
    sold = draft.of_type("auction_cleared") + where(draft.of_type("ia_cleared"), side="sell")
    displaced = {row["resource"] for row in where(sold, auction="CPT")}
    awards = [
        row
        for row in sold
        if row["resource"] in TRADED
        and (row["resource"] not in displaced or row.get("auction") in ("CPT", "IA2"))
    ]
    bids = where(draft.of_type("ia_cleared"), side="buy")
    for _ in range(draft.randint(4, 9)):
        trade = draft.choice([_move_icap, _sell_award, _sell_award, _replace, _replace])
        trade(draft, draft.choice(awards))
    for bid in bids:
        if draft.chance(0.4):
            fields = {"lda": bid["lda"], "auction": bid["auction"]}
            _transfer(draft, "buy_bid", bid["party"], draft.span_in_year(), **fields)
        own = where(awards, party=bid["party"], season="annual")
        if own and draft.chance(0.7):
            source = {"with_buy_bid": bid["auction"], "with_lda": bid["lda"]}
            _replacement(draft, draft.choice(own), draft.span_in_year(), **source)


def _transfer(draft, kind, seller, span, buyer=None, **fields):
    buyer = buyer or draft.choice([party for party in (*SELLERS, "S4") if party != seller])
    fields = {"mw": draft.number(1, 5)} | fields | span
    return draft.add("bilateral_transfer", kind=kind, seller=seller, buyer=buyer, **fields)


def _replacement(draft, award, span, **source):
    draft.add(
        "replacement",
        resource=award["resource"],
        party=award["party"],
        mw=draft.number(1, 5),
        product=draft.maybe(award["product"]),
        **span,
        **source,
    )


def _move_icap(draft, award):
    resource, party, span = award["resource"], award["party"], draft.span_in_year()
    rating = where(draft.of_type("capacity_rated"), resource=resource, party=party)[0]
    kind = "unoffered" if "unoffered_mw" in rating and draft.chance(0.7) else "available"
    _transfer(draft, kind, party, span, resource=resource, mw=draft.number(1, 3))


def _sell_award(draft, award):
    span = draft.choice([draft.whole_year(), _span_in_season(draft, award)])
    fields = {name: award[name] for name in ("resource", "product", "season")}
    fields["auction"] = award.get("auction", "BRA")
    rivals = where(draft.of_type(award["type"]), resource=award["resource"])
    if len(rivals) == 1 and fields["auction"] != "BRA" and draft.chance(0.7):
        del fields["product"], fields["season"]
    kind = draft.choice(["cleared", "auction_specific"])
    sale = _transfer(draft, kind, award["party"], span, **fields)
    if kind == "cleared" and draft.chance(0.3):
        _transfer(draft, kind, sale["buyer"], span, mw=draft.number(0.1, 1), **fields)


def _replace(draft, award):
    span = _span_in_season(draft, award)
    # Always onto an earlier resource, so that chains never run in a circle.
    other = draft.choice(TRADED[: TRADED.index(award["resource"])] or ["IM"])
    owner = where(draft.of_type("resource_registered"), resource=other)[0]["party"]
    if owner == award["party"] or draft.chance(0.3):
        _replacement(draft, award, span, with_resource=other)
    else:
        _transfer(draft, "locational_ucap", owner, span, award["party"], resource=other, mw="5")
        _replacement(draft, award, span, with_locational_ucap=other)


def _span_in_season(draft, award):
    year = draft.first_year
    return {
        "annual": draft.span_in_year(),
        "summer": {"start": f"{year}-06-01", "end": f"{year}-10-31"},
        "winter": {"start": f"{year}-11-01", "end": f"{year + 1}-04-30"},
    }[award["season"]]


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
    for rating in draft.sample(draft.of_type("capacity_rated"), 4):
        holder, span = (rating["resource"], rating["party"]), draft.span()
        if draft.chance(0.7):
            _add_rating(draft, *holder, span, draft.number(35, 70))
        else:
            mw = draft.choice(["0", draft.number(1, 30)])
            draft.add("deficiency", resource=holder[0], party=holder[1], mw=mw, **span)
