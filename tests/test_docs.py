"""The examples in the manual and in docstrings run, and the manual's links lead somewhere."""

import doctest
import importlib
import re
import shutil

import pytest

from tests.examples_in_docs import is_part, prose, run_doctest, run_page
from tests.serving import ROOT

PAGES = sorted(
    path
    for folder in (".", "docs", "docs/recipes", "examples", "schema")
    for path in (ROOT / folder).glob("*.md")
)
MODULES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("linksynth", "ingest", "atlas_server")
    for path in (ROOT / package).rglob("*.py")
    if ">>> " in path.read_text(encoding="utf-8")
)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@pytest.fixture
def working_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@each_page
def test_page_examples_run(page, working_folder, cli, server):
    run_page(page, cli, server)


@pytest.mark.parametrize("module", MODULES)
def test_docstring_examples_run(module, working_folder):
    tests = [test for test in doctest.DocTestFinder().find(importlib.import_module(module)) if test.examples]
    assert tests
    for test in tests:
        run_doctest(test)


@each_page
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for target in re.findall(r"\]\(([^)\s]+)", text) + re.findall(r'src="([^"]+)"', text):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            path = page.parent / name if name else page
            assert path.exists(), target
            assert not anchor or anchor in anchors(path), target


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_a_wrong_example_fails(tmp_path, cli, server):
    page = tmp_path / "wrong.md"
    page.write_text("```console\n$ mechatlas chains 6 --count\n3\n```\n")
    with pytest.raises(AssertionError, match="printed\n2"):
        run_page(page, cli, server)
    assert is_part({"a": [1.23]}, {"a": [1.2341, 5], "b": 0})
    assert not is_part({"a": [1.25]}, {"a": [1.2341]})
