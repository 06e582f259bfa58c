"""`python -m caseframe`."""

from caseframe.cli import script

if __name__ == "__main__":
    script()
