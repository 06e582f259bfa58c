"""Corpora: files, folders, globs and standard input, read as passages."""

from caseframe.corpus.files import CorpusFile, find_files
from caseframe.corpus.reading import read_file, read_passages

__all__ = ["CorpusFile", "find_files", "read_file", "read_passages"]
