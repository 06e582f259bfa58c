"""Problems that are reported as data, while the work goes on."""

from dataclasses import dataclass
from typing import Literal

from caseframe.core.errors import located

Severity = Literal["error", "warning", "info"]


@dataclass(frozen=True)
class Finding:
    code: str  # kebab-case; each has an entry in the docs
    severity: Severity
    message: str
    fix: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        text = f"{self.severity} [{self.code}] {self.message} {self.fix}"
        return located(text.rstrip(), self.file, self.line)
