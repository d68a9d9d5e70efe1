"""What can go wrong with the files of the embedded store."""

import contextlib
import os
import shutil
import sqlite3
from pathlib import PureWindowsPath

import pytest

from atlas_server.catalogue import MechanismFilter
from atlas_server.store.errors import (
    CorruptError,
    FullError,
    ReadOnlyError,
    ReplacedError,
    StoreError,
    TooNewError,
    UnavailableError,
)
from atlas_server.store.sqlite.store import read_only_uri
from ingest.definitions import AtlasDefinition

ANY = MechanismFilter()
WATT = MechanismFilter(name="Watt")
MINE = AtlasDefinition(name="Mine", max_links=6, joint_types=("REVOLUTE", "PRISMATIC"))


@pytest.fixture
def embedded(open_catalogue, tmp_path):
    catalogue = open_catalogue(tmp_path)
    catalogue.ingest(MINE)
    return catalogue


@pytest.fixture
def connections(monkeypatch):
    """Runs a statement on each new connection to a file whose name ends so."""

    def prepare(ending, statement):
        def connect(path, *args, real=sqlite3.connect, **options):
            database = real(path, *args, **options)
            if os.path.splitext(path)[1] == ending:  # noqa: PTH122
                database.execute(statement)
            return database

        monkeypatch.setattr(sqlite3, "connect", connect)

    return prepare


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: b"not a database" * 1000,
        lambda content: content[: len(content) // 2],
        lambda content: content[:-30_000] + bytes(30_000),
        lambda content: content.replace(b'"sizes"', b'"s\xffzes"'),
        lambda content: content.replace(b"1210.101.11.0", b"1x10.101.11.0"),
    ],
    ids=["empty", "overwritten", "cut short", "end zeroed", "summary garbled", "key garbled"],
)
def test_a_corrupt_atlas_is_named_harms_no_other_and_can_be_rebuilt(embedded, tmp_path, damage):
    file = tmp_path / "Mine.sqlite"
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(CorruptError, match=r"Mine\.sqlite is corrupt.*`mechatlas ingest Mine`"):
        embedded.mechanisms("Mine", ANY, first=1000)
    with pytest.raises(CorruptError):
        embedded.check()
    assert "corrupt" in embedded.atlases()[-1].problem
    assert embedded.mechanisms("RigidOneDofR", ANY).total_count == 77
    embedded.ingest(MINE)
    assert len(embedded.mechanisms("Mine", ANY, first=1000).nodes) == 442
    embedded.check()


def test_an_ingest_finds_damage_that_no_query_has_met(embedded, open_catalogue, tmp_path):
    file = tmp_path / "Mine.sqlite"
    file.write_bytes(file.read_bytes().replace(b"1210.101.11.0", b"1310.101.11.0", 1))
    open_catalogue(tmp_path).ingest("Mine")
    assert b"1310.101.11.0" not in file.read_bytes()


def test_the_default_atlases_come_back_by_themselves(embedded, tmp_path):
    (tmp_path / "RigidOneDofR.sqlite").write_bytes(b"")
    assert embedded.mechanisms("RigidOneDofR", ANY).total_count == 77
    (tmp_path / "RigidOneDofROneP.sqlite").write_bytes(b"")
    embedded.check()
    shutil.rmtree(tmp_path)
    assert embedded.mechanism("1210.101.11.0").name == "inverted slider-crank"


def test_a_newer_store_is_refused_and_left_as_it_is(embedded, tmp_path):
    file = tmp_path / "Mine.sqlite"
    with contextlib.closing(sqlite3.connect(file)) as database:
        database.executescript("PRAGMA user_version = 3; DROP TABLE atlas")
    before = file.read_bytes()
    asks = (
        embedded.atlases,
        lambda: embedded.mechanisms("Mine", ANY),
        lambda: embedded.ingest(MINE, replace=True),
    )
    for ask in (*asks, embedded.check):
        with pytest.raises(TooNewError, match="format 3; this version reads format 2"):
            ask()
    assert file.read_bytes() == before


