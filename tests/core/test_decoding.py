import codecs
import gzip
import io
import os
import random

import pytest

from caseframe.core import limits
from caseframe.core.decoding import decode_stream, read_text, split_lines, stream_text
from caseframe.core.errors import CaseframeError

TEXT = "Zoë said “stop” at the CAFÉ”.\r\nIt cost €5.\n"
SAVED = {
    "utf-8": TEXT.encode(),
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-8 with two marks": codecs.BOM_UTF8 + TEXT.encode("utf-8-sig"),
    "windows-1252": TEXT.encode("cp1252"),
    **{codec: TEXT.encode(codec) for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")},
    **{
        f"{codec} with a mark": ("\ufeff" + TEXT).encode(codec)
        for codec in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    },
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "a.txt").write_bytes(content)
        return tmp_path / "a.txt"

    return save


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", SAVED)
def test_each_encoding_gives_the_same_text(saved, name, pack):
    assert read_text(saved(pack(SAVED[name]))) == TEXT


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("name", SAVED)
def test_a_pipe_reads_as_a_file_does(name, pack):
    out, into = os.pipe()
    os.write(into, pack(SAVED[name]))
    os.close(into)
    with open(out, "rb") as pipe:
        assert "".join(decode_stream(pipe, "stdin")) == TEXT


@pytest.mark.parametrize("text", ["", "a", "a\n", "é", "one\0two", "padded" + "\0" * 500])
def test_short_and_odd_text_is_text(saved, text):
    assert read_text(saved(text.encode())) == text


def test_one_late_byte_decides_the_encoding_and_is_reported(saved):
    text, findings = "plain " * 50_000 + "café", []
    assert "".join(stream_text(saved(text.encode("cp1252")), report=findings.append)) == text
    assert [finding.code for finding in findings] == ["guessed-encoding"]


def test_utf_8_with_a_line_of_windows_1252_keeps_both(saved):
    path = saved("Zoë’s 🚲\n".encode() + "café\n".encode("cp1252"))
    assert read_text(path) == "Zoë’s 🚲\ncafé\n"


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_characters_that_straddle_chunks_stay_whole(saved, codec):
    text = "a🚲é" * 60_000
    parts = list(stream_text(saved(text.encode(codec))))
    assert "".join(parts) == text
    assert max(map(len, parts)) < 100_000


def test_a_named_encoding_is_used_unless_the_file_has_a_mark(saved):
    assert read_text(saved("Łódź".encode("cp1250")), "cp1250") == "Łódź"
    assert read_text(saved("Łódź".encode("utf-16")), "cp1250") == "Łódź"
    with pytest.raises(CaseframeError, match="unknown encoding"):
        read_text(saved(b"text"), "rot13")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a.txt: is a PNG image"),
        (b"%PDF-1.7\n", "is a PDF document"),
        (b"PK\x03\x04rest", "Word or Excel"),
        (random.Random(0).randbytes(3000), "is a binary file"),
        (bytes(100), "is a binary file"),
        (gzip.compress(b"text " * 99)[:-9], "gzip data is cut off"),
        (b"\x1f\x8bnot gzip at all", "gzip data is damaged"),
        (b"one\ntwo\nthr\x8dee", "a.txt:3: the byte 0x8D is not UTF-8 or Windows-1252"),
        ("one\ntwo".encode("utf-16")[:-1], "a.txt:2: the byte 0x6F is not UTF-16"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_text_is_named(saved, content, message):
    with pytest.raises(CaseframeError, match=message):
        read_text(saved(content))


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(CaseframeError, match="no such file"):
        read_text(tmp_path / "nowhere")
    with pytest.raises(CaseframeError, match="is a folder"):
        read_text(tmp_path)


def test_text_before_damage_comes_before_the_error():
    text = " ".join(map(str, range(100_000)))
    got = ""
    with pytest.raises(CaseframeError, match="cut off"):
        for part in decode_stream(io.BytesIO(gzip.compress(text.encode())[:-1000]), "a.gz"):
            got += part
    assert text.startswith(got) and len(got) > 0.99 * len(text)


def test_a_file_that_is_read_whole_has_a_limit(saved, monkeypatch):
    monkeypatch.setattr(limits, "FILE_CHARACTERS", 1000)
    with pytest.raises(CaseframeError, match="more than 1,000 characters"):
        read_text(saved(gzip.compress(b"a" * 1001)))


@pytest.mark.parametrize("size", range(1, 8))
def test_lines_do_not_depend_on_the_parts(size):
    lines = ["a\r\n", "b\r", "\r", "c\u2028d\n", "\n", "e\r\r\n", "f"]
    text = "".join(lines)
    assert list(split_lines((text[i : i + size] for i in range(0, len(text), size)), "a")) == lines


def test_a_line_has_a_limit():
    with pytest.raises(CaseframeError, match="a:2: the line has more than 10,000,000"):
        list(split_lines(["first\n", *["x" * 1_000_000] * 11], "a"))
