import pytest

import caseframe

PREFIXES = """@prefix : <http://example.org/t#> . @prefix cf: <urn:caseframe:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
"""


@pytest.fixture
def ttl(tmp_path):
    """Writes an ontology, whose own text starts on line 4."""

    def write(text, name="ontology.ttl"):
        (tmp_path / name).write_text(PREFIXES + text + "\n", "utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A new project, as the current folder."""
    caseframe.init(tmp_path / "shop")
    monkeypatch.chdir(tmp_path / "shop")
    return tmp_path / "shop"


@pytest.fixture(scope="session")
def telescope(root):
    """With it alone, "with the telescope" has .6 on the verb and .4 on the noun."""
    return root / "grammars/telescope.pcfg"
