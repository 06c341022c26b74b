"""The trades of a synthetic market. They are small, so no holding goes below zero."""

from tests.properties.markets.draft import LDAS
from tests.properties.markets.supply import SELLERS, TRADED
from tests.reference.facts import where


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
    for award in draft.sample(awards, draft.randint(0, 2)):
        span = _span_in_season(draft, award)
        _replacement(draft, award, span, with_excess_credit=draft.choice(LDAS))
    for bid in bids:
        if draft.chance(0.4):
            fields = {"lda": bid["lda"], "auction": bid["auction"]}
            transfer(draft, "buy_bid", bid["party"], draft.span_in_year(), **fields)
        own = where(awards, party=bid["party"], season="annual")
        if own and draft.chance(0.7):
            source = {"with_buy_bid": bid["auction"], "with_lda": bid["lda"]}
            _replacement(draft, draft.choice(own), draft.span_in_year(), **source)


def transfer(draft, kind, seller, span, buyer=None, **fields):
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
    transfer(draft, kind, party, span, resource=resource, mw=draft.number(1, 3))


def _sell_award(draft, award):
    span = draft.choice([draft.whole_year(), _span_in_season(draft, award)])
    fields = {name: award[name] for name in ("resource", "product", "season")}
    fields["auction"] = award.get("auction", "BRA")
    rivals = where(draft.of_type(award["type"]), resource=award["resource"])
    if len(rivals) == 1 and fields["auction"] != "BRA" and draft.chance(0.7):
        del fields["product"], fields["season"]
    kind = draft.choice(["cleared", "auction_specific"])
    factor = draft.maybe(draft.number(0.6, 1.1), 0.5 if kind == "cleared" else 0)
    sale = transfer(draft, kind, award["party"], span, ucap_factor=factor, **fields)
    if kind == "cleared" and draft.chance(0.3):
        transfer(draft, kind, sale["buyer"], span, mw=draft.number(0.1, 1), **fields)


def _replace(draft, award):
    span = _span_in_season(draft, award)
    # Always onto an earlier resource, so that chains never run in a circle.
    other = draft.choice([*TRADED[: TRADED.index(award["resource"])], "IM", "EO", "DR2"])
    owner = where(draft.of_type("resource_registered"), resource=other)[0]["party"]
    if owner == award["party"] or draft.chance(0.3):
        _replacement(draft, award, span, with_resource=other)
    else:
        transfer(draft, "locational_ucap", owner, span, award["party"], resource=other, mw="5")
        _replacement(draft, award, span, with_locational_ucap=other)


def _span_in_season(draft, award):
    year = draft.first_year
    return {
        "annual": draft.span_in_year(),
        "summer": {"start": f"{year}-06-01", "end": f"{year}-10-31"},
        "winter": {"start": f"{year}-11-01", "end": f"{year + 1}-04-30"},
    }[award["season"]]
