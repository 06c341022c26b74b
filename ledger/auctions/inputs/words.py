"""The words of an offer table, as PJM's decks and screens spell them."""

from collections.abc import Callable, Mapping

from events.kinds import NAME, Kind, choice
from ledger.feeds.tables.columns import fold


def _spelt(others: Mapping[str, str], unknown: Callable[[object], str] = NAME.parse) -> Kind:
    """`others` gives each word's other spellings, with commas between them."""
    words = {
        fold(spelling): word
        for word, spellings in others.items()
        for spelling in (word, *filter(None, spellings.split(",")))
    }
    return Kind("text", lambda value: words.get(fold(str(value))) or unknown(value))


def _one_of(others: Mapping[str, str]) -> Kind:
    return _spelt(others, choice(*others).parse)


# These let an unknown word through, to be refused where the message can name its offer.
PRODUCT = _spelt(
    {
        "cp": "Capacity Performance, CP DR, CP EE, Capacity Performance DR",
        "base": "Base Capacity, Base Generation, Base Capacity Generation",
        "base_dr": "Base Capacity DR, Base Capacity Demand Resource, Base EE, Base Capacity EE",
        "annual": "Annual Resource, Annual Resources, Annual DR",
        "extended_summer": "Extended Summer DR, Extended, Ext Summer, Ext Sum, Summer Ext",
        "limited": "Limited DR",
    }
)
SEASON = _spelt({"annual": "", "summer": "Summer Period", "winter": "Winter Period"})
SIDE = _spelt({"sell": "Sell Offer, Offer, Supply", "buy": "Buy Bid, Bid"})
SCHEDULE = _spelt(
    {
        "regular": "Regular Schedule",
        "self": "Self Schedule, Self Scheduled",
        "flexible": "Flex, Flexible Self Schedule, Flexible Self Scheduled",
    }
)

GATE = _one_of({"pass": "passed, yes, true", "fail": "failed, no, false"})
AUCTION = _one_of(
    {
        "BRA": "Base",
        "IA1": "1st IA, First IA, First",
        "IA2": "2nd IA, Second IA, Second",
        "IA3": "3rd IA, Third IA, Third",
    }
)
