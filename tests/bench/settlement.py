"""Times capledger on a synthetic year of PJM's size: python -m tests.bench.settlement [PART...]

Every figure is of a whole process. Files go under $TMPDIR, which should be on a real disk.
"""

import argparse
import compileall
import json
import os
import shutil
import sys
from functools import cached_property
from importlib.metadata import version
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.timing import (
    MB,
    ROOT,
    Failed,
    Job,
    growth_row,
    hardware,
    memory_row,
    print_table,
    side_by_side,
    time_row,
)

PARTS = ("targets", "results", "reports", "peer", "memory", "years", "resources")
START_YEAR, YEAR, NEXT_YEAR = 2029, "2029/2030", "2030/2031"
# After the storm, so that a design which must first settle all earlier days pays for it.
CALM_DAY = "2030-04-17"
# No emergency either, but its deficiencies run on into the storm, which may waive them.
DAY_BEFORE_THE_STORM = "2030-01-16"
STORM_MONTH, STORM_DAY = "2030-01", "2030-01-17"


def capledger(name, db, *words, **options):
    return Job(
        name, ["-c", "from ledger.__main__ import main; main()", "--db", db, *words], **options
    )


def starting_up():
    # sqlite-utils imports pandas where it is installed, which would double this floor.
    code = "import sys; sys.modules['pandas'] = None; import click, cattrs, sqlite_utils"
    return Job("start-up", ["-c", code])


def script(name, module, *words, **options):
    return Job(name, ["-m", f"tests.bench.{module}", *words], **options)


def remover(path):
    """Removes a file or folder, and SQLite's files beside it."""

    def remove():
        for each in path.parent.glob(f"{path.name}*"):
            shutil.rmtree(each) if each.is_dir() else each.unlink()

    return remove


def same_events(*jobs):
    if len({job.output for job in jobs}) > 1:
        raise Failed(f"The readers disagree: {[(job.name, job.output) for job in jobs]}")


