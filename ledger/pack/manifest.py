"""The hashes of a pack's files, and the log position and rules that they came from."""

import json
from collections.abc import Sequence
from hashlib import file_digest
from pathlib import Path
from typing import Any

from ledger.pack.facts import YearFacts
from ledger.store import Head
from projections import parameters
from projections.core.findings import count_failing

PAGE = "index.html"
MANIFEST = "manifest.json"
SUMS = "SHA256SUMS"
_FORMAT = "capledger audit pack 1"


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return file_digest(file, "sha256").hexdigest()


def write_manifest(folder: Path, title: str, years: Sequence[YearFacts], head: Head) -> None:
    hashes = {name: hash_of(folder / name) for name in sorted(p.name for p in folder.iterdir())}
    question = years[0].question
    manifest = {
        "format": _FORMAT,
        "title": title,
        "head_seq": head.seq,
        "head_hash": head.hash,
        "rules_version": parameters.RULES_VERSION,
        "as_of": question.horizon.as_of,
        "seq": question.horizon.seq,
        "filters": {"party": question.party, "resource": question.resource, "zone": question.zone},
        "years": [_year(facts) for facts in years],
        "files": hashes,
    }
    (folder / MANIFEST).write_bytes(json.dumps(manifest, indent=2).encode() + b"\n")
    hashes[MANIFEST] = hash_of(folder / MANIFEST)
    (folder / SUMS).write_bytes("".join(f"{h}  {name}\n" for name, h in hashes.items()).encode())


def _year(facts: YearFacts) -> dict[str, Any]:
    return {
        "delivery_year": str(facts.year),
        "scope": "market" if facts.is_market else "participant",
        "first_day": str(facts.window.start),
        "last_day": str(facts.window.end),
        "results_digest": facts.digest,
        "findings": count_failing(facts.findings),
    }


def listed_hashes(folder: Path) -> dict[str, str] | None:
    """What the folder's manifest lists. None if it has no manifest of ours."""
    if not (folder / MANIFEST).is_file():
        return None
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return dict(manifest["files"]) if manifest["format"] == _FORMAT else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
