"""Users' files as text."""

from pathlib import Path

from caseframe.core.errors import CaseframeError


def read_text(path: Path) -> str:
    """The whole file, decoded, with its line ends as they are."""
    try:
        return path.read_bytes().decode("utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise CaseframeError(f"cannot be read: {error}. Check the path.", path) from error
