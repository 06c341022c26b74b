"""Numbers as people type them: $1,234.50, (7,500), 1.234,5 and 5%."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import MAX_PREC, Decimal, localcontext
from typing import Literal

from events.kinds import Kind, decimal_text, parse_decimal
from events.problems import quoted
from ledger.feeds.formats.cells import EXCEL_DIGITS, from_float

Mark = Literal[".", ","]

_NAMES = {".": "point", ",": "comma"}
_PLAIN = re.compile(r"-?[0-9]{1,9}(?:\.[0-9]{1,5})?")
_DRESSED = re.compile(
    r"(?P<before>[-+($ ]*)(?P<digits>[0-9.,][0-9.,' ]*?)(?P<exponent>e[+-]?[0-9]+)?"
    r"(?P<after>[-)$% ]*)(?P<unit>mw|usd|/ ?mw[-/ ]day)?"
)
# The signs and brackets before and after the digits -> the number's sign.
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
_GROUPED = (
    r"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group}' ])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
)
_WRITTEN_WITH: dict[Mark, re.Pattern[str]] = {
    ".": re.compile(_GROUPED.format(group=",", mark=".")),
    ",": re.compile(_GROUPED.format(group=".", mark=",")),
}
_FLOAT = re.compile(r"-?[0-9]+\.[0-9]+(?:e-[0-9]{1,2})?")
# What is left of a difference that should be zero. Excel saves it in CSV as -2.84217E-14.
_RESIDUE = re.compile(r"-?[1-9]\.[0-9]{3,}e-1[0-9]")
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ")
_NOT_A_NUMBER = "is not a number; write it like 1234.5"


class Numbers:
    """Reads one file's numbers, which must all use one decimal mark.

    With no `mark`, the first number that can be read only one way sets it. Until then a number
    such as 1,234 is read with a decimal point and kept as `doubt`, or refused if not `assume`.
    """

    def __init__(self, mark: Mark | None, note: Callable[[str], None], assume: bool = True) -> None:
        self.mark = mark
        self.evidence: str | None = None
        self.doubt: str | None = None
        self._assume, self._note = assume, note

    @classmethod
    def with_point(cls) -> "Numbers":
        """For numbers that are known to have a decimal point, and need no notes."""
        return cls(".", lambda _: None)

    def for_trials(self) -> "Numbers":
        return Numbers(self.mark, lambda _: None)

    def read(self, text: str, field: str, kind: Kind) -> str:
        if self.mark == "." and _PLAIN.fullmatch(text):
            return text
        plain = "".join(map(_ascii, text)).lower() if len(text) <= 100 else ""
        if plain.replace(" ", "") == "$-":  # Excel's accounting format for zero
            plain = "$0"
        if not (match := _DRESSED.fullmatch(plain)):
            if plain == "-":
                raise ValueError("could be zero or blank; write 0, or leave the cell empty")
            if re.fullmatch(r"[-0-9., ]+(?:[kg]w|[kmg]wh)", plain):
                raise ValueError(f"has a unit of its own; state it with --unit {field}=UNIT")
            return text  # the strict reader says what is wrong
        marks = match["before"] + match["after"] + (match["unit"] or "")
        sign = _SIGNS.get((_signs(match["before"]), _signs(match["after"])))
        if sign is None or marks.count("$") > 1 or marks.count("%") > 1:
            raise ValueError(_NOT_A_NUMBER)
        _check_unit(marks, field, kind)
        # A factor cannot be in the thousands, nor can the digits before an exponent.
        small = bool(match["exponent"]) or (kind.maximum is not None and kind.maximum < 1000)
        number = sign + self._digits(match["digits"], text, small) + (match["exponent"] or "")
        if "%" in marks:
            return decimal_text(parse_decimal(f"{decimal_text(parse_decimal(number))}e-2"))
        return number

    def _digits(self, digits: str, text: str, small: bool) -> str:
        marks = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(digits)]
        if not marks or not digits.strip(".,"):
            raise ValueError(_NOT_A_NUMBER)
        mark = marks[0]
        if len(marks) == 1:
            self._settle(mark, text)
        elif "," in digits or "." in digits:
            if small:
                self._settle("," if "," in digits else ".", text)
            mark = self.mark or self._in_doubt(text)
        return re.sub(f"[^0-9{mark}]", "", digits).replace(",", ".")

    def _settle(self, mark: Mark, text: str) -> None:
        if self.mark is None:
            self.mark, self.evidence = mark, text
        elif mark != self.mark and self.evidence:
            raise ValueError(
                f"has a decimal {_NAMES[mark]}, but {quoted(self.evidence)} has a decimal "
                f"{_NAMES[self.mark]}; write all of a file's numbers one way"
            )
        elif mark != self.mark:
            raise ValueError(
                f"is not a number with a decimal {_NAMES[self.mark]}; correct it, or pass "
                f"--decimal-{_NAMES[mark]} if the whole file is written so"
            )

    def _in_doubt(self, text: str) -> Mark:
        if not self._assume:
            raise ValueError(
                "is ambiguous: its mark may set off thousands or decimals, and no other number "
                "in the file shows which; pass --decimal-comma or --decimal-point"
            )
        if self.doubt is None or "," not in self.doubt:
            self.doubt = text
        return "."

    def without_text_noise(self, text: str) -> str:
        """0.30000000000000004 is how a program prints the float nearest to its sum, 0.3."""
        if not _FLOAT.fullmatch(text) or len(text) > 30:
            return text
        number, nearest = Decimal(text), float(text)
        if number not in (Decimal(repr(nearest)), Decimal(f"{nearest:.17g}")):
            return text
        meant = Decimal(0) if _RESIDUE.fullmatch(text) else without_noise(from_float(nearest))
        if meant == number or len(meant.normalize().as_tuple().digits) > EXCEL_DIGITS - 3:
            return text
        self._note("float noise, such as the last 4 of 0.30000000000000004, was rounded away")
        return decimal_text(meant)


def without_noise(number: Decimal) -> Decimal:
    """Subtraction leaves noise within Excel's 15 digits: 100.1 - 100 is 0.0999999999999943."""
    if len(number.as_tuple().digits) < EXCEL_DIGITS - 2 or number.adjusted() > EXCEL_DIGITS:
        return number
    near = round(number, 6)
    return near if abs(number - near) < Decimal("1e-9") else number


