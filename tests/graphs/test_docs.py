import doctest

import pytest


@pytest.mark.parametrize("page", ["graphs", "questions"])
def test_the_examples_in_the_docs(page, root):
    result = doctest.testfile(str(root / f"docs/{page}.md"), False, encoding="utf-8")
    assert result.attempted and not result.failed
