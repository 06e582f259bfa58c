import os
from pathlib import Path

import pytest

from caseframe.chain.config import Source
from caseframe.core.errors import CaseframeError
from caseframe.corpus import find_files
from caseframe.corpus.files import RUN_MARK


@pytest.fixture
def top(tmp_path):
    top = tmp_path / "notes [old]"
    names = ["b.txt", "a.txt", "sub/c.txt", "sub/d.csv", "e[1].txt", "out/records.txt"]
    for name in (*names, f"out/{RUN_MARK}", ".hidden", ".git/x.txt", "~$b.txt", "Thumbs.db"):
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).touch()
    return top


def names(*paths, **options):
    sources = [Source(path=path) for path in paths]
    return [file.name for file in find_files(sources, short_names=True, **options)]


def test_a_folder_gives_its_files_in_order_without_litter_or_results(top):
    (top / "sub/loop").symlink_to(top)
    os.mkfifo(top / "pipe")
    assert names(top) == ["a.txt", "b.txt", "e[1].txt", "sub/c.txt", "sub/d.csv"]


def test_globs(top):
    assert names(top / "*.txt") == ["a.txt", "b.txt", "e[1].txt"]
    assert names(top / "**/*.txt") == ["a.txt", "b.txt", "e[1].txt", "sub/c.txt"]
    assert names(top / "e[1].txt") == ["e[1].txt"]


def test_a_file_comes_once_where_it_is_first_named(top):
    assert names(top / "b.txt", top / "?.txt", top / "sub/c.txt") == ["b.txt", "a.txt", "sub/c.txt"]


def test_only_a_file_that_is_named_outright_escapes_skipping(top):
    assert names(top / "?.txt", skip=[top / "a.txt"]) == ["b.txt"]
    assert names(top / "a.txt", skip=[top / "a.txt"]) == ["a.txt"]


def test_a_table_can_be_read_for_two_columns(top):
    sources = [Source(path=top / "sub/d.csv", text=column) for column in ("title", "body")]
    assert [file.name for file in find_files(sources, short_names=True)] == ["d.csv", "d.csv:body"]


def test_names_are_as_given_and_always_unicode(top, monkeypatch):
    monkeypatch.chdir(top)
    (top / "sub" / os.fsdecode(b"caf\xe9.txt")).touch()
    found = find_files([Source(path=Path("sub/*.txt"))])
    assert [file.name for file in found] == ["sub/c.txt", "sub/caf\\xe9.txt"]


@pytest.mark.parametrize(
    ("path", "message"),
    [("f.txt", "no such file"), ("*.md", "no file matches"), ("out", "has no files")],
)
def test_a_source_with_no_file(top, path, message):
    with pytest.raises(CaseframeError, match=message):
        names(top / path)
