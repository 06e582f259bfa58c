"""Runs over a corpus that stream to a folder and can resume."""
