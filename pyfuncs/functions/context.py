"""What a worksheet function may ask of the workbook that calls it."""

from dataclasses import dataclass
from typing import Protocol

from pyfuncs.errors import XlchromError
from pyfuncs.layers import Record
from pyfuncs.updates import Update


@dataclass(frozen=True)
class Picture:
    png: bytes
    width_pt: float
    height_pt: float
    caption: str


class Context(Protocol):
    """One calling workbook, as its host presents it."""

    def record(self) -> Record:
        """The workbook's layers. Raises StoreError."""

    def author(self) -> str: ...

    def show(self, position: object, picture: Picture | None) -> None:
        """Put the caller's picture at `position`, in place of its last one; None just removes that."""

    def update(self, update: Update) -> None:
        """Change the workbook's layers. The host stores the change at the next save or command."""

    def warn(self, problem: XlchromError) -> None:
        """Report a warning about a result that the function still returns."""
