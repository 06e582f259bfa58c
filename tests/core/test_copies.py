from dataclasses import FrozenInstanceError, replace

import pytest

import caseframe
from caseframe.core.copies import changed


@pytest.fixture(scope="module")
def analysis():
    [parse] = caseframe.load().parse("Ann cut the rope with a knife.")
    return parse.analysis


def test_it_gives_what_replace_gives(analysis):
    for value, changes in (
        (analysis, {"status": "partial", "frames": ()}),
        (analysis.sentence, {"index": 7}),
        (analysis.evidence, {"rows": {}}),
    ):
        assert changed(value, **changes) == replace(value, **changes) != value


def test_a_copy_is_frozen_and_has_no_finished_record(analysis):
    copy = changed(analysis, message="Changed.")
    assert analysis.finished and copy.finished is None
    with pytest.raises(FrozenInstanceError):
        copy.status = "error"


def test_an_unknown_field_is_an_error(analysis):
    with pytest.raises(TypeError, match="Analysis takes no frame"):
        changed(analysis, frame=())
