"""A desk with a new verification open, for tests that are not about making one."""

import tempfile
from functools import cache
from pathlib import Path

from tests.support.desks import FileDesk
from tests.support.jobs import xlchrom


@cache
def _new_book():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "new.xlsx"
        assert xlchrom("new", "stb-1287", "--detector=FID", "-o", path).code == 0
        return path.read_bytes()


def desk_with_new_book(path):
    path.write_bytes(_new_book())
    desk = FileDesk()
    desk.open_book(path)
    return desk
