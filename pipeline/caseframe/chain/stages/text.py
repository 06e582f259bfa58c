"""The stage `text`: tags, lemmas, entities and the context model's scores."""

from collections.abc import Sequence
from typing import Literal

from caseframe.chain.declaration import BuiltIn, Setup
from caseframe.chain.options import Options
from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.limits import SENTENCE_TOKENS
from caseframe.core.sentence import Sentence


class TextOptions(Options):
    pipeline: str | None = None  # an installed spaCy pipeline
    date_order: Literal["dmy", "mdy", "ymd"] | None = None


class TextStep:
    """The one stage that gains from taking many sentences at once."""

    def __init__(self, setup: Setup) -> None:
        from caseframe.text.annotation import Annotator
        from caseframe.text.model import load_model
        from caseframe.text.names import SpacyNames

        config = setup.config
        options = config.options("text")
        self._parser = config.parser
        self._annotate = Annotator(
            load_model(config.options("grammar").model) if self._parser.tagged else None,
            SpacyNames(options.pipeline) if options.pipeline else None,
            options.date_order,
        )

    def __call__(self, analysis: Analysis) -> Analysis:
        return self.many([analysis.sentence])[0]

    def many(self, sentences: Sequence[Sentence]) -> list[Analysis]:
        sentences = [changed(sentence, parser=self._parser) for sentence in sentences]
        done = iter(self._annotate([x for x in sentences if len(x) <= SENTENCE_TOKENS]))
        return [
            Analysis(next(done)) if len(x) <= SENTENCE_TOKENS else _too_long(x) for x in sentences
        ]


def _too_long(sentence: Sentence) -> Analysis:
    message = (
        f"The sentence has {len(sentence)} tokens, and the limit is {SENTENCE_TOKENS}. "
        "Split it with full stops or blank lines."
    )
    return Analysis(sentence, "too_long", message)


STAGES = (BuiltIn("text", (), ("tokens",), TextStep, options=TextOptions),)
