"""Every format by its name. A format's module is imported only when it is used."""

from collections.abc import Iterable
from importlib import import_module
from typing import NamedTuple, TextIO

import orjson

from caseframe.core.analysis import Analysis
from caseframe.core.errors import CaseframeError
from caseframe.output.escapes import json_text, safe_json
from caseframe.output.record import Record, record


class _Writer(NamedTuple):
    module: str
    function: str
    takes_records: bool = True  # else it needs the forests, and takes analyses


_WRITERS = {
    "frames": _Writer("terminal", "write_frames"),
    "jsonl": _Writer("formats", "write_jsonl"),
    "turtle": _Writer("rdf", "write_turtle"),
    "jsonld": _Writer("rdf", "write_jsonld"),
    "conllu": _Writer("conllu", "write_conllu"),
    "brackets": _Writer("trees", "write_brackets"),
    "chunks": _Writer("trees", "write_chunks", takes_records=False),
    "penman": _Writer("linear", "write_penman"),
    "conceptual": _Writer("linear", "write_conceptual"),
    "logic": _Writer("logic", "write_logic"),
    "csv": _Writer("table", "write_csv"),
    "graphs": _Writer("graph_json", "write_graphs", takes_records=False),
    "exclusions": _Writer("graph_json", "write_exclusions", takes_records=False),
    "html": _Writer("page", "write_page", takes_records=False),
}
FORMATS = tuple(_WRITERS)
DEFAULT_FORMAT = "frames"


def write(analyses: Iterable[Analysis], format: str, stream: TextIO) -> None:
    """Write each sentence as it comes, in one of `FORMATS`."""
    if format not in _WRITERS:
        raise CaseframeError(f'unknown format "{format}". Choose one of {", ".join(FORMATS)}.')
    module, function, takes_records = _WRITERS[format]
    writer = getattr(import_module(f"caseframe.output.{module}"), function)
    writer(map(record, analyses) if takes_records else analyses, stream)


def write_jsonl(records: Iterable[Record], stream: TextIO) -> None:
    for each in records:
        stream.write(record_json(each) + "\n")


def record_json(record: Record) -> str:
    """A record on one line. orjson is several times as quick as `json`, but takes fewer values."""
    count = orjson.Fragment(json_text(record["reading_count"]))  # often past its 64 bits
    try:
        return safe_json(orjson.dumps(record | {"reading_count": count}).decode())
    except orjson.JSONEncodeError:  # half a surrogate pair, or a field's huge number
        return json_text(record)
