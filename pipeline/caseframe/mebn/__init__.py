"""Multi-entity Bayesian networks. Knows no language."""
