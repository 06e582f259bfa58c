"""`cf:RandomVariable` definitions: read, compiled into MFrags, and bound to grammar rules."""

from caseframe.knowledge.variables.compiled import RuleNetwork, Variables, conflated, read_variables

__all__ = ["RuleNetwork", "Variables", "conflated", "read_variables"]
