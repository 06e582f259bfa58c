"""The types that pass between stages, errors, findings, and the decoding of users' files."""
