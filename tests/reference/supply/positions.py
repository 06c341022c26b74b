"""What each party owns, has cleared and is committed to on each resource, on one day."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from tests.reference.facts import facts, merged, where
from tests.reference.money import ZERO, number
from tests.reference.supply.awards import awards_on, sales_on, warcp_of
from tests.reference.supply.factors import factor_known_at, factor_on, first_posted
from tests.reference.year import in_season

KEEP_UNOFFERED = ("demand", "efficiency", "qtu")  # unoffered MW do not lower what these own


@dataclass
class Position:
    factor: Fraction = Fraction(1)
    rated: bool = False  # someone's rating of the resource covers the day
    icap_mw: Fraction = ZERO
    unit_icap_mw: Fraction = ZERO  # of the whole unit, if a rating gives it
    frr_mw: Fraction = ZERO
    unoffered_mw: Fraction = ZERO
    awards: list = field(default_factory=list)
    commitments: Counter = field(default_factory=Counter)  # (product, is seasonal) -> MW
    assessed_deficiency_mw: Fraction | None = None
    assessed_shortfall_mw: Fraction | None = None
    rbp_awards: list = field(default_factory=list)  # (MW, price)

    @property
    def held_icap_mw(self):
        return max(ZERO, self.icap_mw) if self.rated else ZERO

    @property
    def owned_icap_mw(self):
        return max(ZERO, self.icap_mw - self.frr_mw - self.unoffered_mw) if self.rated else ZERO

    @property
    def owned_mw(self):
        return self.owned_icap_mw * self.factor

    @property
    def cleared_mw(self):
        return sum(award.cleared_mw for award in self.awards)

    @property
    def committed_mw(self):
        return sum(self.commitments.values())

    @property
    def is_committed(self):
        return bool(self.committed_mw or self.frr_mw)

    @property
    def warcp(self):
        return warcp_of(self.awards)

    @cached_property
    def deficiency_mw(self):
        if self.assessed_deficiency_mw is not None:
            return self.assessed_deficiency_mw
        return max(ZERO, self.committed_mw - self.owned_mw)

    @property
    def rpm_cover_mw(self):
        return max(ZERO, self.committed_mw - self.deficiency_mw)

    @property
    def frr_cover_mw(self):
        return min(self.frr_mw, self.held_icap_mw) * self.factor

    @property
    def rbp_mw(self):
        return sum(mw for mw, _ in self.rbp_awards)

    @property
    def delivered_mw(self):
        cap_mw = max(ZERO, self.rbp_mw - (self.assessed_shortfall_mw or 0))
        return min(cap_mw, self.cleared_mw, self.owned_mw)

    @property
    def shortfall_mw(self):
        if self.assessed_shortfall_mw is not None:
            return self.assessed_shortfall_mw
        return self.rbp_mw - self.delivered_mw


def positions_on(year, awards, day):
    """(resource, party) -> Position."""
    positions = defaultdict(Position)
    ratings = year.rows_on("capacity_rated", day)
    for key, rating in facts(ratings, "resource", "party").items():
        positions[key] = _rated(year, awards, rating, day)
    held, cleared_sales = awards_on(year, awards, day)
    _move_icap(positions, year, cleared_sales, day)
    for award in held:
        position = positions[award.resource, award.party]
        position.awards.append(award)
        position.commitments[award.product, award.season != "annual"] += award.cleared_mw
    _move_commitments(positions, year, day)
    for row in year.rows("rbp_cleared"):
        award = (number(row, "mw"), number(row, "price"))
        positions[row["resource"], row["party"]].rbp_awards.append(award)
    for key, fact in facts(year.rows_on("deficiency", day), "resource", "party").items():
        positions[key].assessed_deficiency_mw = number(fact, "mw")
    for key, fact in facts(year.rows_on("shortfall", day), "resource", "party").items():
        positions[key].assessed_shortfall_mw = number(fact, "mw")
    for (resource, _), position in positions.items():
        rating = merged(where(ratings, resource=resource))
        position.rated = bool(rating)
        position.unit_icap_mw = number(rating, "unit_icap_mw")
        position.factor = factor_on(year, resource, day)
    return dict(positions)


def _rated(year, awards, rating, day):
    resource = rating["resource"]
    position = Position(
        rated=True, icap_mw=number(rating, "icap_mw"), frr_mw=number(rating, "frr_mw")
    )
    if year.kind_of(resource) not in KEEP_UNOFFERED:
        position.unoffered_mw = number(rating, "unoffered_mw")
    if rating.get("imported"):
        # It stands for what the BRA cleared, so it grows by what later auctions did.
        grown_mw = sum(
            award.cleared_mw
            for award in awards
            if award.resource == resource
            and award.auction not in ("BRA", "CPT")
            and in_season(award.season, day)
        )
        position.icap_mw += grown_mw / factor_on(year, resource, day)
    return position


def _move_icap(positions, year, cleared_sales, day):
    sales = sales_on(year, "available", day) + sales_on(year, "unoffered", day)
    for row in sales + cleared_sales:
        resource, mw = row["resource"], number(row, "mw")
        seller, buyer = positions[resource, row["seller"]], positions[resource, row["buyer"]]
        if row["kind"] == "cleared":
            known = factor_known_at(year, resource, day, first_posted(year, row))
            free_mw = max(ZERO, seller.icap_mw - seller.frr_mw - seller.unoffered_mw)
            mw = min(mw / number(row, "ucap_factor", known), free_mw)
        seller.icap_mw -= mw
        buyer.icap_mw += mw
        if row["kind"] == "unoffered" and year.kind_of(resource) not in KEEP_UNOFFERED:
            seller.unoffered_mw -= mw
            buyer.unoffered_mw += mw


def _move_commitments(positions, year, day):
    sales = sales_on(year, "locational_ucap", day)
    for row in sales:
        commitments = positions[row["resource"], row["seller"]].commitments
        commitments[row.get("product", "cp"), False] += number(row, "mw")
    pending = sorted(year.rows_on("replacement", day), key=lambda row: "product" not in row)
    while pending:
        # In a chain, a commitment arrives on a resource before it can leave.
        awaited = {row.get("with_resource", row.get("with_locational_ucap")) for row in pending}
        row = next(row for row in pending if row["resource"] not in awaited)
        pending.remove(row)
        moved = _release(positions[row["resource"], row["party"]].commitments, row)
        if "with_resource" in row:
            positions[row["with_resource"], row["party"]].commitments.update(moved)
        bought = where(sales, resource=row.get("with_locational_ucap"), buyer=row["party"])
        for sale in (each for each in bought if "product" not in each):
            part = number(sale, "mw") / sum(number(each, "mw") for each in bought)
            commitments = positions[sale["resource"], sale["seller"]].commitments
            commitments["cp", False] -= part * number(row, "mw")
            commitments.update({kind: part * mw for kind, mw in moved.items()})


def _release(commitments, replacement):
    """The product named goes first, then CP, Base and the older products; annual MW go first."""
    named, left_mw = replacement.get("product", "cp"), number(replacement, "mw")
    moved = Counter()
    for product in (named, "cp", "base", "base_dr", "annual", "extended_summer", "limited"):
        for kind in (product, False), (product, True):
            mw = min(left_mw, commitments[kind])
            commitments[kind] -= mw
            moved[kind] += mw
            left_mw -= mw
    moved[named, False] += left_mw
    return moved
