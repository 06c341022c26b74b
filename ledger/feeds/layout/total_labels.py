"""The words by which a row or a column says that it is a total."""

import re
from functools import lru_cache

_WORDS = r"grand|sub|net|all|mw|ucap|icap|amount|charges?|credits?|due|invoice|monthly"
_TOTAL = re.compile(
    rf"[\W_]*(?:(?:{_WORDS})\W*)*(?:totals?|sum)(?:\W+(?:{_WORDS}))*\W*(?:\(.*\)\W*)?"
    r"|.*[ -](?:sub)?totals?:?",  # Excel's own subtotals: "ACME Total"
    re.IGNORECASE,
)
# "Total for June" is a total and "Total Energy" a company: only the figures can tell.
PERHAPS_TOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|(?:amount|balance) due)\b", re.IGNORECASE)
_EVERYTHING = re.compile(r"all(?: \w+s)?|combined|overall|aggregate", re.IGNORECASE)
AMOUNT_DUE = re.compile(r"(?:net )?(?:amount|balance) due\W*", re.IGNORECASE)
SUBTOTAL = re.compile(r"(?<![a-z])sub[-_ ]?totals?(?![a-z])", re.IGNORECASE)
BARE_TOTAL = re.compile(r"\W*(?:grand[\W_]*)?totals?(?:\W*| (?:for|of) .*)", re.IGNORECASE)
_IN_EVERY_LABEL = re.compile(r"total|sum|due|all|combined|aggregate", re.IGNORECASE)
_LONGEST = 100


@lru_cache(maxsize=4096)
def mentions_total(text: str) -> bool:
    if not _IN_EVERY_LABEL.search(text, 0, _LONGEST):
        return False
    spaced = _spaced(text)
    return bool(PERHAPS_TOTAL.search(spaced) or _EVERYTHING.fullmatch(spaced) or says_total(text))


@lru_cache(maxsize=4096)
def says_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(_spaced(text)))


def leads_with_total(text: str) -> bool:
    return bool(PERHAPS_TOTAL.match(_spaced(text)))


def _spaced(text: str) -> str:
    """Long text is no label."""
    return text.replace("_", " ").strip() if len(text) < _LONGEST else ""