@pytest.mark.parametrize("ending", [".partial", ""], ids=["the store's", "the temporary folder's"])
def test_a_full_disk(embedded, tmp_path, connections, monkeypatch, ending):
    larger = MINE.model_copy(update={"max_links": 8, "max_prismatic": 1})
    connections(ending, "PRAGMA max_page_count = 12")  # SQLite fails just as it does on a full disk.
    with pytest.raises(FullError, match=r"full.*ingest it again"):
        embedded.ingest(larger, replace=True)
    assert embedded.mechanisms("Mine", ANY).total_count == 442
    assert not list(tmp_path.glob("*.partial"))
    monkeypatch.undo()
    assert embedded.ingest(larger, replace=True).size == 679


def test_an_empty_read_only_store_is_unwell_until_it_can_be_written(
    open_catalogue, tmp_path, connections, monkeypatch
):
    catalogue = open_catalogue(tmp_path)
    connections(".partial", "PRAGMA query_only = ON")
    for ask in (catalogue.atlases, catalogue.check):
        with pytest.raises(ReadOnlyError, match="read-only"):
            ask()
    monkeypatch.undo()
    catalogue.check()
    assert catalogue.mechanisms("RigidOneDofR", ANY).total_count == 77


def test_a_file_is_no_store(open_catalogue, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(UnavailableError, match="cannot be read as a folder"):
        open_catalogue(tmp_path / "notes.txt").atlases()
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_another_programs_database_is_left_alone(open_catalogue, tmp_path):
    with contextlib.closing(sqlite3.connect(tmp_path / "Mine.sqlite")) as database:
        database.execute("CREATE TABLE parts (name TEXT)")
    before, catalogue = (tmp_path / "Mine.sqlite").read_bytes(), open_catalogue(tmp_path)
    assert "Mine" not in [atlas.name for atlas in catalogue.atlases()]
    with pytest.raises(StoreError, match="another program's database"):
        catalogue.ingest(MINE, replace=True)
    assert (tmp_path / "Mine.sqlite").read_bytes() == before


def test_an_odd_folder_name_and_a_copied_file(embedded, open_catalogue, tmp_path):
    folder = tmp_path / "ä 100% #1 & more"
    folder.mkdir()
    shutil.copy(tmp_path / "Mine.sqlite", folder)
    assert open_catalogue(folder).mechanisms("Mine", WATT).total_count == 200


def test_a_count_is_not_taken_from_another_atlas_than_its_page(embedded):
    page = embedded.mechanisms("Mine", WATT, first=1)
    embedded.ingest(MINE.model_copy(update={"max_prismatic": 1}), replace=True)
    with pytest.raises(ReplacedError, match="Ask again"):
        assert page.total_count


@pytest.mark.skipif(os.name == "nt", reason="there the path would name a real server")
def test_the_path_of_a_windows_share_reaches_sqlite_whole(tmp_path, monkeypatch):
    """Here backslashes are letters of a file's name, so SQLite finds the file only if it gets them all."""
    share = PureWindowsPath(r"\\server\team #1\50% é?\Mine.sqlite")
    monkeypatch.chdir(tmp_path)
    with contextlib.closing(sqlite3.connect(tmp_path / str(share))) as database:
        database.execute("PRAGMA user_version = 7")
    with contextlib.closing(sqlite3.connect(read_only_uri(share), uri=True)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (7,)


def test_only_an_atlas_with_shared_pins_has_the_later_format(embedded, tmp_path):
    embedded.ingest(AtlasDefinition(name="Pins", max_links=6, shared_pins=True))
    for name, version in (("Mine", 1), ("Pins", 2)):
        with contextlib.closing(sqlite3.connect(tmp_path / f"{name}.sqlite")) as database:
            assert database.execute("PRAGMA user_version").fetchone() == (version,)
            assert ("sharedPins" in database.execute("SELECT summary FROM atlas").fetchone()[0]) == (
                version == 2
            )
