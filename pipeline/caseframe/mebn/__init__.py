"""Multi-entity Bayesian networks (Laskey 2008): MFrags, MTheories, SSBNs and exact inference.

The package knows no language, and imports pgmpy only when a variable has to be summed out.

    >>> rain = Resident("Rain", ("day",), distribution="[true = .2]")
    >>> wet = Resident("Wet", ("day",), parents=("Rain(day)",),
    ...                distribution="if any day have (Rain = true) [true = .9] else [true = .1]")
    >>> theory = MTheory("Weather", (MFrag("Lawn", {"day": "Day"}, (rain, wet)),))
    >>> seen = Situation(findings={Ground("Wet", ("monday",)): "true"})
    >>> round(query(theory, "Rain(monday)", seen)["true"], 4)
    0.6923
"""

from caseframe.mebn.construction import query, ssbn
from caseframe.mebn.formulas import quoted
from caseframe.mebn.network import SSBN
from caseframe.mebn.theory import BOOLEAN, Ground, MFrag, MTheory, Resident, Situation

__all__ = [
    "BOOLEAN",
    "SSBN",
    "Ground",
    "MFrag",
    "MTheory",
    "Resident",
    "Situation",
    "query",
    "quoted",
    "ssbn",
]
