"""A claim in words, for a reader who does not know the ledger."""

from calendar import month_name

from events.calendar import Month
from ledger.disputes.evidence import Evidence
from ledger.queries.invoices.wording import in_dollars
from projections.items import ITEMS

_ACRONYMS = {"cfd", "ctr", "der", "frr", "ia", "ictr", "prd"}


def claim_in_words(evidence: Evidence) -> str:
    dispute = evidence.dispute
    (party, month, item), size = dispute.key, in_dollars(abs(dispute.claimed))
    is_charge = (dispute.computed or dispute.invoiced) < 0
    verb, more = ("charges", dispute.claimed < 0) if is_charge else ("credits", dispute.claimed > 0)
    return (
        f"The invoice for {month_in_words(month)} {verb} {size} "
        f"{'more' if more else 'less'} for {item_in_words(item)} than {party}'s records give."
    )


def item_in_words(item: str) -> str:
    if item not in ITEMS:
        return f'"{item}"'
    words = item.replace("non_", "non-").split("_")
    return " ".join(word.upper() if word in _ACRONYMS else word for word in words)


def month_in_words(month: Month) -> str:
    return f"{month_name[month.month]} {month.year}"


def seal_of(evidence: Evidence) -> list[tuple[str, str]]:
    seal = [
        ("Log when opened", f"{evidence.head.seq:,} events, chain checked"),
        ("Head hash", evidence.head.hash),
        ("Rules version", str(evidence.dispute.opened.event.rules_version)),
    ]
    return [*seal, ("Latest head", f"{evidence.latest.hash} (event {evidence.latest.seq:,})")]
