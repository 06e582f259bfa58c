"""Probabilities and counts, as they are stored and as they are shown."""

import math

_EXACT_COUNTS = 10**4000  # Python's JSON reader refuses integers not much longer


def rounded(probability: float) -> float:
    """To seven significant digits, which hides the order of summing and keeps tiny figures."""
    if probability >= 1.0:
        return 1.0
    return float(f"{probability:.7g}") if probability > 0.0 else 0.0


def stored_count(count: int | None) -> int | str | None:
    return count if count is None or count < _EXACT_COUNTS else _scientific(count)


def shown_probability(probability: float) -> str:
    """Two decimals, but a possible link never looks impossible."""
    return "<.01" if 0 < probability < 0.005 else f"{probability:.2f}"


def shown_count(count: int | str | None) -> str:
    if count is None:
        return "endless"
    if isinstance(count, str):
        return count
    return f"{count:,}" if count < 10**12 else _scientific(count)


def _scientific(count: int) -> str:
    exponent, fraction = divmod(math.log10(count), 1)
    return f"{10**fraction:.2f}e+{exponent:.0f}"
