"""A stage, and the check that a chain of them can work."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from caseframe.chain.config import STAGE_GROUP, Config, StageConfig
from caseframe.core.analysis import Analysis
from caseframe.core.errors import CaseframeError

Step = Callable[[Analysis], Analysis]


@dataclass(frozen=True)
class Stage:
    """What another package's entry point returns, when it is called with its options."""

    run: Step  # returns a changed copy, and leaves its argument alone
    needs: tuple[str, ...] = ()
    gives: tuple[str, ...] = ()


BUILT_IN = {  # what each needs, and gives
    "text": ((), ("tokens",)),
    "grammar": (("tokens",), ("forest",)),
    "knowledge": (("forest",), ("evidence",)),
    "conflation": (("forest", "evidence"), ("posterior",)),
    "syntactic_graph": (("forest",), ("syntactic",)),
    "functional_graph": (("syntactic",), ("functional",)),
    "semantic_graph": (("functional",), ("semantic", "frames")),
}


def added_stage(stage: StageConfig, config: Config) -> Stage:
    from importlib.metadata import entry_points

    try:
        made = entry_points(group=STAGE_GROUP)[stage.name].load()(dict(stage.options))
        if not isinstance(made, Stage):
            raise TypeError(f"its entry point gave {type(made).__name__}, not a caseframe.Stage")
    except Exception as error:  # another package's code
        raise CaseframeError(
            f'the stage "{stage.name}" cannot start: {error}. Check its options and its package.',
            config.path,
            stage.line,
        ) from error
    return made


def check_chain(config: Config, added: Mapping[str, Stage]) -> None:
    """Refuse a chain in which a stage comes before what it needs, or too late to matter."""
    terms: dict[str, tuple[Sequence[str], Sequence[str]]] = dict(BUILT_IN)
    terms |= {name: (stage.needs, stage.gives) for name, stage in added.items()}
    given: set[Any] = set()
    for stage in config.stages:
        needs, gives = terms[stage.name]
        problem = None
        if missing := next((need for need in needs if need not in given), None):
            giver = next((name for name, (_, gifts) in terms.items() if missing in gifts), None)
            fix = f'Put "{giver}" before it.' if giver else "Put a stage that gives that before it."
            problem = f'the stage "{stage.name}" needs {missing}. {fix}'
        elif stage.name in ("knowledge", "conflation") and "syntactic" in given:
            problem = f'"{stage.name}" comes too late to change the graphs. Put it before them.'
        elif not given and stage.name != "text":
            problem = f'a chain starts with "text". Put that before "{stage.name}".'
        if problem:
            raise CaseframeError(problem, config.path, stage.line)
        given.update(gives)
