"""A demand curve, as the worth of each tenth of a MW."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from copy import copy
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor

from projections.core.exact import Fraction

_HALF = Fraction(1, 2)
_FIRST_KNOTS = 16

_Point = tuple[Fraction, Fraction]  # tenths, and cents


class Curve:
    """Flat to the left of its first point, and vertical after its last.

    With a price floor it never falls below that price, and never ends (Manual 18, 3.4).

    Quantities are tenths of a MW cleared inside the LDA, so imports move the curve to the left.
    Prices are cents per MW-day.
    """

    def __init__(
        self,
        points: Sequence[tuple[Decimal, Decimal]],
        imports_mw: Decimal = Decimal(0),
        price_floor: Decimal | None = None,
    ) -> None:
        shift = Fraction(imports_mw)
        exact = [((Fraction(mw) - shift) * 10, Fraction(price) * 100) for mw, price in points]
        self.price_floor = price_floor
        self._plot(exact if price_floor is None else _down_to(Fraction(price_floor) * 100, exact))

    def _plot(self, points: Sequence[_Point]) -> None:
        self.corners = [quantity for quantity, _ in points]
        self._prices = [price for _, price in points]
        self.end: int = max(0, floor(self.corners[-1]))

    def past(self, quantity: int) -> "Curve":
        """The curve with its floor, if it has one, drawn out to beyond this quantity."""
        if self.price_floor is None:
            return self
        longer = copy(self)
        last = max(self.corners[-1], Fraction(quantity + 1)), self._prices[-1]
        longer._plot([*zip(self.corners, self._prices, strict=True), last])
        return longer

    def price(self, quantity: Fraction | int) -> Fraction:
        """Where the curve is vertical, the price at the foot."""
        right = bisect_right(self.corners, quantity)
        if right == 0:
            return self._prices[0]
        if right == len(self.corners):
            return Fraction(0)
        start, stop = self.corners[right - 1 : right + 1]
        high, low = self._prices[right - 1 : right + 1]
        return high + (low - high) * (quantity - start) / (stop - start)

    def worth(self, quantity: int) -> Fraction:
        """The price at the middle of the tenth that follows this quantity."""
        middle = quantity + _HALF if quantity >= 0 else 0
        return self.price(middle) if quantity < self.end else Fraction(0)

    def reach(self, price: Fraction) -> int:
        """How many tenths are worth this price or more."""
        return bisect_left(range(self.end), True, key=lambda tenth: self.worth(tenth) < price)


def _down_to(lowest: Fraction, points: Sequence[_Point]) -> list[_Point]:
    """The points above a price, and then the one where the curve comes down to it."""
    above = [point for point in points if point[1] > lowest]
    if not above:
        return [(points[0][0], lowest)]
    start, high = above[-1]
    stop, low = points[len(above)] if len(above) < len(points) else (start, lowest)
    return [*above, (start + (stop - start) * (high - lowest) / (high - low), lowest)]


class Stairs:
    """A curve in few enough steps for a linear program.

    A real curve slopes over 100,000 tenths. The steps are exact on both sides of each knot, and
    the area under them is exact at a knot and too great between. So an optimum that falls on a
    knot is the true optimum, and one that does not tells where to add a knot.
    """

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        self._knots = {0}
        self._steps: dict[tuple[int, int], list[tuple[int, Fraction]]] = {}
        for start, stop in pairwise([curve.corners[0], *curve.corners]):
            self.add(floor(stop))
            self.add(ceil(stop))
            for part in range(_FIRST_KNOTS + 1):
                self.add(floor(start + (stop - start) * part / _FIRST_KNOTS + _HALF))

    def add(self, quantity: int) -> bool:
        """Makes the steps exact here. True if they were not."""
        knot, count = min(max(quantity, 0), self.curve.end), len(self._knots)
        self._knots.add(knot)
        return len(self._knots) > count

    def steps(self, above: Fraction) -> Iterator[tuple[int, Fraction]]:
        """(tenths, their worth over a price), for as long as they are worth that price."""
        reach = self.curve.reach(above)
        self.add(reach)
        for span in pairwise(sorted(knot for knot in self._knots if knot <= reach)):
            if span not in self._steps:
                self._steps[span] = self._between(*span)
            for size, worth in self._steps[span]:
                yield size, worth - above

    def _between(self, start: int, stop: int) -> list[tuple[int, Fraction]]:
        # The curve is straight here, so the two halves' errors cancel.
        half, odd = divmod(stop - start, 2)
        parts = (half, start), (odd, start + half), (half, stop - 1)
        return [(size, self.curve.worth(tenth)) for size, tenth in parts if size]
