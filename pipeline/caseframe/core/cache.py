"""Where derived files are kept between runs. Any of them may be deleted."""

import os
import tempfile
from pathlib import Path


def cache_folder(name: str) -> Path:
    """A writable folder under $CASEFRAME_CACHE or the user's cache; failing that, a new one."""
    try:
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "caseframe"
        folder = Path(os.environ.get("CASEFRAME_CACHE") or home) / name
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except (OSError, RuntimeError):
        pass
    return Path(tempfile.mkdtemp(prefix=f"caseframe-{name}-"))
