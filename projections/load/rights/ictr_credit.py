"""What the holders of incremental and grandfathered rights are paid (M18 6.4, 9.3.4)."""

from collections.abc import Iterator, Sequence
from datetime import date

from events.calendar import Period
from projections.core.facts import grouped
from projections.core.findings import NOTE
from projections.core.working import Fraction
from projections.lines import Line, summed
from projections.load.rights.allocation import PaidRight
from projections.load.rights.holders import Right
from projections.supply.awards import Awards

ITEM = "ictr_credit"


def ictr_lines(
    awards: Awards, day: date, held: Sequence[Right], derived: Sequence[PaidRight]
) -> Iterator[Line]:
    """A posted rate wins. A participant's rights cannot be cut or weighted without one."""
    book = awards.book
    posted = {lda: book.posted_rate(ITEM, day, lda=lda) for lda in {right.lda for right in held}}
    paid = [right for right in derived if posted[right.lda] is None]
    for right in held:
        if (rate := posted[right.lda]) is None and not book.is_market:
            rate = _bra_adder(awards, right.lda, day)
        if rate is not None and (rate > 0 or right.grandfathered):
            paid.append(PaidRight(right.party, right.lda, right.mw, rate))
    for (party, lda), own in grouped(paid, lambda right: right[:2]).items():
        yield summed(Line(party, lda=lda), ITEM, [(right.mw, right.adder) for right in own])


def _bra_adder(awards: Awards, lda: str, day: date) -> Fraction | None:
    if (adder := awards.adder("BRA", lda, posted_only=True)) is None:
        awards.report_no_price("BRA", lda)
        return None
    text = (
        f"rights into {lda} are paid in full at the BRA's adder; if PJM cut them or "
        f"weighted the adder, give its rate in a rate_posted for {ITEM}"
    )
    awards.book.findings.add(NOTE, text, Period(day, day))
    return adder
