"""Python's garbage collector, which slows start-up and finds nothing there."""

import gc


def pause() -> None:
    """Until `resume`, or the end of the command."""
    gc.disable()


def resume() -> None:
    """What was made in the pause is here to stay, so later collections skip it."""
    gc.freeze()
    gc.enable()
