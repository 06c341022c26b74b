"""What each party owns, has cleared and is committed to on each resource, on one day."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from tests.reference.facts import facts, where
from tests.reference.money import ZERO, average, number
from tests.reference.supply.awards import awards_on, sales_on


@dataclass
class Position:
    factor: Fraction = Fraction(1)
    rated: bool = False  # someone's rating of the resource covers the day
    icap_mw: Fraction = ZERO
    withheld_mw: Fraction = ZERO  # FRR and unoffered ICAP
    awards: list = field(default_factory=list)
    commitments: Counter = field(default_factory=Counter)  # (product, is seasonal) -> MW
    assessed_deficiency_mw: Fraction | None = None
    assessed_shortfall_mw: Fraction | None = None
    rbp_awards: list = field(default_factory=list)  # (MW, price)

    @property
    def owned_mw(self):
        return max(ZERO, self.icap_mw - self.withheld_mw) * self.factor if self.rated else ZERO

    @property
    def cleared_mw(self):
        return sum(award.cleared_mw for award in self.awards)

    @property
    def committed_mw(self):
        return sum(self.commitments.values())

    @property
    def warcp(self):
        return average((award.cleared_mw, award.price) for award in self.awards)

    @property
    def deficiency_mw(self):
        if self.assessed_deficiency_mw is not None:
            return self.assessed_deficiency_mw
        return max(ZERO, self.committed_mw - self.owned_mw)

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
    factors = {
        resource: number(fact, "ucap_factor", 1 - number(fact, "eford"))
        for resource, fact in facts(ratings, "resource").items()
    }
    for key, rating in facts(ratings, "resource", "party").items():
        positions[key].icap_mw = number(rating, "icap_mw")
        positions[key].withheld_mw = number(rating, "frr_mw") + number(rating, "unoffered_mw")
    _move_icap(positions, factors, year, day)
    for award in awards_on(year, awards, day):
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
        position.rated = resource in factors
        position.factor = factors.get(resource, Fraction(1))
    return dict(positions)


def _move_icap(positions, factors, year, day):
    kinds = ("available", "unoffered", "cleared")
    for row in [row for kind in kinds for row in sales_on(year, kind, day)]:
        seller = positions[row["resource"], row["seller"]]
        buyer = positions[row["resource"], row["buyer"]]
        mw = number(row, "mw")
        if row["kind"] == "cleared":
            owned_icap_mw = max(ZERO, seller.icap_mw - seller.withheld_mw)
            mw = min(mw / factors.get(row["resource"], 1), owned_icap_mw)
        seller.icap_mw -= mw
        buyer.icap_mw += mw
        if row["kind"] == "unoffered":
            seller.withheld_mw -= mw
            buyer.withheld_mw += mw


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
