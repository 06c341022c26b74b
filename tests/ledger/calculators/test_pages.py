"""The examples in the manual print what it says."""

import pytest

from ledger.cli.calc import calc
from tests.pages import check_examples, enter_scratch_folder, examples
from tests.support import ROOT

DOCS = ROOT / "docs" / "reference"


@pytest.mark.parametrize("page", ["calculators.md", "backstop.md"])
def test_examples(page, tmp_path, monkeypatch):
    enter_scratch_folder(tmp_path, monkeypatch)
    check_examples(DOCS / page, whole=True)


def test_every_calculator_has_an_example():
    assert {words[1] for words, _ in examples(DOCS / "calculators.md")} == set(calc.commands)
