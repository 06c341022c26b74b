"""The time zone that a label states."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from events.calendar import FIRST_YEAR, LAST_YEAR
from events.clock import EASTERN

# A zone's initial -> its clock, and the hours from UTC of its standard time.
_ZONES = {
    "e": (EASTERN.key, -5),
    "c": ("America/Chicago", -6),
    "m": ("America/Denver", -7),
    "p": ("America/Los_Angeles", -8),
}
_ZONE = re.compile(
    r"(?:utc|gmt)(?: ?(?P<sign>[-+\u2212\u2013]) ?(?P<hours>[01]?\d)"
    r"(?::?(?P<minutes>[0-5]\d))?(?!\d))?"
    r"|(?<![a-z])(?:(?P<short>[ecmp][sdp]t|[ec]t|[mp]t(?=\s*(?:[)\]]|$)))"
    r"|(?P<long>eastern|central|mountain|pacific)"
    r"(?:[ _](?P<season>standard|daylight|prevailing))?(?:[ _]time)?)(?![a-z])",
    re.IGNORECASE,
)


def _spaced(label: str) -> str:
    label = unicodedata.normalize("NFKC", label[:500])
    label = re.sub(r"(?i)\b([ecmp])(?:st ?/ ?\1dt|dt ?/ ?\1st)\b", r"\1PT", label)  # EST/EDT
    return re.sub(r"(?<=[a-z]{2})(?=[ECMP][SDPsdp][Tt]\b)", " ", label)  # startTimeCST


def zones_in(label: str) -> set[tzinfo]:
    return {_zone(match) for match in _ZONE.finditer(_spaced(label))}


def without_zone(label: str) -> str:
    return _ZONE.sub("", _spaced(label))


def zone_of(label: str) -> tzinfo:
    """Eastern prevailing time, unless the label names another zone."""
    zones = zones_in(label) or {EASTERN}
    if len(zones) > 1:
        raise ValueError(
            "has a label that names two time zones; keep the one that its times are in"
        )
    return zones.pop()


def _zone(match: re.Match[str]) -> tzinfo:
    if name := (match["short"] or match["long"] or "").lower():
        clock, standard = _ZONES[name[0]]
        season = name[1] if match["short"] else (match["season"] or "p")[0].lower()
        if season in "sd":
            return timezone(timedelta(hours=standard + (season == "d")))
        return ZoneInfo(clock)
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    return timezone(offset if match["sign"] == "+" else -offset) if offset else UTC


def on_the_clock(moment: datetime, zone: tzinfo) -> datetime:
    """Refuses a time that a clock change repeats or skips."""
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"is not between the years {FIRST_YEAR} and {LAST_YEAR}")
    first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first != second:
        what = "occurs twice" if first < second else "does not exist"
        raise ValueError(f"{what} in {zone} as the clocks change; add its offset, or a UTC column")
    return first
