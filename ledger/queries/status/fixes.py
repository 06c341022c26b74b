"""What would settle a finding, read from the finding's own words."""

import re

from events.codec import EVENT_TYPES
from events.records import fields_of
from projections.core.findings import Finding

# For the findings that speak of an input without naming its event or one of its fields.
_BY_PHRASE: dict[str, str] = {
    "has no obligation": "obligation_set",
    "billed as separate loads": "obligation_set",
    "preliminary figures.*(zonal price|CTR rate|scaling factor)": "zonal_price_posted",
    "preliminary figures.*FPR": "year_opened",
    "daily factor": "daily_scaling_posted",
    "no reading|a reading of its own": "pai_recorded",
    "awards on its members|seasonal award": "auction_cleared",
    "needs an LDA of its own|zone .* is not defined": "zone_defined",
    "has no FZCP": "zonal_price_posted",
    "no auction credit": "auction_cleared",
    "rights into": "ictr_granted",
    "--scope participant": "capledger init YEAR --db NEW_FILE",
    r"\bvoid\b|below zero|sells .*more|transfer must name": "capledger void ID",
}
_TO_LOOK_INTO = "capledger log"


def fix_for(finding: Finding) -> str:
    """Event types with commas between them, or else one command."""
    words = re.findall(r"[a-z]+(?:_[a-z]+)*", finding.text)
    # A type such as `shortfall` is plain English too, unless it is asked for.
    asked_for = re.findall(r"(?:append|give [^;]* in) an? ([a-z]+)\b", finding.text)
    types: list[str] = [w for w in words if w in EVENT_TYPES and ("_" in w or w in asked_for)]
    if types:
        return ", ".join(dict.fromkeys(types))
    if command := re.search(r"`(?:capledger )?([^`]+)`", finding.text):
        return f"capledger {command[1]}"
    said = f"{finding.text}: {finding.detail}"
    types = [fix for phrase, fix in _BY_PHRASE.items() if re.search(phrase, said)]
    if commands := [fix for fix in types if fix not in EVENT_TYPES]:
        return commands[0]
    types = types or [name for word in words if "_" in word and (name := _only_holder(word))]
    return ", ".join(dict.fromkeys(types)) or _TO_LOOK_INTO


def _only_holder(field: str) -> str | None:
    """The event type that has this field, if just one does."""
    holders = [
        name
        for name, cls in EVENT_TYPES.items()
        for own, spec in fields_of(cls).items()
        if field == own or (spec.kind.member and field in fields_of(spec.kind.member))
    ]
    return holders[0] if len(holders) == 1 else None
