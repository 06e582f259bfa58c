"""Readers of users' corpora."""
