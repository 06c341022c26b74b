"""Small seeded synthetic markets with awkward numbers. Between them they use every rule."""

from dataclasses import dataclass
from datetime import date, timedelta

from tests.properties.markets import compliance, frr_and_prd, load, rights, storms, supply, trades
from tests.properties.markets.draft import LDAS, PARENTS, ZONES, Draft, without_blanks
from tests.reference.facts import where
from tests.reference.year import year_name


@dataclass
class Market:
    rows: list
    first_year: int
    year: str
    telling_days: list  # on and around the days when something changes
    storm_days: list
    settled_seq: int  # every row up to here is needed for the year to settle
    traded_seq: int  # later rows are corrections, which may leave a holding below zero

    @property
    def batches(self):
        return self.rows[: self.traded_seq], self.rows[self.traded_seq :]


def random_market(seed, scope=None, posted=None):
    """`posted` says whether PJM's zonal prices, ratios and rates are in the log."""
    draft = Draft(seed)
    scope = scope or draft.choice(["market", "market", "participant"])
    if posted is None:
        posted = scope == "participant" or draft.chance(0.3)
    draft.imported = draft.maybe(True, 0.35 if scope == "market" else 0)
    _open_year(draft, scope)
    _post_prices(draft)
    load.add_zones(draft)
    supply.add_fleet(draft)
    settled_seq = len(draft.rows)
    load.add_load(draft)
    trades.add_trades(draft)
    supply.add_backstop(draft)
    compliance.add_tests(draft)
    frr_and_prd.add_frr(draft)
    frr_and_prd.add_prd(draft)
    rights.add_rights(draft)
    rights.add_exports(draft)
    storm_days = storms.add_storms(draft, posted)
    if scope == "participant":
        load.add_preliminary_prices(draft)
    if posted:
        load.add_posted_figures(draft)
        load.add_posted_credits(draft)
    traded_seq = len(draft.rows)
    supply.add_derates(draft)
    _correct(draft)
    days = {draft.days[0], draft.days[-1], *storm_days}
    days |= {date(draft.first_year, 11, 1), date(draft.first_year, 12, 1)}
    days |= {day + timedelta(days=n) for day in draft.turning_days for n in (0, 1)}
    telling_days = sorted(days.intersection(draft.days))
    storm_days = sorted(storm_days.intersection(draft.days))
    return Market(
        draft.rows, draft.first_year, draft.year, telling_days, storm_days, settled_seq, traded_seq
    )


def _open_year(draft, scope):
    rules = {
        "ia_adjustment": draft.choice([None, "conditional", "replaced_resource"]),
        "deficiency_floor": draft.maybe(draft.choice(["0", "35.5"]), 0.3),
        "rbp_shortfall": draft.maybe("until_operation"),
        "performance_places": draft.maybe(draft.choice([0, 1, 6]), 0.3),
        "monthly_stop_loss": draft.maybe(draft.choice(["0.5", "0.02"]), 0.3),
        "billing_lag_months": draft.maybe(draft.randint(0, 6), 0.3),
        "billing_instalments": draft.maybe(draft.choice([1, 2, 9, 14]), 0.4),
        "performance_charge_scale": draft.maybe(draft.choice(["0.683", "0.5", "0.33333"]), 0.4),
        "accreditation_deficiency": draft.choice([None, "full", "price_only", "price_only"]),
    }
    fpr = draft.number(0.9, 1.2)
    draft.add_yearly(
        "year_opened",
        scope=scope,
        fpr=fpr,
        rules=without_blanks(rules) or None,
        imported=draft.imported,
    )
    for lda, parent in PARENTS.items():
        figures = {
            name: draft.maybe(draft.number(200, 400), 0.5 if parent else for_the_rto)
            for name, for_the_rto in {"net_cone": 1, "cone": 0.8, "vrr_point_1": 0.8}.items()
        }
        draft.add_yearly("lda_defined", lda=lda, parent=parent, **figures)


def _post_prices(draft):
    no_adder = draft.maybe(draft.choice(LDAS[1:]))
    for auction in ("BRA", "IA1", "IA2", "CPT"):
        # A low BRA price brings the stop-loss within reach of a short storm.
        floor = draft.choice([2, 10, 60, 150])
        for depth, lda in enumerate(PARENTS):
            if lda == "RTO" or (lda != no_adder and draft.chance(0.8)):
                price = draft.number(floor * (1 + depth / 2), floor * (2 + depth / 2))
                draft.add_yearly("price_posted", auction=auction, lda=lda, price=price)
        if draft.first_year in (2018, 2019) and draft.chance(0.5):
            lda, price = draft.choice(["RTO", "EAST"]), draft.number(1, floor + 2)
            draft.add_yearly("price_posted", auction=auction, lda=lda, price=price, product="base")


def _correct(draft):
    """Later facts, corrections and voids."""
    lda = draft.choice(LDAS)
    draft.add_yearly("lda_defined", lda=lda, net_cone=draft.number(200, 400))
    draft.add_yearly("price_posted", auction="BRA", lda=lda, price=draft.number(5, 300))
    _register_again(draft)
    kinds = ("ictr_granted", "credit_posted", "rbp_cleared", "deficiency", "shortfall")
    kinds += ("prd_committed", "prd_registered", "export_reserved", "frr_insufficiency_set")
    rows = (
        draft.of_type(*kinds, "rbp_target_set")
        + draft.of_type("obligation_set")[len(load.ACCOUNTS) :]
    )
    voided, *corrected = draft.sample(draft.of_type("capacity_rated"), 4)
    if draft.chance(0.4):
        draft.add("event_voided", supersedes=voided["id"])
    for rating in corrected:
        if "ucap_factor" in rating:
            draft.correct(rating, ucap_factor=draft.number(0.5, 0.9))
    for test in draft.sample(draft.of_type("capability_tested", "operational_test_failed"), 2):
        if "icap_mw" in test and draft.chance(0.5):
            draft.correct(test, icap_mw=draft.number(10, 110))
        else:
            draft.add("event_voided", supersedes=test["id"])
    for sale in where(draft.of_type("bilateral_transfer"), kind="cleared")[:1]:
        draft.correct(sale, note="Posted again after the factor changed")
    for row in [*draft.sample(rows, 3), draft.choice(draft.of_type("auction_cleared"))]:
        for _ in range(draft.randint(0, 2)):
            field = next(f for f in ("mw", "amount", "ucap_mw", "peak_load_mw") if f in row)
            row = draft.correct(row, **{field: draft.number(1, draft.choice([3, 40]))})
        if draft.chance(0.4):
            draft.add("event_voided", supersedes=row["id"])


def _register_again(draft):
    """A resource moves to another LDA, in every year, from this one on or from the next."""
    first = where(draft.of_type("resource_registered"), resource=draft.choice(["G2", "EO"]))[0]
    year = draft.choice([None, draft.year, year_name(draft.first_year + 1)])
    if year not in (None, draft.year):
        draft.add("year_opened", delivery_year=year, scope="participant")
        for lda, parent in PARENTS.items():
            draft.add("lda_defined", delivery_year=year, lda=lda, parent=parent)
        for zone, lda in ZONES.items():
            draft.add("zone_defined", delivery_year=year, zone=zone, lda=lda)
    kept = {name: first[name] for name in ("resource", "kind", "party")}
    draft.add("resource_registered", lda=draft.choice(LDAS), delivery_year=year, **kept)
