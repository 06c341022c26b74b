"""Makes a list of warnings short enough to read, without dropping what any of them says."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from events.calendar import Period
from events.wording import first_names
from projections.core.findings import joined

_FEWEST_FOLDED = 3
_MOST_LISTED = 12
_MOST_WORDS_IN_A_NAME = 4
_WORD = re.compile(r"\w(?:[\w&/-]|[.,](?=\w))*")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_FIGURE = re.compile(r"[\d.,]+")

_Frame = tuple[str, str]  # the text before a name, and the text after it


def folded(warnings: Iterable[str]) -> list[str]:
    """Each once, in order. Those that differ only in one name, day or row become one."""
    lines = {warning: warning for warning in warnings}
    alike: dict[_Frame, dict[str, str]] = defaultdict(dict)
    for warning in lines:
        for start, end in _names_in(warning):
            alike[warning[:start], warning[end:]][warning] = warning[start:end]
    taken: set[str] = set()
    # The largest group first, and of those the one with the fullest names.
    for frame in sorted(alike, key=lambda frame: (-len(alike[frame]), len("".join(frame)))):
        names = {warning: name for warning, name in alike[frame].items() if warning not in taken}
        if len(names) >= _FEWEST_FOLDED:
            taken.update(names)
            first, *others = names
            listed = _listed([names[other] for other in others])
            lines[first] = f"{first}. The same holds with {listed} in place of {names[first]}"
            for other in others:
                del lines[other]
    return list(lines.values())


def _names_in(text: str) -> Iterator[tuple[int, int]]:
    """Where a name may stand: the opening word, or a few words that are not plain English."""
    run: list[int] = []
    end = 0
    for word in _WORD.finditer(text):
        is_plain = word[0].isalpha() and word[0].islower() and word.start() > 0
        is_figure = _FIGURE.fullmatch(word[0]) and not text.endswith("row ", 0, word.start())
        if is_plain or text[end : word.start()] != " ":
            run = []
        end = word.end()
        if not is_plain and (run or not is_figure):
            run.append(word.start())
            yield from ((start, end) for start in run[-_MOST_WORDS_IN_A_NAME:])


def _listed(names: list[str]) -> str:
    try:
        days = [date.fromisoformat(name) for name in names if _DAY.fullmatch(name)]
    except ValueError:
        days = []
    if len(days) == len(names):
        names = [str(run) for run in joined(Period(day, day) for day in days)]
    return first_names(names, _MOST_LISTED)
