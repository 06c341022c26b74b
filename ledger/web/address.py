"""A page's address, which holds all of its state."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote

from events.calendar import Period
from events.problems import quoted
from ledger.errors import UsageError
from ledger.selection import horizon_from, period_from
from projections.core.in_force import Horizon

HORIZON = ("as_of", "seq")
DAYS = ("year", "month", "day", "from", "to")
FILTERS = ("party", "resource", "zone", "item")
# These choose what a page shows of a report, and are not the command's.
TABLE = ("page", "sort", "find", "totals")
WORKING = ("page", "step")
VIEW = (*TABLE, *WORKING)


class Address(NamedTuple):
    path: str  # without its first slash
    pairs: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, path: str, pairs: Iterable[tuple[str, str]]) -> Address:
        return cls(path, tuple((key.replace("-", "_"), value) for key, value in pairs))

    def __str__(self) -> str:
        query = "&".join(f"{_quoted(key)}={_quoted(value)}" for key, value in self.pairs)
        return f"/{quote(self.path.lstrip('/'))}{query and '?'}{query}"

    def get(self, key: str, default: str = "") -> str:
        """The last one given wins, as on the command line."""
        return dict(self.pairs).get(key, default)

    def every(self, key: str) -> list[str]:
        return [value for each, value in self.pairs if each == key]

    def at(self, path: str) -> Address:
        return Address(path, self.pairs)

    def only(self, *keys: str) -> Address:
        return Address(self.path, tuple(pair for pair in self.pairs if pair[0] in keys))

    def without(self, *keys: str) -> Address:
        return Address(self.path, tuple(pair for pair in self.pairs if pair[0] not in keys))

    def changed(self, **values: object) -> Address:
        """None takes a key away."""
        given = ((key, str(value)) for key, value in values.items() if value is not None)
        return Address(self.path, (*self.without(*values).pairs, *given))

    def refuse_all_but(self, *keys: str) -> None:
        """For a page that has no command to do so."""
        for key, _ in self.without(*keys).pairs:
            raise UsageError(f"this page has no key {quoted(key)}; it takes {', '.join(keys)}")

    def number(self, key: str, default: int) -> int:
        text = self.get(key, str(default))
        if not (text.isascii() and text.isdigit() and len(text) < 16):
            raise UsageError(f"{key} must be a whole number, not {text!r}")
        return int(text)

    def period(self) -> Period | None:
        day, start, end, month, year = (
            self.get(key) or None for key in ("day", "from", "to", "month", "year")
        )
        return period_from(day, start, end, month, year)

    def horizon(self) -> Horizon:
        seq = self.number("seq", 0) if self.get("seq") else None
        return horizon_from(self.get("as_of") or None, seq)


@lru_cache(maxsize=4096)  # a table's links repeat a few words
def _quoted(text: str) -> str:
    return quote(text, safe="/:", errors="backslashreplace")
