"""Gold files, each known by its content."""

import re
from pathlib import Path

from caseframe.core.decoding import read_text, split_lines
from caseframe.core.errors import CaseframeError, Place
from caseframe.evaluation.gold.dependencies import conllu_gold
from caseframe.evaluation.gold.sentence import GoldSentence
from caseframe.evaluation.gold.trees import tree_gold


def read_gold(path: Place) -> list[GoldSentence]:
    """The sentences of a file of CoNLL-U or of Penn-style trees."""
    text = read_text(path)
    if re.search(r"(?m)^1\t", text) or Path(path).suffix == ".conllu":
        sentences = list(conllu_gold(split_lines([text], path), path))
    else:
        sentences = list(tree_gold(text, path))
    if not sentences:
        raise CaseframeError("has no sentence. Give CoNLL-U or Penn-style trees.", path)
    return sentences
