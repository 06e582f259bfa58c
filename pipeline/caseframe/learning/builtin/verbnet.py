"""What VerbNet says of each verb: its prepositions, and the classes of its subject and object."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

_CLASSES = {
    "animate": "Agent", "human": "Person", "organization": "Organization", "animal": "Animal",
    "int_control": "Agent", "concrete": "PhysicalObject", "solid": "PhysicalObject",
    "comestible": "Food", "substance": "Substance", "body_part": "BodyPart", "garment": "Clothing",
    "vehicle": "Vehicle", "location": "Place", "currency": "Money", "communication": "Information",
}  # fmt: skip
_PREPOSITIONS = {  # the commonest of each type that a frame may ask for
    "dest": "to into", "dest_conf": "into onto", "dest_dir": "to toward", "src": "from",
    "loc": "in on", "path": "through into", "dir": "through into",
}  # fmt: skip


@dataclass
class Verb:
    prepositions: set[str] = field(default_factory=set)
    # By "subject" or "object": for each of the verb's VerbNet classes, the upper classes it allows.
    # An empty set allows any.
    restrictions: dict[str, list[set[str]]] = field(default_factory=dict)


def read_verbnet(folder: Path) -> dict[str, Verb]:
    verbs: defaultdict[str, Verb] = defaultdict(Verb)

    def visit(group: ElementTree.Element, roles: dict[str, set[str]], frames: list) -> None:
        roles = roles | {
            role.get("type", ""): {_CLASSES[kind] for kind in _required(role) if kind in _CLASSES}
            for role in group.iterfind("THEMROLES/THEMROLE")
        }
        frames = frames + [list(syntax) for syntax in group.iterfind("FRAMES/FRAME/SYNTAX")]
        prepositions = {word for parts in frames for part in parts for word in _prepositions(part)}
        shapes = ((parts, [part.tag for part in parts[:3]]) for parts in frames)
        plain = next((parts for parts, tags in shapes if tags == ["NP", "VERB", "NP"]), None)
        for member in group.iterfind("MEMBERS/MEMBER"):
            verb = verbs[member.get("name", "").lower()]
            verb.prepositions |= prepositions
            for slot, part in zip(
                ("subject", "object"), plain[:3:2] if plain else (), strict=False
            ):
                verb.restrictions.setdefault(slot, []).append(roles.get(part.get("value"), set()))
        for subclass in group.iterfind("SUBCLASSES/VNSUBCLASS"):
            visit(subclass, roles, frames)

    for path in sorted(folder.glob("*.xml")):
        visit(ElementTree.parse(path).getroot(), {}, [])
    return dict(verbs)


def _required(element: ElementTree.Element) -> list[str]:
    return [r.get("type", "") for r in element.iter("SELRESTR") if r.get("Value") == "+"]


def _prepositions(part: ElementTree.Element) -> list[str]:
    if part.tag != "PREP":
        return []
    named = part.get("value") or " ".join(_PREPOSITIONS.get(kind, "") for kind in _required(part))
    return named.replace("?", " ").replace("|", " ").split()
