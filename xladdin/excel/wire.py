"""Values as they pass between the add-in's VBA and Python. vba/Bridge.bas is the other end.

COM hands an error value to Python as an integer, and a cell's number always as a float. Going back,
Python cannot make an error value, so every text starts with a letter that says what it is: no text
of the user's can then be taken for an error.
"""

import atexit
import hashlib
import shutil
import tempfile
from functools import cache
from pathlib import Path

from pyfuncs.functions import Cell, CellError, Picture
from xladdin.book.open_books import Answer, StoreWanted

ERROR_NUMBERS = {
    CellError.NULL: 2000, CellError.DIV: 2007, CellError.VALUE: 2015, CellError.REF: 2023,
    CellError.NAME: 2029, CellError.NUM: 2036, CellError.NA: 2042,
}  # fmt: skip
ERROR_BASE = 0x800A0000 - 2**32
_ERRORS = {ERROR_BASE + number: error for error, number in ERROR_NUMBERS.items()}


def from_com(value: object) -> object:
    if isinstance(value, tuple | list):
        return [from_com(item) for item in value]
    if isinstance(value, int) and not isinstance(value, bool):
        return _ERRORS.get(value, CellError.VALUE) if 0 <= value - ERROR_BASE < 0x10000 else float(value)
    return value


def _tagged(value: Cell) -> object:
    if isinstance(value, CellError):
        return f"e{ERROR_NUMBERS[value]}"
    return f"t{value or ''}" if value is None or isinstance(value, str) else value


def to_com(answer: Answer | StoreWanted) -> list[list[object]]:
    """The answer as rows, which xlwings sends as a single value, one row or a table."""
    if isinstance(answer, StoreWanted):
        return [[f"s{answer.cells}"]]
    if isinstance(answer.value, list):
        return [[_tagged(cell) for cell in row] for row in answer.value]
    if not answer.draws:
        return [[_tagged(answer.value)]]
    picture = answer.picture
    drawing: list[object] = (
        [f"t{_picture_file(picture)}", picture.width_pt, picture.height_pt] if picture else ["t", 0.0, 0.0]
    )
    return [[_tagged(answer.value), *drawing]]


@cache
def _folder() -> Path:
    folder = Path(tempfile.gettempdir()) / "xlchrom-pictures"
    shutil.rmtree(folder, ignore_errors=True)  # Excel ends the server with no chance to clean up
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _picture_file(picture: Picture) -> Path:
    """Write the picture to a temporary file, since Excel takes a picture only from a file."""
    path = _folder() / f"{hashlib.sha256(picture.png).hexdigest()[:24]}.png"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(picture.png)
    return path
