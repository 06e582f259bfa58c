import json

import pytest
from tokenizers import Tokenizer

from caseframe.text.model import SHIPPED
from caseframe.text.pieces import WordSplitter

WORDS = "pump Pump PUMP a A impellers P101 café don't CLS unused0 xqzvk".split()


@pytest.mark.parametrize("uncased", [True, False])
def test_a_word_gets_the_tokenizers_own_pieces(uncased):
    settings = json.loads((SHIPPED / "tokenizer.json").read_bytes())
    settings["normalizer"]["lowercase"] = uncased
    tokenizer = Tokenizer.from_str(json.dumps(settings))
    splitter = WordSplitter(tokenizer)
    for word in WORDS:
        assert splitter.ids(word) == tokenizer.encode(word, add_special_tokens=False).ids, word
