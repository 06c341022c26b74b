"""Runs the examples in the manual. A line of `...` stands for any lines."""

import os
import re
import shlex
import shutil
from pathlib import Path

from tests.support import FIXTURES, run

# A command that is shown to fail must exit 1.
FAILURE = re.compile(r"^Error: |^Result: .* lines differ|^Findings: +\d", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.DOTALL)


def _commands(page):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
            command, _, shown = example.partition("\n")
            program, *words = shlex.split(command, comments=True)
            yield program, words, shown


def examples(page):
    """Each `$ capledger` command's words, and the lines shown under it."""
    return [(words, shown) for program, words, shown in _commands(page) if program == "capledger"]


def enter_copy(folder):
    """Stands for `cd`, so that nothing is written among the fixtures."""
    made_by_a_reader = shutil.ignore_patterns("*.db", "pack")
    os.chdir(shutil.copytree(folder, Path(folder).name, ignore=made_by_a_reader))


def _inner(shown):
    return re.sub(r"\A\.{3}\n|^\.{3}\n\Z", "", shown, flags=re.MULTILINE).splitlines()


def enter_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.delenv("CAPLEDGER_DB", raising=False)
    (tmp_path / "fixtures").symlink_to(FIXTURES)


def check_examples(page, *, whole=False):
    """Unless `whole`, a page may also leave out the first and last lines without saying so."""
    for program, words, shown in _commands(page):
        if program == "cd":
            enter_copy(*words)
            continue
        assert program == "capledger"
        result = run(*words)
        lines = shown.splitlines() if whole else ["...", *_inner(shown), "..."]
        pattern = "".join(
            r"(.*\n)*?" if line == "..." else re.escape(f"{line}\n") for line in lines
        )
        seen = f"$ capledger {shlex.join(words)}\n{result.output}"
        assert result.exit_code == bool(FAILURE.search(shown)), seen
        # A page may show standard error among the lines, or leave it out.
        assert re.fullmatch(pattern, result.stdout) or re.fullmatch(pattern, result.output), seen