def exact_sum(figures: Iterable[Decimal]) -> Decimal:
    with localcontext(prec=MAX_PREC):
        return sum(figures, Decimal(0))


def is_near(total: Decimal, of_parts: Decimal) -> bool:
    """Whether a total is its parts' sum, but for rounding in its last decimal place."""
    if abs(total - of_parts) > 2:
        return False
    places = -int(total.normalize().as_tuple().exponent)
    slack = min(Decimal(2).scaleb(-max(places, 0)), abs(total) / (400 if places > 0 else 100_000))
    return abs(total - of_parts) <= slack


def _ascii(character: str) -> str:
    if character.isascii():
        return character
    # Full-width forms only: a footnote's raised 2 must not become a digit.
    wide = "\uff01" <= character <= "\uff5e"
    return unicodedata.normalize("NFKC", character) if wide else character.translate(_LOOKALIKES)


def _signs(text: str) -> str:
    return re.sub("[$% ]", "", text)


def _check_unit(marks: str, field: str, kind: Kind) -> None:
    is_mw, is_ratio = field.endswith("mw"), kind.maximum is not None and kind.maximum <= 10
    in_dollars = any(mark in marks for mark in ("$", "usd", "/"))
    if "%" in marks and (not is_ratio or kind.form == "integer"):
        raise ValueError("is a percentage, and this field is not a ratio")
    if in_dollars and (is_mw or is_ratio):
        raise ValueError("is in dollars, and this field is not; check the column")
    if marks.endswith("mw") and not is_mw:
        raise ValueError("is in MW, and this field is not; check the column")
