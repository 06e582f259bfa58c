"""How hard the chart searches, and how it weighs what it finds.

Each edge has two scores. `merit` adds the model's scores at full strength and decides what is
pruned. `weight` tempers them, and is what the forest keeps.
"""

import math
from typing import NamedTuple

_ALL = math.inf


class Beam(NamedTuple):
    """What is pruned, in natural logs of merit."""

    tag: float  # a tag this far below the word's best
    span: float  # a phrase whose logit is below minus this
    crossing: float  # a cell that crosses a phrase whose logit is above this
    cell: float  # an item this far below the best of its cell
    items: int  # all but this many of a cell's items from binary rules
    edge: float  # an edge whose best reading is this far below the best of all, unless that is
    link: float  # ... the best reading with some link, and within this;
    attachment: float  # ... or within this, where the link is a prepositional phrase's


class Powers(NamedTuple):
    """How the scores are tempered into weights."""

    rule: float
    tag: float
    span: float
    link: float
    span_limit: float  # a span's weight levels off at plus or minus this
    link_limit: float  # a link's, against the word's best, at minus this


class Merits(NamedTuple):
    """The powers of the scores in merit."""

    rule: float  # of a rule's probability
    span: float  # of a phrase's odds
    hope: float  # of its odds in a cell's beam, where they also stand in for its future


class Search(NamedTuple):
    powers: Powers
    merits: Merits
    beams: tuple[Beam, ...]  # tried in turn, until one leaves a reading


# Fitted on the dev parts of GUM, EWT and MASC. A beam's columns are: tag, span, crossing, cell,
# items, edge, link, attachment.
WITH_CONTEXT = Search(
    Powers(rule=0.025, tag=0.1, span=0.065, link=0.17, span_limit=1.0, link_limit=5.0),
    Merits(rule=0.2, span=0.6, hope=0.6),
    (
        Beam(3.5, 8.0, 6.0, 15.0, 7, 2.0, 5.0, 22.0),
        Beam(5.0, 11.0, 6.0, 15.0, 7, 2.0, 7.0, 25.0),
        Beam(8.0, 16.0, _ALL, 20.0, 8, 2.0, 7.0, 25.0),
        Beam(12.0, _ALL, _ALL, 40.0, 12, 2.0, 7.0, 25.0),
    ),
)
# For a model that asks for speed. It nearly always finds the same best reading, but fewer rivals.
# Its links' power is fitted for the fast model, whose scores are less sharp.
HASTY = Search(
    WITH_CONTEXT.powers._replace(link=0.22),
    WITH_CONTEXT.merits,
    (Beam(3.5, 6.0, 4.0, 15.0, 6, 2.0, 5.0, 22.0), *WITH_CONTEXT.beams[1:]),
)
# For a link that a statement wants, and that the model's spans are set against.
DOUBTING_SPANS = Search(
    WITH_CONTEXT.powers,
    Merits(rule=0.2, span=0.1, hope=0.1),
    (Beam(5.0, 40.0, 3.0, 7.0, 5, 0.5, 3.0, 25.0),),
)
RULES_ALONE = Search(
    Powers(rule=1.0, tag=0.0, span=0.0, link=0.0, span_limit=1.0, link_limit=1.0),
    Merits(rule=1.0, span=0.0, hope=1.0),
    (
        Beam(0.0, _ALL, _ALL, 6.0, 6, 4.0, 6.0, 12.0),
        Beam(0.0, _ALL, _ALL, 8.0, 8, 4.0, 6.0, 20.0),
        Beam(0.0, _ALL, _ALL, 25.0, 10, 4.0, 6.0, 20.0),
    ),
)
