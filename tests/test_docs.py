"""The manual's examples run, its references are complete, and its links lead somewhere."""

import re

import click
import pytest

from events.codec import EVENT_TYPES
from events.records import ENVELOPE, fields_of
from ledger.cli import cli
from tests.pages import blocks, check_examples, enter_scratch_folder, examples
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
GLOSSARY = DOCS / "glossary.md"
FOR_ANALYSTS = [ROOT / "README.md", DOCS / "rules.md", *sorted(DOCS.glob("*/**/*.md"))]
GUIDES = ["check-a-load-bill", "check-a-generator-bill", "audit-a-year", "upgrade"]
WALKTHROUGHS = [DOCS / "guides" / f"{name}.md" for name in GUIDES]
WALKTHROUGHS += [DOCS / "reference" / "auditing.md"]


def text_of(*pages):
    return "\n".join(page.read_text("utf-8") for page in pages)


def mentions(text, words):
    return re.search(rf"(?<![\w-]){re.escape(words)}(?![\w-])", text)


def commands(command=cli, path=()):
    yield path, command
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from commands(command.get_command(None, name), (*path, name))


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *WALKTHROUGHS],
    ids=lambda page: page.name,
)
def test_the_commands_print_what_the_page_shows(page, tmp_path, monkeypatch):
    enter_scratch_folder(tmp_path, monkeypatch)
    assert list(examples(page))
    check_examples(page)


def test_the_python_examples_run(tmp_path, monkeypatch):
    enter_scratch_folder(tmp_path, monkeypatch)
    code = "\n".join(blocks(DOCS / "reference" / "python.md", "python"))
    assert "assert" in code
    exec(compile(code, "python.md", "exec"), {})


def test_every_command_and_option_is_mentioned():
    manual, missing = text_of(*PAGES[1:]), []
    for path, command in commands():
        name = " ".join(path)
        if name and not re.search(rf"(`|capledger ){re.escape(name)}(?![\w-])", manual):
            missing.append(name)
        flags = [flag for p in command.params for flag in (*p.opts, *p.secondary_opts)]
        missing += [f"{name} {f}" for f in flags if f[:2] == "--" and not mentions(manual, f)]
    assert missing == []


@pytest.mark.parametrize("name", EVENT_TYPES)
def test_every_event_and_field_is_in_the_reference(name):
    page = text_of(DOCS / "reference" / "events.md")
    own = "\n".join(part for part in page.split("\n#") if f"`{name}`" in part)
    assert own
    for field, spec in fields_of(EVENT_TYPES[name]).items():
        assert f"`{field}`" in (page if field in ENVELOPE else own), field
        # The overrides have their table among the rules.
        inner = page + text_of(DOCS / "rules.md") if field == "rules" else page
        members = fields_of(spec.kind.member) if spec.kind.member else ()
        assert [member for member in members if f"`{member}`" not in inner] == []


def prose_of(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.MULTILINE | re.DOTALL)


def test_the_index_lists_every_page():
    linked = {ROOT / link for link in re.findall(r"\]\(([^)#]+)", text_of(PAGES[0]))}
    assert [page for page in PAGES[1:] if page not in linked] == []


def test_the_readme_gives_the_test_command_that_ci_runs():
    [command] = re.findall(r'bash -c "(.*)"', text_of(ROOT / ".ci" / "run"))
    assert command in text_of(PAGES[0]).splitlines()


def abbreviations():
    """Those of PJM's terms in the glossary, but for MW, which every reader knows."""
    terms = text_of(GLOSSARY).partition("## capledger's terms")[0]
    names = " ".join(re.findall(r"^\| (.*?) \|", terms, re.MULTILINE))
    return set(re.findall(r"\b[A-Z][A-Z0-9]+d?\b", names)) - {"MW"}


@pytest.mark.parametrize("page", FOR_ANALYSTS, ids=lambda page: page.name)
def test_an_abbreviation_is_spelt_out_at_its_first_use(page):
    """It then stands in brackets, after its words. Code, links and headings are passed over."""
    prose = re.sub(r"`[^`]*`|\]\([^)]*\)|^#.*", "", prose_of(page), flags=re.MULTILINE)
    prose, bare = " ".join(prose.split()), []
    for term in abbreviations():
        first = re.search(rf"\b{term}s?\b", prose)
        if first and not prose[: first.start()].endswith(("(", "(Net ", "(**")):
            bare.append(term)
    assert bare == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?![a-z]+:)([^)\s]+)\)", prose_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []
