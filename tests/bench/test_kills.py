import sys

import pytest

from tests.bench.kills import run


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark forks")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_the_benchmark_kills_each_command(tmp_path):
    results = run(tmp_path, kills=4, seed=0)
    assert list(results) == ["append", "close", "import", "restore"]
    assert [counts["Left none"] + counts["Left all"] for counts in results.values()] == [1] * 4
