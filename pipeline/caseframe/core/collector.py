"""Python's garbage collector, which slows start-up and finds nothing there."""

import gc

# Between collections. It is more than a window of sentences holds, and those leave no cycles.
_NEW_OBJECTS = 200_000


def pause() -> None:
    """Until `resume`, or the end of the command."""
    gc.disable()


def resume() -> None:
    """What was made in the pause is here to stay, so later collections skip it."""
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS)
    gc.enable()
