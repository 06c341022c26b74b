"""The words by which a row or a column says that it is a total."""

import re
from functools import lru_cache

_WORDS = r"grand|sub|net|all|mw|ucap|icap|amount|charges?|credits?|due|invoice|monthly"
_TOTAL = re.compile(
    rf"[\W_]*(?:(?:{_WORDS})\W*)*(?:totals?|sum)(?:\W+(?:{_WORDS}))*\W*(?:\(.*\)\W*)?"
    r"|.* (?:sub)?totals?:?",  # Excel's own subtotals: "ACME Total"
    re.IGNORECASE,
)
# "Total for June" is a total and "Total Energy" a company: only the figures can tell.
PERHAPS_TOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|(?:amount|balance) due)\b", re.IGNORECASE)
SUBTOTAL = re.compile(r"\bsub[- ]?totals?\b", re.IGNORECASE)
BARE_TOTAL = re.compile(r"\W*(?:grand\W*)?totals?(?:\W*| (?:for|of) .*)", re.IGNORECASE)


@lru_cache(maxsize=4096)
def mentions_total(text: str) -> bool:
    return len(text) < 100 and bool(PERHAPS_TOTAL.search(text) or says_total(text))


def says_total(text: str) -> bool:
    return len(text) < 100 and bool(_TOTAL.fullmatch(text.strip()))
