"""Runs: a corpus through the chain into a folder, on one machine or many, to the end."""

from caseframe.batch.manifest import read_manifest
from caseframe.batch.runner import Progress, Summary, run

__all__ = ["Progress", "Summary", "read_manifest", "run"]
