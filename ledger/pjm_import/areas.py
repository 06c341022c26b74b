"""The names of PJM's LDAs, and how they nest."""

from collections.abc import Iterator, Mapping

from events.definitions import RTO
from ledger.feeds.values.spellings import area_key

# The planning parameters do not print the nesting, so it is kept here: every area that PJM
# could model, under its name in the results workbooks.
_CHILDREN = {
    RTO: "MAAC AEP APS ATSI COMED DAYTON DEOK DLCO DOM EKPC OVEC",
    "MAAC": "EMAAC SWMAAC METED PENLC PL",
    "EMAAC": "AE DPL JCPL PECO PS RECO",
    "SWMAAC": "BGE PEPCO",
    "ATSI": "ATSI-CLEVELAND",
    "DPL": "DPLSOUTH",
    "PS": "PSNORTH",
}
PARENTS = {child: parent for parent, names in _CHILDREN.items() for child in names.split()}
_NAMES = {area_key(name): name for name in PARENTS}


def lda_name(text: str) -> str:
    """The one name of an LDA that PJM's sheets spell in several ways."""
    return _NAMES.get(area_key(text), area_key(text))


def lineage(lda: str, parents: Mapping[str, str]) -> Iterator[str]:
    """An LDA, then each that contains it, from the nearest."""
    seen = set()
    while lda not in seen:
        seen.add(lda)
        yield lda
        lda = parents.get(lda, lda)
