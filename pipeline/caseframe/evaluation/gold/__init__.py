"""Right answers, read from annotated files into one type."""

from caseframe.evaluation.gold.files import read_gold
from caseframe.evaluation.gold.sentence import Case, GoldSentence

__all__ = ["Case", "GoldSentence", "read_gold"]
