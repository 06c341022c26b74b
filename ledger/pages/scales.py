"""Axes. Floats place the marks; no figure that the page prints comes from one."""

from decimal import Decimal
from math import ceil, floor, log10
from typing import NamedTuple

_SUFFIXES = ((9, "B"), (6, "M"), (3, "k"))


class Scale(NamedTuple):
    """Runs from `first` to `last` steps."""

    step: Decimal
    first: int
    last: int

    @classmethod
    def covering(cls, values: list[float], steps: int = 5) -> "Scale":
        low, high = min(values, default=0.0), max(values, default=0.0)
        if high - low <= abs(high) * 1e-9:
            low, high = min(low, 0.0), max(high, 0.0) if low else 1.0
        rough = (high - low) / steps
        sizes = (Decimal(size).scaleb(floor(log10(rough))) for size in (1, 2, 5, 10, 20))
        step = next(size for size in sizes if float(size) >= rough)
        return cls(step, floor(low / float(step)), ceil(high / float(step)))

    def along(self, value: float) -> float:
        """Per cent of the way from the low end."""
        return round(100 * (value / float(self.step) - self.first) / (self.last - self.first), 2)

    def down(self, value: float) -> float:
        """Per cent of the way from the high end."""
        return round(100 - self.along(value), 2)

    def ticks(self, *, short: bool = False) -> list[tuple[float, str]]:
        """Each tick's value and label. `short` writes 2,000,000 as 2M."""
        values = [self.step * count for count in range(self.first, self.last + 1)]
        fits = [each for each in _SUFFIXES if short and 2 * self.step >= 10 ** each[0]]
        power, suffix = fits[0] if fits else (0, "")
        return [
            (float(value), f"{value.scaleb(-power).normalize():,f}{suffix}" if value else "0")
            for value in values
        ]
