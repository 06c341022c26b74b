import subprocess
import sys
from importlib.util import find_spec

import pytest

from tests.bench.timing import verdict
from tests.support import ROOT


@pytest.mark.skipif(sys.platform == "win32", reason="the benchmark needs os.wait4")
def test_the_benchmark_runs_on_a_tiny_market():
    words = [
        "-m",
        "tests.bench.settlement",
        "targets",
        "results",
        "reports",
        "peer",
        "--small",
        "--runs",
        "1",
    ]
    report = subprocess.check_output([sys.executable, *words], cwd=ROOT, text=True)
    has_peer = find_spec("eventsourcing") is not None
    assert report.count("| the floor, ") == 2
    assert report.count("| start-up, ") == 6 + 12
    assert report.count("| a full `refresh`, ") == 3
    assert report.count("| `replay --year`, ") == 2
    assert report.count("| the peer, ") == (4 if has_peer else 0)


def test_a_verdict_says_by_how_much_a_target_is_missed():
    assert verdict(2, must=5, aim=2) == "aim met"
    assert verdict(3, must=5, aim=2) == "must met; 50% over the aim"
    assert verdict(6, must=5, aim=2) == "MISSED by 20%"
    assert verdict(1, must=1) == "met"
