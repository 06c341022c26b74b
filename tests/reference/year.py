"""A delivery year as it is known: its calendar, geography, resources and posted figures."""

from datetime import date, timedelta
from functools import cache

from tests.reference.facts import covering, facts, grouped, in_force, merged, where
from tests.reference.money import number

DEFAULT_RULES = {
    "ia_adjustment": "none",
    "deficiency_floor": 20,
    "rbp_shortfall": "always",
    "performance_places": 3,
    "billing_lag_months": 3,
    "performance_charge_scale": 1,
    "accreditation_deficiency": "full",
}


def year_name(first):
    return f"{first}/{first + 1}"


def days_from(start, end):
    return [start + timedelta(days=n) for n in range((end - start).days + 1)]


def in_season(season, day):
    return season in ("annual", "summer" if 5 <= day.month <= 10 else "winter")


class Year:
    def __init__(self, log, first):
        self.first, self.name = first, year_name(first)
        self.days = days_from(date(first, 6, 1), date(first + 1, 5, 31))
        self._days_alike = {}
        self.day_like = cache(self.day_like)
        if first >= 2020:  # once CP is the only product, `annual` is another name for it
            log = [
                row | {"product": "cp"} if row.get("product") == "annual" else row for row in log
            ]
        self.log = log  # with the rows that were superseded
        self.by_type = grouped(in_force(log), "type")
        opened = self.rows("year_opened")
        self.is_market = merged(opened)["scope"] == "market"
        self.fpr = number(merged(opened), "fpr", None)
        self.rules = DEFAULT_RULES | merged(row.get("rules", {}) for row in opened)
        self.places = int(self.rules["performance_places"])
        self.ldas = facts(self.rows("lda_defined"), "lda")
        self.zones = facts(self.rows("zone_defined"), "zone")
        self.prices = facts(self.rows("price_posted"), "auction", "lda", "product")
        registrations = self.by_type.get("resource_registered", [])
        self.resources = facts(
            [row for row in registrations if row.get("delivery_year", "") <= self.name], "resource"
        )

    def rows(self, type):
        return where(self.by_type.get(type, []), delivery_year=self.name)

    def rows_on(self, type, day):
        return covering(self.by_type.get(type, []), day)

    def day_like(self, day):
        """One day stands for all that have the same seasons and the same rows covering them."""
        dated = [row for row in self.log if row["type"] != "pai_recorded"]
        seasons = in_season("summer", day), 6 <= day.month <= 11  # the second is the rating test's
        key = seasons, tuple(row["id"] for row in covering(dated, day))
        return self._days_alike.setdefault(key, day)

    def once_for_like_days(self, work):
        work = cache(work)
        return lambda day: work(self.day_like(day))

    def season_days(self, season):
        return sum(in_season(season, day) for day in self.days)

    def parent(self, lda):
        return self.ldas[lda].get("parent")

    def upwards(self, lda):
        """The LDA, its parent, and so on to the RTO."""
        return [lda, *self.upwards(self.parent(lda))] if lda else []

    def is_inside(self, lda, area):
        return area in self.upwards(lda)

    def lda_of(self, resource):
        return self.resources[resource]["lda"]

    def kind_of(self, resource):
        return self.resources[resource]["kind"]

    def unit_of(self, resource):
        """What it is assessed as: an aggregate goes by its own name."""
        return self.resources[resource].get("aggregate", resource)

    def members(self, unit):
        return [resource for resource in self.resources if self.unit_of(resource) == unit]

    def lda_of_unit(self, unit):
        """The smallest LDA that holds all its members."""
        ldas = [self.lda_of(member) for member in self.members(unit)]
        return next(a for a in self.upwards(ldas[0]) if all(self.is_inside(b, a) for b in ldas))

    def price(self, auction, lda, product="cp"):
        for area in self.upwards(lda):
            for key in ((auction, area, product), (auction, area, None)):
                if key in self.prices:
                    return number(self.prices[key], "price")
        raise LookupError(f"no {auction} price for {lda}")

    def adder(self, auction, lda, product="cp"):
        return self.price(auction, lda, product) - self.price(
            auction, self.parent(lda) or lda, product
        )

    def lda_figure(self, lda, field):
        """Its own, or its nearest parent's; None if none has one."""
        given = [self.ldas[area] for area in self.upwards(lda) if field in self.ldas[area]]
        return number(given[0], field) if given else None

    def net_cone(self, lda):
        return self.lda_figure(lda, "net_cone")

    def zonal_figure(self, zone, field):
        """From the latest stage that gives it; None if none does."""
        posted = facts(
            [{"stage": "final"} | row for row in where(self.rows("zonal_price_posted"), zone=zone)],
            "stage",
        )
        stages = [posted.get(stage, {}) for stage in ("preliminary", "adjusted", "final")]
        return number(merged(stages), field, None)

    def posted_rate(self, day, item, zone=None, lda=None, auction=None):
        """The zone's own rate, else the one for all zones; None if there is neither."""
        rows = where(self.rows_on("rate_posted", day), item=item, lda=lda, auction=auction)
        return number(merged(where(rows, zone=zone) or where(rows, zone=None)), "rate", None)
