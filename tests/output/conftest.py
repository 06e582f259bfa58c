import io

import pytest
from graphs.given import graphs, one_reading

import caseframe
from caseframe.output.formats import write


@pytest.fixture(scope="session")
def written():
    """The text of some analyses, or parses, in a format."""

    def run(analyses, format):
        stream = io.StringIO()
        write((getattr(each, "analysis", each) for each in analyses), format, stream)
        return stream.getvalue()

    return run


@pytest.fixture(scope="session")
def given():
    """An analysis of `word/TAG/head/relation` items, whose heads count from 1."""

    def build(text):
        words, tags, heads, relations = zip(
            *(item.split("/") for item in text.split()), strict=True
        )
        return graphs(one_reading(words, tags, [int(head) - 1 for head in heads], relations))

    return build


@pytest.fixture(scope="session")
def telescope(root):
    return caseframe.load(grammar=root / "grammars/telescope.pcfg", readings=2)


@pytest.fixture(scope="session")
def plant(root):
    return caseframe.load(root / "configs/plant.yaml")
