"""Units in labels, and what each is worth in the unit of the field that it fills."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from events.kinds import MAX_PLACES, Kind, decimal_text, parse_decimal
from events.problems import quoted

Measure = Literal["power", "energy", "ratio", "money", "price", "other"]

_PREFIXES = {"": -6, "k": -3, "m": 0, "g": 3}
_DOLLARS = r"(?:us ?\$|\$|usd|dollars)"
_PER = r" ?(?:/|per) ?"
_LONGER = r"(?:months?|mo|mth|years?|yr|annum|weeks?|wk|season)"
_WATT_HOURS = r" ?w[- ]?(?:hours?|hrs?|hs?)"
_THOUSANDS = r"(?:(?:(?:x ?|(?<=\$))1,?|x ?|')?000'?s?|thousands?)"
_MILLIONS = r"(?:mm|mn|millions?|(?:x ?)?(?:1,?)?000,?000s?)"
# The first that matches is taken, so the longer spellings come first.
_FORMS: tuple[tuple[str, Measure, int], ...] = (
    (rf"(?:cents?|\u00a2|c){_PER}[kmg]w[-/ a-z]*|cents|\u00a2|[km]var?h?", "other", 0),
    (rf"(?:{_DOLLARS}? ?{_PER})?[kmg]w(?:[-/ ]|{_PER})?{_LONGER}", "other", 0),
    (rf"{_DOLLARS}? ?{_PER}[kmg]{_WATT_HOURS}|{_DOLLARS}{_PER}(?:{_LONGER}|hour|hr)", "other", 0),
    (
        rf"(?:{_DOLLARS}? ?{_PER}|{_DOLLARS} )?(?P<prefix>[kmg])w(?:[-/ ]|{_PER})?d(?:ay)?",
        "price",
        0,
    ),
    (rf"{_DOLLARS}? ?{_PER}[kg]w", "other", 0),
    (rf"{_DOLLARS}? ?{_PER}mw|{_DOLLARS}{_PER}day", "money", 0),
    (rf"{_DOLLARS},? ?(?:in )?(?:{_MILLIONS}|m)|(?:{_MILLIONS}(?: of)? ?|m){_DOLLARS}", "money", 6),
    (
        rf"{_DOLLARS},? ?(?:in )?(?:{_THOUSANDS}|k)|(?:{_THOUSANDS}(?: of)?|k) ?{_DOLLARS}",
        "money",
        3,
    ),
    (r"(?<=[(\[])(?:in )?(?:'?000'?s?|thousands)(?=[)\]])", "money", 3),
    (r"(?<=[(\[])(?:in )?millions(?=[)\]])", "money", 6),
    (_DOLLARS, "money", 0),
    # "MW x 1000" may mean that the figures were multiplied, or that they should be.
    (
        rf"(?<![\d,]){_THOUSANDS}(?: of)? ?[kmg]wh?|[kmg]wh?,? ?(?:in )?{_THOUSANDS}(?!\d)",
        "other",
        0,
    ),
    (rf"(?P<prefix>[kmg])(?:{_WATT_HOURS}|(?:ilo|ega|iga)watt[- ]?hours?)", "energy", 0),
    (r"(?P<prefix>[kmg])(?: ?ws?|(?:ilo|ega|iga)watts?)", "power", 0),
    (r"(?<=[(\[])(?P<prefix>)(?:w|watts)(?=[)\]])", "power", 0),
    (r"%|percent(?:age)?|pct", "ratio", -2),
)
_STARTS, _ENDS = r"(?:(?<![a-z])|(?![a-z]))", r"(?:(?![a-z])|(?<![a-z]))"
_PATTERNS = [
    (re.compile(f"{_STARTS}(?:{form}){_ENDS}", re.I), measure, exponent)
    for form, measure, exponent in _FORMS
]
_IN_EVERY_UNIT = re.compile(r"[w$%\u00a2(\[]|usd|dollars|cent|pct|[km]va", re.I)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[KMG][Ww]h?$|Pct$)|(?<=[A-Z]{2})(?=kWh?$)")
_OURS = {
    "power": "MW",
    "ratio": "a ratio or %",
    "money": "dollars",
    "price": "$/MW-day",
    "other": "no such unit",
}


class Unit(NamedTuple):
    name: str  # as it was written
    measure: Measure
    exponent: int  # a figure times ten to this power is in our unit
    rest: str = ""  # of the label that it was found in
    is_stated: bool = True  # it is in brackets or ends the label, so it is no chance word

    def converted(self, figure: object) -> str:
        return decimal_text(parse_decimal(f"{decimal_text(parse_decimal(figure))}e{self.exponent}"))


class Energy(str):
    """MWh, which become MW once the length of their interval is known."""

    def over(self, minutes: int) -> str:
        scaled = Fraction(Decimal(self)) * 60 / minutes * 10**MAX_PLACES
        if scaled.denominator != 1:
            raise ValueError(f"{self} MWh over {minutes} minutes is no exact figure in MW; give MW")
        return decimal_text(Decimal(f"{scaled.numerator}e-{MAX_PLACES}"))


def units_in(label: str) -> list[Unit]:
    """The units that a label names, the likeliest first."""
    whole = (
        _CAMEL.sub(" ", unicodedata.normalize("NFKC", label[:500]).strip())
        .replace("_", " ")
        .replace("\u2013", "-")
    )
    if not _IN_EVERY_UNIT.search(whole):
        return []
    text, found = whole, []
    for pattern, measure, exponent in _PATTERNS:
        for match in pattern.finditer(text):
            start, end = match.span()
            prefix = match.groupdict().get("prefix")
            power = exponent if prefix is None else _PREFIXES[prefix.lower()]
            before, after = whole[:start], whole[end:]
            in_brackets = bool(re.search(r"[(\[][^)\]]*$", before))
            rest = re.sub(r"(?:\bin )?\0|[(\[] ?(?:in )?\0 ?[)\]]", "", f"{before}\0{after}")
            unit = Unit(
                match[0].strip(),
                measure,
                -power if measure == "price" else power,
                rest.strip(" ,-"),
                in_brackets or not after.strip(" *:"),
            )
            found.append(((in_brackets, start), unit))
            text = text[:start] + "#" * (end - start) + text[end:]
    return [unit for _, unit in sorted(found, reverse=True)]


def unit_named(text: str) -> Unit | None:
    """The unit, if the text is that and nothing else."""
    units = units_in(f"({text.strip().strip('()[]')})")
    return units[0] if units and not units[0].rest else None


def measure_of(field: str, kind: Kind) -> Measure:
    if kind.form != "decimal":
        return "other"
    if field.endswith("mw"):
        return "power"
    if kind.maximum is not None and kind.maximum <= 10:
        return "ratio"
    is_price = re.search(r"price|cone|floor|mpce|^rate|ctr_rate", field)
    return "price" if is_price else "money"


def unit_of(
    field: str, kind: Kind, label: str, told: list[str], *, is_reading: bool
) -> Unit | None:
    """A column's unit, from its label and what else was `told` of it. They must all agree."""
    ours = measure_of(field, kind)
    fitting = {ours, {"price": "money", "power": "energy" if is_reading else ours}.get(ours)}
    named = [_as_meant(unit, ours) for unit in units_in(label)]
    # In "Price ($/kW-month)" a unit decides; in "MW Price" it is a word of the name.
    named = [u for u in named if u.is_stated or u.measure in (*fitting, "other")]
    named.sort(key=lambda unit: unit.measure not in (*fitting, "other"))
    units = [*(_as_meant(u, ours) for text in told if (u := unit_named(text))), *named[:1]]
    for unit in units:
        if unit.measure not in fitting:
            raise ValueError(_unfit(unit, field, ours))
    # A bare $ says less than $/kW-day, and does not contradict it.
    units = [unit for unit in units if (unit.measure, unit.exponent) != ("money", 0)]
    for unit in units[1:]:
        if (unit.measure, unit.exponent) != (units[0].measure, units[0].exponent):
            raise ValueError(
                f"is said to be in both {units[0].name} and {unit.name}; correct the label, "
                "the row of units or --unit"
            )
    return units[0] if units else None


def _as_meant(unit: Unit, ours: Measure) -> Unit:
    """A day's MW are often called MW-days."""
    if ours == "power" and unit.measure == "price" and re.match("[kmg]w", unit.name, re.I):
        return unit._replace(measure="power", exponent=-unit.exponent)
    return unit


def _unfit(unit: Unit, field: str, ours: Measure) -> str:
    if unit.measure == "other" or (unit.measure, ours) == ("energy", "power"):
        return (
            f"is in {quoted(unit.name)}, which cannot be turned into {_OURS[ours]} without an "
            f"assumption; convert the column to {_OURS[ours]} first"
        )
    return f"is in {quoted(unit.name)}, but {field} takes {_OURS[ours]}; check the column and --map"
