"""Fitting models, grammars and statements to data."""
