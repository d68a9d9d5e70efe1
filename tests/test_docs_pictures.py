"""One command makes every picture of the manual."""

import re
import sys
from xml.etree import ElementTree

import pytest

from docs.pictures import IMAGES, makers
from docs.pictures.__main__ import main
from tests.serving import ROOT


def test_every_picture_has_a_maker_and_a_page_that_shows_it():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md"), *(ROOT / "examples").glob("*.md")]
    shown = {name for page in pages for name in re.findall(r"images/([\w.-]+\w)", page.read_text("utf-8"))}
    assert {path.name for path in IMAGES.iterdir()} == makers().keys() == shown


def test_the_command_makes_the_pictures_that_it_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setenv("MECHATLAS_STORE", str(tmp_path / "store"))
    monkeypatch.setattr(sys, "argv", ["", "key", "structural-error.svg", "--out", str(tmp_path / "out")])
    main()
    made = {path.name: ElementTree.parse(path) for path in (tmp_path / "out").iterdir()}
    assert made.keys() == {"key.svg", "structural-error.svg"}
    assert "Chebyshev spacing: 0.012°" in made["structural-error.svg"].getroot().itertext()


def test_an_unknown_picture_is_refused_by_name(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", "hinje"])
    with pytest.raises(SystemExit):
        main()
    assert "'hinje'" in capsys.readouterr().err
