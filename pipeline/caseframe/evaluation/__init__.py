"""Scores against gold data, and their report."""
