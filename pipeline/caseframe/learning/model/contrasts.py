"""Model-labelled pairs in which only the noun after "with" decides what the phrase modifies.

The treebanks have too few to teach that a part goes with its whole, while a tool, a manner and a
companion go with the verb.
"""

import random

from caseframe.core.roles import ROLES
from caseframe.learning.model import labels
from caseframe.learning.model.examples import UNKNOWN, Example

# Verbs; what they act on; what they are done with.
_ACTS = """
    cut sliced trimmed; cake rope shirt cable loaf; knife saw blade cutter razor
    cleaned wiped scrubbed dried; pan mug table oven bottle boot; cloth sponge brush towel rag mop
    unlocked closed forced pried; door box crate cabinet tin case; key crowbar screwdriver chisel
    hit broke smashed struck; vase bottle crate door pot; hammer stick rock mallet bat
    lifted moved pulled towed; truck barrel crate boat cart; crane forklift winch tractor rope
    fixed repaired tightened loosened; bike chair engine kettle lamp; spanner screwdriver drill
    measured tested weighed examined; bag tank parcel boiler tube; ruler meter probe scale sensor
    painted marked coated; house shed chair box cabinet; brush roller marker crayon sprayer
    filled emptied drained; bucket tank jug bottle pot; hose funnel ladle pump scoop
    sealed tied fastened wrapped; bag parcel sack carton envelope; string glue wire stapler twine
"""
# Wholes; their parts and features.
_PARTS = """
    pan mug kettle pot jug bucket vase; handle spout rim pattern cover base
    bottle tin tube barrel tank; cap label cork top stopper dent
    box crate case cabinet carton oven; label hinge lock sticker cover handle drawer
    door house shed; knob window frame panel roof porch
    truck bike cart boat; wheel seat tire mirror stripe flag
    shirt boot bag sack; collar pocket zipper strap logo buckle
    table chair lamp; leg top cushion shade base
    parcel envelope; stamp label ribbon address
    engine boiler cable; plug casing gasket coating
    cake loaf rope; crust topping end
"""
_SUBJECTS = "worker cook boy girl mechanic teacher owner woman man student plumber driver".split()
_OF_PARTS = "red green yellow black white broken cracked loose missing round torn metal big".split()
_MANNERS = "ease skill force haste patience caution difficulty effort precision pride".split()
_COMPANIONS = "friend colleague neighbour partner cousin classmate".split()
_OF_TOOLS = "small large new old clean heavy long spare steel red".split()


def _table(text: str) -> list[list[list[str]]]:
    return [[cell.split() for cell in line.split(";")] for line in text.strip().splitlines()]


def contrast(chance: random.Random) -> Example:
    verbs, things, tools = chance.choice(_table(_ACTS))
    thing = chance.choice(things)
    parts = next(parts for wholes, parts in _table(_PARTS) if thing in wholes)
    is_tool = chance.random() < 0.5
    words = ["The", chance.choice(_SUBJECTS), chance.choice(verbs), "the", thing, "with"]
    words.append("the" if chance.random() < (0.4 if is_tool else 0.7) else "a")
    if chance.random() < (0.4 if is_tool else 0.8):
        words.append(chance.choice(_OF_TOOLS if is_tool else _OF_PARTS))
    words += [chance.choice(tools if is_tool else parts), "."]
    if words[6] == "a" and words[7][0] in "aeiou":
        words[6] = "an"
    role, opener, draw = "instrument", "DT", chance.random()
    if is_tool and draw < 0.25:
        role, opener, words[6:] = "manner", "JJ", ["great", chance.choice(_MANNERS), "."]
        if chance.random() < 0.7:
            del words[6]
    elif is_tool and draw < 0.4:
        role, words[6:] = "companion", ["a", chance.choice(_COMPANIONS), "."]

    noun = len(words) - 1  # counted from 1, as heads are
    inner = [opener, "JJ"][: noun - 7]
    tags = ["DT", "NN", "VBD", "DT", "NN", "IN", *inner, "NN", "."]
    relations = ["det", "nsubj", "root", "det", "obj", "case"]
    relations += ["det" if tag == "DT" else "amod" for tag in inner]
    relations += ["obl" if is_tool else "nmod", "punct"]
    spans = [(0, noun + 1, "S"), (0, 2, "NP"), (2, noun, "VP"), (3, 5, "NP"), (5, noun, "PP")]
    spans += [(6, noun, "NP")] + [(3, noun, "NP")] * (not is_tool)
    roles = [0, 1 + ROLES.index("agent"), 0, 0, UNKNOWN] + [0] * (len(words) - 5)
    roles[noun - 1] = (1 + ROLES.index(role)) * is_tool
    return Example(
        words,
        chance.choice(["ewt", "gum"]),
        [labels.TAGS.index(tag) for tag in tags],
        [2, 3, 0, 5, 3, *[noun] * (1 + len(inner)), 3 if is_tool else 5, 3],
        [labels.RELATIONS.index(relation) for relation in relations],
        [(start, end, labels.PHRASES.index(phrase)) for start, end, phrase in spans],
        {2: roles},
    )
