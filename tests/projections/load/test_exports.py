"""COAST has 900 MW of load and clears 600. Its posted price is $60 above WEST's."""

from tests.projections.market import (
    DAY,
    WINTER_DAY,
    award,
    dollars,
    event,
    load,
    on,
    rating,
    resource,
    sale,
)


def unit(name, mw, zone, lda, kind="generation", **terms):
    return [
        *resource(name, "SELLER", kind, lda, zone=zone),
        *rating(name, "SELLER", mw),
        *award(name, "SELLER", mw, **terms),
    ]


def export(party="MAPLE", mw=100, source_zone="WEST", zone="COAST", **more):
    return event("export_reserved", party=party, zone=zone, source_zone=source_zone, mw=mw, **more)


def posted(zone, price):
    return event("zonal_price_posted", zone=zone, price=price)


def rate(zone, rate, **days):
    return event("rate_posted", item="export_load_credit", zone=zone, rate=rate, **days)


LOADS = load("ALDER", 600, "COAST"), load("BIRCH", 300, "COAST"), load("LARCH", 500)
MARKET = unit("W", 800, "WEST", "RTO"), unit("E", 600, "COAST", "EAST"), *LOADS
PRICES = posted("WEST", 100), posted("COAST", 160)


def money(market, day=DAY):
    items = "export_charge", "export_credit", "export_load_credit"
    return [market.paid(item, day) for item in items]


def test_derived_prices_set_the_spread_and_an_export_changes_none(market):
    before = list(market.open(*MARKET).prices(day=DAY))
    market.add(export(cetl_share="0.5", **on(DAY)))
    # The FZCPs are $100 and $150. Allocated: (100 + 900 - 600) x 0.5 x 100 / 1,000 = 20 MW.
    loads = dollars(ALDER="2666.67", BIRCH="1333.33")
    assert money(market) == [dollars(MAPLE=-5000), dollars(MAPLE=1000), loads]
    assert list(market.prices(day=DAY)) == before
    assert money(market, WINTER_DAY) == [{}, {}, {}]
    assert market.replay(year=str(market.year)).warnings == []


def test_each_reservation_is_worked_out_as_if_it_were_the_only_one(market):
    market.open(*MARKET, *PRICES, export(cetl_share="0.5"), export("OAK", 300, cetl_share=1))
    # OAK: (300 + 900 - 600) x 300 / 1,200 = 150 MW
    assert money(market) == [
        dollars(MAPLE=-6000, OAK=-18000),
        dollars(MAPLE=1200, OAK=9000),
        dollars(ALDER=9200, BIRCH=4600),
    ]


def test_two_sources_make_one_line_that_is_rounded_once(market):
    market.open(
        event("zone_defined", zone="HILLS", lda="RTO"),
        *MARKET,
        *(posted(*each) for each in [("WEST", 100), ("HILLS", 100), ("COAST", "100.04")]),
        *(export(mw="0.1", source_zone=zone, allocated_mw=0) for zone in ("WEST", "HILLS")),
    )
    assert money(market) == [dollars(MAPLE="-0.01"), {}, dollars(ALDER="0.01")]


def test_seasonal_mw_count_in_their_season_and_a_qtu_never(market):
    summer = unit("S", 100, "COAST", "EAST", season="summer", price=150)
    market.open(*MARKET, *PRICES, summer, unit("Q", 50, "COAST", "EAST", "qtu"))
    market.add(export(cetl_share="0.5"))
    assert market.paid("export_credit") == dollars(MAPLE=900)
    assert market.paid("export_credit", WINTER_DAY) == dollars(MAPLE=1200)


def test_a_zone_that_imports_nothing_gives_no_credit(market):
    market.open(*MARKET, *PRICES, unit("BIG", 500, "COAST", "EAST"), export(cetl_share=1))
    assert money(market) == [dollars(MAPLE=-6000), {}, dollars(ALDER=4000, BIRCH=2000)]


def test_an_export_through_a_cheaper_zone_is_free_and_needs_no_share(market):
    market.open(*MARKET, export(zone="WEST", source_zone="COAST"))
    assert money(market) == [{}, {}, {}]
    assert market.lines(day=DAY).warnings == []


def test_a_later_fact_keeps_the_fields_that_it_does_not_give(market):
    market.open(*MARKET, *PRICES, export(cetl_share="0.5", allocated_mw=30))
    market.add(export(mw=50, **on(DAY)), export(mw=0, **on(WINTER_DAY)))
    assert money(market)[:2] == [dollars(MAPLE=-3000), dollars(MAPLE=1800)]
    assert money(market, WINTER_DAY) == [{}, {}, {}]


def test_what_the_credit_lacks_is_named(market):
    market.open(unit("W", 800, "WEST", "RTO"), unit("E", 600, None, "EAST"), *LOADS, export())
    [warning] = market.lines(day=DAY).warnings
    assert "load is credited too much; give cetl_share or allocated_mw in an" in warning
    assert money(market)[:2] == [dollars(MAPLE=-5000), {}]
    market.add(export(cetl_share="0.5"))
    [warning] = market.lines(day=DAY).warnings
    assert "give each its zone in a resource_registered" in warning


def test_a_participant_needs_both_prices_and_its_allocated_mw(market):
    market.open(export(cetl_share="0.5"), PRICES[1], scope="participant")
    assert money(market) == [{}, {}, {}]
    assert "zone WEST has no zonal price" in market.lines(day=DAY).warnings[0]
    market.add(PRICES[0])
    assert money(market) == [dollars(MAPLE=-6000), {}, {}]
    assert "give allocated_mw in an export_reserved" in market.lines(day=DAY).warnings[0]
    market.add(export(allocated_mw=20))
    assert money(market) == [dollars(MAPLE=-6000), dollars(MAPLE=1200), {}]
    assert market.lines(day=DAY).warnings == []


def test_a_participants_load_is_credited_at_the_posted_rate(market):
    def export_warnings(day):
        return [each for each in market.lines(day=day).warnings if "export" in each]

    market.open(LOADS[0], scope="participant")
    assert export_warnings(DAY) == []
    market.add(rate("COAST", "5.3333", **on(DAY)))
    assert money(market) == [{}, {}, dollars(ALDER="3199.98")]
    assert export_warnings(DAY) == []
    assert len(export_warnings(WINTER_DAY)) == 1


def test_explain_takes_a_credit_back_to_the_cleared_mw(market):
    market.open(*MARKET, *PRICES, export(cetl_share="0.5"))
    steps = list(market.explain(day=DAY, party="ALDER", item="export_load_credit"))
    values = {step["name"]: step["value"] for step in steps}
    assert steps[0]["amount"] == 3200
    assert [values[name] for name in ("price spread", "imported MW", "allocated MW")] == [
        60,
        200,
        20,
    ]


def test_a_sale_of_cleared_mw_leaves_the_zones_total(market):
    market.open(*MARKET, *PRICES, export(cetl_share="0.5"))
    market.add(sale("cleared", "SELLER", "ELM", 200, "E", auction="BRA", **on(DAY)))
    assert market.paid("export_credit", month="2029-07") == dollars(MAPLE=31 * 1200)
