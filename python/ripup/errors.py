"""The one exception of the package."""

from pathlib import Path


class Error(Exception):
    """Why a file could not be read, used or written, and what to do about it."""

    def __init__(self, message: str, remedy: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, remedy, file, line)
        self.message = message
        self.remedy = remedy
        self.file = None if file is None else Path(file)
        self.line = line

    def __str__(self) -> str:
        return f"{self.message}; {self.remedy}"
