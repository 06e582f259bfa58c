"""The output folder: ours or empty, locked while a run writes, and never left half written."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from caseframe.core.errors import CaseframeError
from caseframe.corpus.files import RUN_MARK

_HARMLESS = {".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "desktop.ini", "lost+found"}


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Hold the folder. The system drops the lock when the process ends, however it ends."""
    mark = folder / RUN_MARK
    if os.path.lexists(folder) and not folder.is_dir():
        raise CaseframeError('is not a folder. Name a new folder as "output".', folder)
    made = [each for each in (folder, *folder.parents) if not os.path.lexists(each)]
    folder.mkdir(parents=True, exist_ok=True)
    names = set(os.listdir(folder)) - _HARMLESS
    if names and RUN_MARK not in names:
        raise CaseframeError(
            f'has files that no run wrote, such as "{min(names)}", so it was left alone. '
            'Name a new or empty folder as "output".',
            folder,
        )
    with open(mark, "ab") as file:
        if not _lock(file):
            raise CaseframeError(
                "is in use by another run. Wait for it to end, or name another folder.", folder
            )
        try:
            yield
        finally:
            with suppress(OSError):  # a run that never began leaves nothing behind
                if set(os.listdir(folder)) - _HARMLESS == {RUN_MARK}:
                    mark.unlink()
                    for each in made:
                        each.rmdir()


def _lock(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return os.path.samestat(os.fstat(file.fileno()), os.stat(file.name))


@contextmanager
def replacing(path: Path, binary: bool = False) -> Iterator[Any]:
    """A file to write, which takes the place of `path` only once it is whole."""
    draft = path.with_name(f".{path.name}.part")
    text: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": "\n"}
    try:
        with open(draft, "wb") if binary else open(draft, "w", **text) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
