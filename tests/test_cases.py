"""The synthetic cases in fixtures/cases, each on an empty ledger. Its README gives their form."""

import csv
import json
import re
import shutil
import tomllib
from fractions import Fraction

import pytest

from tests.support import FIXTURES, ROOT, run

CASES = FIXTURES / "cases"
SHARED = ROOT.parent / "shared"


def steps_by_case(path):
    if path.name == "cases.toml":
        return {
            name: case["steps"] for name, case in tomllib.loads(path.read_text("utf-8")).items()
        }
    cases = {}
    for row in csv.DictReader(path.read_text("utf-8").splitlines()):
        steps = cases.setdefault(row["example"], [{"run": ["append", f"{row['example']}.jsonl"]}])
        steps.append(
            {
                "run": [row["report"], "--day", row["day"]],
                "where": dict(condition.split("=") for condition in row["where"].split()),
                "column": row["column"],
                "sum": row["value"],
            }
        )
    return cases


def every_case():
    for path in sorted([*CASES.rglob("cases.toml"), *CASES.rglob("expected.csv")]):
        for name, steps in steps_by_case(path).items():
            yield pytest.param(path.parent, steps, id=f"{path.parent.name}/{name}")


def check_words(step, result):
    said, told = (" ".join(text.split()) for text in (result.stdout + result.stderr, result.stderr))
    assert result.exit_code == step.get("exit", 0), said
    for pattern in step.get("says", ()):
        assert re.search(pattern, said, re.IGNORECASE), said
    for pattern in step.get("warns", ()):
        assert re.search(f"warning.*({pattern})", told, re.IGNORECASE), told
    if step.get("quiet"):
        assert "warning" not in told.lower()


def check_rows(step, rows):
    where = step.get("where", {}).items()
    found = [row for row in rows if all(str(row.get(key)) == value for key, value in where)]
    if "count" in step:
        assert len(found) == step["count"], step
        return
    half_a_place = Fraction(1, 2 * 10 ** len(step["sum"].partition(".")[2]))
    total = sum(Fraction(row[step["column"]] or 0) for row in found)
    assert abs(total - Fraction(step["sum"])) < Fraction(step.get("within", half_a_place)), step


@pytest.mark.parametrize(("folder", "steps"), list(every_case()))
def test_case(folder, steps, tmp_path, monkeypatch):
    if "$SHARED" in str(steps) and not SHARED.is_dir():
        pytest.skip("PJM's workbooks are not beside the checkout")
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for step in steps:
        words = [word.replace("$SHARED", str(SHARED)) for word in step["run"]]
        has_rows = "sum" in step or "count" in step
        result = run(*words, *(["--format", "json"] if has_rows else []), db="case.db")
        check_words(step, result)
        if has_rows:
            check_rows(step, json.loads(result.stdout))
