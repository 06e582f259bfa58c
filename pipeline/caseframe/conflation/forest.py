"""Conflating the ontology's evidence with a forest.

The conflation of a link's probability p with its q is pq / (pq + (1 - p)(1 - q)) (Hill 2011), which
multiplies the odds of p by those of q. So the link's edges are multiplied by q / (1 - q), and the
forest is renormalised.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from caseframe.conflation.derived_arcs import restricted
from caseframe.core.analysis import Analysis
from caseframe.core.copies import changed
from caseframe.core.evidence import Evidence, LinkEvidence
from caseframe.core.forest import Forest
from caseframe.core.odds import log_odds
from caseframe.knowledge.evidence.constructions import construction_of
from caseframe.knowledge.ontology.vocabulary import local_name
from caseframe.knowledge.variables.links import link_log_odds
from caseframe.text.retagging import retagged

NEGLIGIBLE = 0.02  # the probability of links that pruning was right to take
CERTAIN_RULE = 100.0  # the log odds of a rule whose q is 1; a rule has no rivals to remove


class _Outcome(NamedTuple):
    prior: Forest
    forest: Forest
    evidence: Evidence
    ignored: set[str]  # hard statements


def conflate(analysis: Analysis) -> Analysis:
    """With the forest reweighted, and the one that it came from as `prior`."""
    if analysis.forest is None or analysis.evidence is None:
        return analysis
    outcome = _widened(analysis.forest, analysis.evidence) if analysis.evidence.wanted else None
    prior, forest, evidence, ignored = outcome or _conflated(analysis.forest, analysis.evidence)
    evidence = changed(evidence, cues=analysis.evidence.cues)
    analysis = changed(analysis, forest=forest, prior=prior)
    if evidence.source and evidence.source.has_restrictions:
        sentence = retagged(analysis).sentence
        forest, left_out = restricted(sentence, forest, evidence.source)
        ignored |= left_out
    message = analysis.message
    if ignored:
        names = ", ".join(sorted({iri if " -> " in iri else local_name(iri) for iri in ignored}))
        note = f"Hard statements left no reading, so it was parsed without them: {names}."
        message = f"{message} {note}" if message else note
    if evidence.source:
        evidence = evidence.with_groundings(evidence.source.groundings(forest))
    return changed(analysis, forest=forest, evidence=evidence, message=message)


def _conflated(prior: Forest, evidence: Evidence) -> _Outcome:
    ignored = {iri for found in evidence.rows.values() for iri in found.clashing}
    forest = _reweighted(prior, evidence)
    while forest is not prior and forest.log_total == -math.inf < prior.log_total:
        evidence, culprits = _without_culprits(prior, evidence, ignored)
        ignored |= culprits
        forest = _reweighted(prior, evidence)
    return _Outcome(prior, forest, evidence, ignored)


def _widened(pruned: Forest, evidence: Evidence) -> _Outcome | None:
    """With the wanted links spared; None if they come to nothing, so that nothing else changes."""
    prior = pruned.widened(evidence.wanted)
    if prior is pruned or prior.log_total == -math.inf or evidence.source is None:
        return None
    outcome = _conflated(prior, evidence.source.evidence(prior))
    links, wanted = prior.links, set(evidence.wanted)
    pairs = zip(links.heads.tolist(), links.dependents.tolist(), strict=True)
    rows = [row for row, pair in enumerate(pairs) if pair in wanted]
    return outcome if outcome.forest.probabilities[rows].sum() >= NEGLIGIBLE else None


def _reweighted(forest: Forest, evidence: Evidence) -> Forest:
    if not evidence.rows and not evidence.rules:
        return forest
    by_link = np.zeros(len(forest.links))
    required = []
    for row, found in evidence.rows.items():
        if found.q < 1:
            by_link[row] = log_odds(found.q)
        else:
            required.append(row)
    if required:
        by_link[_rivals(forest, required)] = -math.inf
    rules = {use: min(log_odds(q), CERTAIN_RULE) for use, q in evidence.rules.items()}
    if rules:
        by_link += link_log_odds(forest.links, rules)
    return forest.reweighted(by_link, rules or None)


def _rivals(forest: Forest, required: list[int]) -> np.ndarray:
    """[links] of bool: the other links of each phrase that must have one of these."""
    links, rivals = forest.links, np.zeros(len(forest.links), bool)
    required = [row for row in required if forest.used[row]]
    for row in required:
        marker, dependent = links.markers[row], links.dependents[row]
        if construction_of(links.relations[row], marker):  # a head may have several of these
            choices = {dependent}
        elif marker >= 0:
            rivals |= links.markers == marker
            choices = {links.dependents[r] for r in required if links.markers[r] == marker}
        else:  # "the cat and the dog" may each be the one subject
            same = (r for r in required if links.relations[r] == links.relations[row])
            choices = {links.dependents[r] for r in same if links.heads[r] == links.heads[row]}
            rivals |= (links.heads == links.heads[row]) & (
                np.array(links.relations) == links.relations[row]
            )
        if len(choices) == 1:
            rivals |= links.dependents == dependent
    rivals[required] = False
    return rivals


def _without_culprits(
    forest: Forest, evidence: Evidence, ignored: Collection[str]
) -> tuple[Evidence, set[str]]:
    """Leaves out the hard statements that each leave no reading; if none does alone, all of them.

    A rule whose q is 0 counts as a statement, by the rule's text.
    """
    hard: dict[str, dict[int, LinkEvidence]] = {}
    for row, found in evidence.rows.items():
        for iri in found.statements if not 0 < found.q < 1 else ():
            hard.setdefault(iri, {})[row] = found
    suspects = {iri: Evidence(rows=rows) for iri, rows in hard.items()}
    for rule in {use[0] for use, q in evidence.rules.items() if q <= 0}:
        suspects[rule] = Evidence(rules={u: q for u, q in evidence.rules.items() if u[0] == rule})
    suspects = {name: alone for name, alone in suspects.items() if name not in ignored}
    fatal = {name for name, e in suspects.items() if _reweighted(forest, e).log_total == -math.inf}
    culprits = fatal or set(suspects)
    dropped = {*ignored, *culprits}
    if evidence.source:
        evidence = evidence.source.evidence(forest, dropped)
    rules = {use: q for use, q in evidence.rules.items() if q > 0 or use[0] not in dropped}
    rows = {
        row: found
        for row, found in evidence.rows.items()
        if 0 < found.q < 1 or not dropped.issuperset(found.statements)
    }
    return changed(evidence, rows=rows, rules=rules), culprits
