"""Which rows count, and what they say together.

Rows are feed rows in the order of the log. Each has an `id` and a `posted_at`.
"""

from collections import defaultdict
from datetime import datetime
from zoneinfo import ZoneInfo

EASTERN = ZoneInfo("America/New_York")
DEFINED_BY = {
    "year_opened": ("delivery_year",),
    "lda_defined": ("delivery_year", "lda"),
    "zone_defined": ("delivery_year", "zone"),
    "resource_registered": ("resource",),
}
ALTERNATIVES = ({"ucap_factor", "eford"}, {"ucap_mw", "peak_load_mw"})


def moment(text):
    time = datetime.fromisoformat(text)
    return time if time.tzinfo else time.replace(tzinfo=EASTERN)


def posted_at(row):
    return moment(row["posted_at"])


def known(rows, as_of=None, seq=None):
    """The rows that can be seen, in order of precedence: the last wins."""
    seen, defined = [], set()
    for row in sorted(rows[:seq], key=posted_at):
        first_definition = False
        if row["type"] in DEFINED_BY:
            subject = (row["type"], *(row[field] for field in DEFINED_BY[row["type"]]))
            first_definition = subject not in defined
            defined.add(subject)
        if first_definition or as_of is None or posted_at(row) <= as_of:
            seen.append(row)
    return seen


def in_force(rows):
    superseded = {row.get("supersedes") for row in rows}
    return [row for row in rows if row["id"] not in superseded]


def covering(rows, day):
    text = day.isoformat()
    return [row for row in rows if row.get("start", text) <= text <= row.get("end", text)]


def merged(rows):
    """One fact from several: each row replaces the fields that it gives, or their alternatives."""
    fact = {}
    for row in rows:
        for pair in ALTERNATIVES:
            if pair & row.keys():
                fact = {field: value for field, value in fact.items() if field not in pair}
        fact.pop("imported", None)  # it marks a row's own figures, not those of a later one
        fact |= row
    return fact


def grouped(rows, *fields):
    groups = defaultdict(list)
    for row in rows:
        key = tuple(row.get(field) for field in fields)
        groups[key if len(fields) > 1 else key[0]].append(row)
    return dict(groups)


def facts(rows, *subject):
    return {key: merged(group) for key, group in grouped(rows, *subject).items()}


def where(rows, **wanted):
    return [row for row in rows if all(row.get(field) == wanted[field] for field in wanted)]
