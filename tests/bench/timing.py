"""Times whole processes, in turns, and sets the results out in Markdown.

A child's peak memory starts from its parent's, so the timing process imports no part of capledger.
"""

import os
import platform
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parents[2]
MB = 10**6
MUST_MB, AIM_MB = 500, 300
_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Failed(Exception):
    """A job did not do its work, so its time would mean nothing."""


@dataclass(eq=False)
class Job:
    name: str
    arguments: list  # of python
    before: Callable[[], object] = lambda: None  # runs untimed, ahead of each run
    keeps_output: bool = False
    output: str = ""
    wall_times: list = field(default_factory=list)
    cpu_times: list = field(default_factory=list)
    peak_mb: float = 0

    @property
    def seconds(self):
        return median(self.wall_times)

    def run(self):
        self.before()
        command = [sys.executable, *map(str, self.arguments)]
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            stdout = output if self.keeps_output else subprocess.DEVNULL
            started = time.perf_counter()
            process = subprocess.Popen(command, cwd=ROOT, stdout=stdout, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            self.wall_times.append(time.perf_counter() - started)
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if process.returncode:
                raise Failed(
                    f"{self.name} ended with status {process.returncode}:\n{errors.read()}"
                )
            self.output = output.read()
        self.cpu_times.append(usage.ru_utime + usage.ru_stime)
        self.peak_mb = max(self.peak_mb, usage.ru_maxrss * _BYTES_PER_RSS_UNIT / MB)
        return self


def side_by_side(jobs, runs):
    """In turns, so that a busy spell of the machine falls on all of them alike."""
    for turn in range(1, runs + 1):
        for job in jobs:
            seconds = job.run().wall_times[-1]
            print(f"{turn}/{runs} {seconds:8.2f} s  {job.name}", file=sys.stderr)


def verdict(figure, must, aim=None):
    if figure > must:
        return f"MISSED by {figure / must - 1:.0%}"
    if aim is None:
        return "met"
    return "aim met" if figure <= aim else f"must met; {figure / aim - 1:.0%} over the aim"


def time_row(job, reference, must, aim=None):
    return {
        "Work": job.name,
        "Median": f"{job.seconds:.2f} s",
        "Range": f"{min(job.wall_times):.2f} to {max(job.wall_times):.2f}",
        "Cores busy": f"{median(job.cpu_times) / job.seconds:.1f}",
        "Against": f"{reference.name}, {reference.seconds:.2f} s",
        **_ratio(job.seconds / reference.seconds, must, aim),
    }


def growth_row(job, reference, must):
    return {
        "Work": job.name,
        "Peak": f"{job.peak_mb:,.0f} MB",
        "Against": f"{reference.name}, {reference.peak_mb:,.0f} MB",
        **_ratio(job.peak_mb / reference.peak_mb, must, None),
    }


def memory_row(job):
    return {
        "Command": job.name,
        "Time": f"{job.seconds:.2f} s",
        "Peak": f"{job.peak_mb:,.0f} MB",
        "Must": f"{MUST_MB:,} MB",
        "Aim": f"{AIM_MB} MB",
        "Verdict": verdict(job.peak_mb, MUST_MB, AIM_MB),
    }


def _ratio(ratio, must, aim):
    limits = {"Must": f"{must} x", **({"Aim": f"{aim} x"} if aim else {})}
    return {"Ratio": f"{ratio:.2f} x", **limits, "Verdict": verdict(ratio, must, aim)}


def print_table(title, rows):
    lines = [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    print(f"\n### {title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def hardware():
    cpu_info = Path("/proc/cpuinfo")
    lines = cpu_info.read_text().splitlines() if cpu_info.exists() else []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory_gib = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{next(models, platform.machine())}, {cores} cores, {memory_gib:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    )
