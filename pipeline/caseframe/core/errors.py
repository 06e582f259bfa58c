"""The errors that users see."""

from os import PathLike

Place = str | PathLike[str]


def located(message: str, file: Place | None, line: int | None) -> str:
    """The message behind `file:line: `, as far as those are known."""
    if file is None:
        return message if line is None else f"line {line}: {message}"
    return f"{file}: {message}" if line is None else f"{file}:{line}: {message}"


class CaseframeError(Exception):
    """Bad input. The message gives the cause, then the next step."""

    def __init__(self, message: str, file: Place | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message = message
        self.file = None if file is None else str(file)
        self.line = line

    def __str__(self) -> str:
        return located(self.message, self.file, self.line)


class TooLong(CaseframeError):
    """A sentence outgrows a stage's limits. It keeps what the stages before have given it."""
