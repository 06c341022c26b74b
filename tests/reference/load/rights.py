"""Who holds ICTRs on one day, and what sales of CTRs move."""

from collections import Counter
from typing import NamedTuple

from tests.reference.facts import covering, grouped, where
from tests.reference.lines import Line
from tests.reference.money import number, rounded, total


class Right(NamedTuple):
    party: str
    lda: str
    grandfathered: bool


def ictrs_on(year, day):
    """Right -> MW. Grandfathered MW are sold last, and stay so."""
    held = Counter()
    for row in covering(year.rows("ictr_granted"), day):
        held[Right(row["party"], row["lda"], row.get("grandfathered", False))] += number(row, "mw")

    def is_covered(sale):
        mw = sum(held[sale["seller"], sale["lda"], old] for old in (False, True))
        return mw >= number(sale, "mw")

    pending = where(year.rows_on("bilateral_transfer", day), kind="ictr")
    while pending:
        sale = next(filter(is_covered, pending), pending[0])
        pending.remove(sale)
        left_mw = number(sale, "mw")
        for grandfathered in (False, True):
            sold = Right(sale["seller"], sale["lda"], grandfathered)
            mw = min(left_mw, max(0, held[sold]))
            held[sold] -= mw
            held[sold._replace(party=sale["buyer"])] += mw
            left_mw -= mw
        held[Right(sale["seller"], sale["lda"], False)] -= left_mw
        held[Right(sale["buyer"], sale["lda"], False)] += left_mw
    for right in [right for right, mw in held.items() if mw < 0]:
        held[right._replace(grandfathered=True)] += held[right]
    return +held  # a seller's holding stops at zero, but the buyer keeps all that it bought


def ctr_sales(year, settlement_rate, day):
    """Rounded for each pair of parties, so that the two sides match."""
    sales = where(year.rows_on("bilateral_transfer", day), kind="ctr")
    for (seller, buyer, zone), rows in grouped(sales, "seller", "buyer", "zone").items():
        if (rate := settlement_rate(zone)) is not None:
            amount = rounded(total(rows) * rate)
            yield Line(seller, "ctr_credit", zone=zone), -amount
            yield Line(buyer, "ctr_credit", zone=zone), amount
