"""Turns an invoice's amounts to the party's side, where credits are positive."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from events.kinds import decimal_text, parse_decimal
from events.problems import invalid, quoted

SIGNS = ("credits-positive", "charges-positive", "by-item")
# An invoice may give these columns in place of its amount.
CHARGE, CREDIT = "charge", "credit"
# Or this one, which says CR or DR, beside it.
MARK = "dr_cr"
_MARKS = {"c": "cr", "credit": "cr", "d": "dr", "debit": "dr", "charge": "dr"}

_MARK = re.compile(r"(.*[0-9.)]) ?\(?(cr|dr)\.?\)?", re.IGNORECASE)


class Marked(str):
    """An amount that had CR or DR after it, and so is on the party's side already."""


def with_marks(clean: Callable[[Any], Any], value: object) -> object:
    """Cleans an amount that may have CR or DR after it."""
    if not isinstance(value, str) or not (match := _MARK.fullmatch(value)):
        return clean(value)
    amount = parse_decimal(clean(match[1]))
    if amount < 0:
        raise ValueError(f"has both a sign and {match[2]}; keep one")
    return Marked(decimal_text(amount if match[2].lower() == "cr" else amount.copy_negate()))


class Signs:
    """Signs one table's invoice lines."""

    def __init__(self, signs: str | None) -> None:
        self._signs = signs
        self._seen: set[str] = set()

    def apply(self, fields: dict[str, Any]) -> None:
        if (mark := fields.pop(MARK, None)) is not None:
            fields["amount"] = _marked(fields.get("amount"), str(mark))
        if CHARGE in fields or CREDIT in fields:
            fields["amount"] = self._from_two_columns(fields)
        elif isinstance(amount := fields.get("amount"), Marked):
            self._seen.add("CR" if Decimal(amount) > 0 else "DR")
        elif number := _number(amount):
            self._seen.add("unmarked")
            if self._is_turned(fields.get("item")):
                fields["amount"] = number.copy_negate()

    def doubt(self) -> str | None:
        """What the whole table leaves unclear, unless --signs has settled it."""
        if self._signs:
            return None
        if self._seen >= {"CR", "unmarked"}:
            return (
                "has CR after some amounts and nothing after others; pass --signs "
                "charges-positive if those are charges, or credits-positive if they are credits"
            )
        if "negative charge" in self._seen and "positive charge" not in self._seen:
            return (
                "has only negative figures in its column of charges; pass --signs "
                "credits-positive if they are charges, or by-item if they are reversals"
            )
        return None

    def _is_turned(self, item: object) -> bool:
        if self._signs != "by-item" or item is None:
            return self._signs == "charges-positive"
        is_charge, is_credit = (word in str(item).casefold() for word in (CHARGE, CREDIT))
        if is_charge == is_credit:
            raise invalid(
                "item",
                f"{quoted(item)} does not say whether it is a charge or a credit; "
                "map it to a name that does",
            )
        return is_charge

    def _from_two_columns(self, fields: dict[str, Any]) -> Decimal:
        if "amount" in fields:
            raise invalid("amount", "cannot be given with a charge or a credit; ignore one column")
        sides = {}
        for name in (CHARGE, CREDIT):
            value = fields.pop(name, 0)
            try:
                sides[name] = parse_decimal(value)
            except ValueError as error:
                raise invalid(name, f"{quoted(value)} {error}") from None
            if name == CHARGE and sides[name]:
                self._seen.add(f"{'positive' if sides[name] > 0 else 'negative'} charge")
        charge, credit = sides.values()
        if self._signs == "credits-positive" and charge < 0:
            charge = -charge
        if self._signs == "charges-positive" and credit < 0:
            credit = -credit
        return credit - charge


def _marked(amount: object, mark: str) -> object:
    word = mark.lower().rstrip(".")
    if (word := _MARKS.get(word, word)) not in ("cr", "dr"):
        raise invalid(MARK, f"{quoted(mark)} is neither CR nor DR")
    if isinstance(amount, Marked):
        raise invalid(MARK, "is also given after the amount; keep one")
    try:
        return amount if _number(amount) is None else with_marks(str, f"{amount} {word}")
    except ValueError as error:
        raise invalid("amount", f"{quoted(amount)} {error}") from None


def _number(value: object) -> Decimal | None:
    try:
        return parse_decimal(value)
    except ValueError:  # the strict reader says what is wrong
        return None
