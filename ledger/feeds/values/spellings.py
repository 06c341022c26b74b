"""PJM's several spellings of one zone or LDA."""

import re
from collections.abc import Collection
from functools import lru_cache

_SPELLINGS = (
    ("RTO", "PJM", "PJM RTO"),
    ("AE", "AECO", "ACE"),
    ("APS", "AP"),
    ("ATSI-CLEVELAND", "ATSI-C", "ATSI-CLEV", "CLEVELAND"),
    ("BGE", "BC"),
    ("COMED", "CE"),
    ("DAYTON", "DAY"),
    ("DEOK", "DUKE"),
    ("DLCO", "DUQ", "DUQUESNE"),
    ("DOM", "DOMINION"),
    ("DPL", "DELMARVA"),
    ("DPLSOUTH", "DPL-S"),
    ("EMAAC", "EASTERN MAAC"),
    ("JCPL", "JC"),
    ("METED", "ME"),
    ("PECO", "PE"),
    ("PENLC", "PENELEC", "PN"),
    ("PEPCO", "PEP"),
    ("PL", "PPL"),
    ("PS", "PSEG"),
    ("PSNORTH", "PSEG NORTH", "PS-N", "PSEG-N"),
    ("RECO", "RE", "ROCKLAND"),
    ("SWMAAC", "SOUTHWESTERN MAAC"),
)
_MARK = r"[\s_*.\u2010-\u2015-]"
_MARKS = re.compile(rf"(?P<digits>(?<=[0-9]){_MARK}+(?=[0-9]))|{_MARK}|(?<!^DP)&")


def _bare(name: str) -> str:
    """Marks between digits stay, as does the & of DP&L, which Dayton uses as well as Delmarva."""
    return _MARKS.sub(lambda marks: "." if marks["digits"] else "", name.upper())


_FIRST_SPELLING = {_bare(name): _bare(names[0]) for names in _SPELLINGS for name in names}


@lru_cache(maxsize=1024)
def area_key(name: str) -> str:
    """The same text for every spelling of one area."""
    return _FIRST_SPELLING.get(_bare(name), _bare(name))


def match_area(name: str, defined: Collection[str]) -> str | None:
    """The defined area that a spelling means: the closest match, if there is just one."""
    if name in defined:
        return name
    for key in (str.casefold, _bare, area_key):
        if matches := {area for area in defined if key(area) == key(name)}:
            return matches.pop() if len(matches) == 1 else None
    return None
