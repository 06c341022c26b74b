import shutil

import pytest

from ledger import Ledger
from ledger.results.layout import results_path
from projections.settlement import Settlement
from tests.projections.market import market

__all__ = ["market"]


@pytest.fixture
def settled_windows(monkeypatch):
    """The window of each settlement that is made from here on."""
    windows, start = [], Settlement.__init__

    def watched(self, in_force, window, **options):
        windows.append(window)
        start(self, in_force, window, **options)

    monkeypatch.setattr(Settlement, "__init__", watched)
    return windows


@pytest.fixture(scope="session")
def refreshed_demo(tmp_path_factory):
    ledger = Ledger(tmp_path_factory.mktemp("results") / "demo.db")
    ledger.demo()
    ledger.refresh()
    return ledger


@pytest.fixture
def demo(refreshed_demo, tmp_path):
    """The small synthetic market and its results, to do anything to."""
    for path in refreshed_demo.path, results_path(refreshed_demo.path):
        shutil.copy(path, tmp_path)
    return Ledger(tmp_path / "demo.db")
