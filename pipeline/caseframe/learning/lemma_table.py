"""The lemmatiser's table, from WordNet 3.0.

python -m caseframe.learning.lemma_table /usr/share/wordnet
"""

import gzip
import json
import sys
from pathlib import Path

from caseframe.text.lemmas import TABLE


def lemma_table(wordnet: Path) -> dict[str, dict[str, object]]:
    """By word class: its words, those that WordNet's corpus has, and its irregular forms."""
    table: dict[str, dict[str, object]] = {}
    for kind in ("noun", "verb", "adj", "adv"):
        lines = (wordnet / f"index.{kind}").read_text("ascii").splitlines()
        rows = [line.split() for line in lines if line[0] != " "]
        senses = {row[0]: int(row[5 + int(row[3])]) for row in rows if row[0].isalpha()}
        forms = [line.split() for line in (wordnet / f"{kind}.exc").read_text("ascii").splitlines()]
        table[kind] = {
            "words": " ".join(senses),
            "common": " ".join(word for word, tagged in senses.items() if tagged),
            "irregular": {
                form: max(lemmas, key=lambda lemma: lemma in senses)
                for form, *lemmas in forms
                if form.isalpha()
            },
        }
    return table


if __name__ == "__main__":
    TABLE.write_bytes(gzip.compress(json.dumps(lemma_table(Path(sys.argv[1]))).encode(), mtime=0))
