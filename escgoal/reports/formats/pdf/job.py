"""What is asked of a PDF's renderer, and what it gives back."""

import hashlib
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str = "An input of this report"

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class Printed:
    content: bytes
    warnings: list[str] = field(default_factory=list)


class NoPangoError(Exception):
    """WeasyPrint cannot run here."""
