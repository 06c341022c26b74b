"""A cell's text without what changes from one posting to the next: marks, spaces and dashes."""

import re

_MARKS = re.compile(r"[*\u2020\u2021\u00b9\u00b2\u00b3\u2070\u2074-\u2079]|\^[0-9]*")
_LAST_MARK = re.compile(r" ?[(\[](?:[0-9]{1,2}|[a-z])[)\]]$")
_REWORDINGS = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"[\u2010-\u2015]", "-"),
        (r"(?<=[a-z]) ?- ?(?=[a-z])", " "),
        (r" ?/ ?", "/"),
        (r" ?:$", ""),
        (r"\bprelim\b\.?", "preliminary"),
        (r"\bbase residual auction( \(bra\))?", "bra"),
    )
)


def unmarked(cell: object) -> str:
    """A cell's text without footnote marks or stray spaces; nothing for a number or a date."""
    if not isinstance(cell, str):
        return ""
    return _LAST_MARK.sub("", " ".join(_MARKS.sub(" ", cell).split()))


def label_of(cell: object) -> str:
    """The form that layouts match: "make whole" for "Make-Whole: *"."""
    if label := unmarked(cell).casefold():
        for pattern, replacement in _REWORDINGS:
            label = pattern.sub(replacement, label)
    return label