class Bench:
    def __init__(self, folder, size, runs, years):
        self.folder, self.size, self.runs, self.year_count = folder, size, runs, years
        self.quick_runs = 3 * runs - 2  # short times vary more
        self.feed = folder / "year.jsonl"
        self.names = self.write_feed(self.feed)
        self._serials = count(1)

    def write_feed(self, feed, start_year=START_YEAR, times=1):
        words = (feed, self.size, start_year, times)
        return json.loads(
            script("The workload", "workload", *words, keeps_output=True).run().output
        )

    @cached_property
    def db(self):
        db = self.folder / "year.db"
        capledger("Building the log", db, "append", self.feed).run()
        return db

    def append(self, name="`append` of the year", file="fresh.db", feed=None):
        db = self.folder / file
        return capledger(name, db, "append", feed or self.feed, before=remover(db))

    def replay(self, db, name="`replay --year`"):
        return capledger(name, db, "replay", "--year", YEAR)

    def baseline(self, name, module, *way):
        """The floor's or the peer's two jobs."""
        db = self.folder / f"{'-'.join([module, *way])}.db"
        return (
            script(f"{name} appending", module, "append", db, self.feed, *way, before=remover(db)),
            script(f"{name} reading", module, "read", db, keeps_output=True),
        )

    def quick_jobs(self, db):
        """Each, with the multiples of start-up that it must reach and aims for."""
        names, day = self.names, ("--day", CALM_DAY)
        positions = ("positions", *day, "--resource", names["resource"])
        statement = ("statement", *day, "--party", names["load"])
        spanning = ("statement", "--day", DAY_BEFORE_THE_STORM, "--party", names["load"])
        obligation = {"party": names["load"], "zone": names["zone"], "ucap_mw": "100"}
        transfer = {"kind": "available", "resource": names["resource"], "mw": "0.001"}
        transfer |= {"seller": names["seller"], "buyer": names["load"]}
        return {
            capledger("`positions --day --resource`", db, *positions): (3, 1.5),
            capledger("`statement --day --party` for a load", db, *statement): (6, 2),
            capledger("the same, on a day whose deficiencies span the storm", db, *spanning): (
                5,
                2,
            ),
            self.append_one(db, "obligation_set", obligation): (3, 1.5),
            self.append_one(db, "bilateral_transfer", transfer): (3, 1.5),
        }

    def append_one(self, db, type_name, fields, days=("2030-05-01", "2030-05-31")):
        feed = self.folder / "one.jsonl"

        def write_a_new_event():
            envelope = {"type": type_name, "id": f"bench-{next(self._serials)}"}
            event = envelope | {"start": days[0], "end": days[1]} | fields
            feed.write_text(json.dumps(event) + "\n", encoding="utf-8")

        return capledger(
            f"`append` of one `{type_name}`", db, "append", feed, before=write_a_new_event
        )

    def first_append(self):
        """On a fresh copy each time, as it hashes the whole of the append before it."""
        copy = self.folder / "copy.db"
        untouched = shutil.copy(self.db, self.folder / "untouched.db")
        fields = {"party": self.names["load"], "zone": self.names["zone"], "ucap_mw": "100"}
        job = self.append_one(copy, "obligation_set", fields)
        write_a_new_event = job.before

        def before():
            shutil.copy(untouched, copy)
            os.sync()
            write_a_new_event()

        job.name, job.before = "the first such `append` after the year's", before
        return job

    def run(self, part):
        """One part's failure does not cost the others."""
        try:
            getattr(self, part)()
        except Failed as failure:
            print(f"\n### {part}: FAILED\n\n```\n{failure}\n```", flush=True)
            return False
        return True

    def targets(self):
        floor_append, floor_read = self.baseline("the floor,", "floor")
        append, replay = self.append(), self.replay(self.db)
        side_by_side([floor_append, append, floor_read, replay], self.runs)
        start_up = starting_up()
        quick = self.quick_jobs(self.db) | {self.first_append(): (3, 1.5)}
        side_by_side([start_up, *quick], self.quick_runs)
        rows = [time_row(append, floor_append, 3, 2), time_row(replay, floor_read, 5, 3)]
        print_table("One year", rows + [time_row(job, start_up, *quick[job]) for job in quick])
        print_table("Their peak memory", [memory_row(job) for job in (append, replay, *quick)])

    def copy_of_the_year(self, name):
        return Path(shutil.copy(self.db, self.folder / name))

    def results(self):
        """In a ledger of its own, as every other figure is taken with no results database."""
        db = self.copy_of_the_year("refreshed.db")
        full = capledger(
            "a full `refresh`", db, "refresh", before=remover(db.with_suffix(".results.db"))
        )
        late = [
            self.refresh_after_obligation(db, "for a calm day", CALM_DAY, CALM_DAY),
            self.refresh_after_obligation(db, "for a month", "2030-05-01", "2030-05-31"),
            self.refresh_after_obligation(db, "for a day of the storm", STORM_DAY, STORM_DAY),
        ]
        side_by_side([full, *late], self.runs)
        print_table("Refreshing", [time_row(job, full, 0.25, 0.05) for job in late])
        periods = {"--day": STORM_DAY, "--month": STORM_MONTH, "--year": YEAR}
        warm = [
            capledger(
                f"`{report} {flag}` for {whose}, as {format}",
                *(db, report, flag, period, "--party", self.names[key], "--format", format),
            )
            for key, whose in (("load", "a load"), ("largest", "the largest seller"))
            for report, format in (("statement", "table"), ("lines", "csv"))
            for flag, period in periods.items()
        ]
        side_by_side([start_up := starting_up(), *warm], self.quick_runs)
        print_table("From the results database", [time_row(job, start_up, 1.5, 1) for job in warm])
        print_table("Their peak memory", [memory_row(job) for job in (full, *late)])
        size = db.with_suffix(".results.db").stat().st_size
        print(
            f"\nThe file takes {size / MB:,.0f} MB, and the log {db.stat().st_size / MB:,.0f} MB."
        )

    def refresh_after_obligation(self, db, when, *days):
        def append():
            fields = {"party": self.names["load"], "zone": self.names["zone"]}
            fields["ucap_mw"] = str(100 + next(self._serials))
            self.append_one(db, "obligation_set", fields, days).run()

        return capledger(
            f"`refresh` after one late obligation, {when}", db, "refresh", before=append
        )

    def reports(self):
        """The heaviest questions, with no results database."""
        db, feed = self.copy_of_the_year("corrected.db"), self.folder / "late.jsonl"
        events = self.names["late"]
        feed.write_text("".join(json.dumps(event) + "\n" for event in events), encoding="utf-8")
        words = ("append", feed, "--format", "json")
        added = json.loads(capledger("Correcting", db, *words, keeps_output=True).run().output)
        since = added["head"]["seq"] - added["added"]
        replay = self.replay(self.db)
        lines = capledger("`lines --year` to CSV", self.db, "lines", "--year", YEAR, "--format=csv")
        diff = capledger(
            f"`diff` of the storm's month, after {added['added']} late events",
            *(db, "diff", "--month", STORM_MONTH, "--since-seq", since, "--format=csv"),
        )
        side_by_side([replay, lines, diff], self.runs)
        print_table("From the log", [time_row(lines, replay, 2, 1.3), time_row(diff, replay, 2, 1)])
        print_table("Their peak memory", [memory_row(job) for job in (lines, diff)])

    def peer(self):
        if find_spec("eventsourcing") is None:
            print("\nThe peer was skipped: install capledger's `bench` extra.")
            return
        peers = [self.baseline(f"the peer, {way},", "peer", way) for way in ("typed", "text")]
        appends, reads = zip(*peers, strict=True)
        append = self.append(file="rival.db")
        name = "reading back every event and reading"
        read = script(name, "read_back", self.folder / "rival.db", keeps_output=True)
        side_by_side([*appends, append, *reads, read], self.runs)
        same_events(*reads, read)
        rows = [time_row(append, peer, 1) for peer in appends]
        rows += [time_row(read, peer, 1) for peer in reads]
        print_table(f"Against eventsourcing {version('eventsourcing')}", rows)

    def memory(self):
        db, year, csv = self.db, ("--year", YEAR), ("--format", "csv")
        pack, demo_db = self.folder / "pack", self.folder / "demo.db"
        demo = ("demo", "--full") if self.size == "full" else ("demo",)
        jobs = [
            *(
                capledger(f"`{report} --year` to CSV", db, report, *year, *csv)
                for report in ("lines", "positions", "performance", "statement")
            ),
            capledger("`replay --year --out`", db, "replay", *year, "--out", pack),
            capledger("`verify`", db, "verify"),
            capledger(f"`{' '.join(demo)}`", demo_db, *demo),
        ]
        side_by_side(jobs, 1)
        print_table("Peak memory of other commands, one run each", list(map(memory_row, jobs)))

    def years(self):
        db, feed = self.folder / "years.db", self.folder / "other-year.jsonl"
        # The year that is asked about lies in the middle.
        first = START_YEAR - (self.year_count - 1) // 2
        for start_year in range(first, first + self.year_count):
            self.write_feed(feed, start_year)
            side_by_side([capledger(f"adding {start_year}", db, "append", feed)], 1)

        replay, replay_alone = self.replay(db), self.replay(self.db)
        two = capledger("`replay` of two years", db, "replay", "--year", YEAR, "--year", NEXT_YEAR)
        quick = dict(zip(self.quick_jobs(db), self.quick_jobs(self.db), strict=True))
        pairs = {replay: replay_alone, **quick}
        for alone in pairs.values():
            alone.name = "in a log of one year"
        side_by_side([replay_alone, replay, two], self.runs)
        side_by_side([job for pair in quick.items() for job in pair], self.quick_runs)
        rows = [time_row(job, alone, 1.5) for job, alone in pairs.items()]
        # One year after the other would take twice as long.
        print_table(f"{self.year_count} years in one log", [*rows, time_row(two, replay, 2)])
        remover(db)()

    def resources(self):
        feed = self.folder / "tenfold.jsonl"
        self.write_feed(feed, times=10)
        usual = "at the usual size"
        pairs = {
            self.append(file="tenfold.db", feed=feed): self.append(usual),
            self.replay(self.folder / "tenfold.db"): self.replay(self.db, usual),
        }
        side_by_side([job for pair in pairs.items() for job in pair], self.runs)
        title = "Ten times the resources, trades, derates and readings"
        print_table(f"{title}: time", [time_row(*pair, 10) for pair in pairs.items()])
        print_table(f"{title}: memory", [growth_row(*pair, 10) for pair in pairs.items()])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all)"
    )
    parser.add_argument("--runs", type=int, default=5, help="of each slow job (default: 5)")
    parser.add_argument("--years", type=int, default=10, help="in the long log (default: 10)")
    parser.add_argument("--small", action="store_true", help="a tiny market, to try the benchmark")
    options = parser.parse_args()
    if not set(options.parts) <= set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if options.runs < 1 or not 2 <= options.years <= 20:
        parser.error("give 1 or more runs, and 2 to 20 years")

    # An installed package has its bytecode, as the libraries that it is timed against do.
    for package in "events", "projections", "ledger":
        compileall.compile_dir(ROOT / package, quiet=1)
    load = os.getloadavg()[0]
    with TemporaryDirectory(prefix="capledger-bench-") as folder:
        size = "small" if options.small else "full"
        bench = Bench(Path(folder), size, options.runs, options.years)
        with bench.feed.open("rb") as lines:
            events = sum(1 for _ in lines)
        print(f"{hardware()}. Load average at the start: {load:.1f}.\n")
        print(
            f"A synthetic year of {events:,} events, {bench.feed.stat().st_size / MB:,.1f} MB. "
            f"Medians of {options.runs} runs, or {bench.quick_runs} of a quick command. "
            "Peak memory is that of a command's largest process."
        )
        finished = [bench.run(part) for part in PARTS if part in (options.parts or PARTS)]
    sys.exit(0 if all(finished) else 1)


if __name__ == "__main__":
    main()
