"""Fuzzes the readers with atheris, from cut-down files of ../shared. Any fault but a refusal stops it, with its input
saved.

pip install atheris
python benchmarks/fuzz_readers.py text|binary|container [SECONDS]
"""

import io
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris
import xlsxwriter
from timing import SHARED

with atheris.instrument_imports(include=["pyfuncs"]):
    from pyfuncs.errors import XlchromError
    from pyfuncs.readers import ReadOptions, parse

KINDS = {"text": (".csv", ".txt", ".arw", ".asc"), "binary": (".ch", ".chr"), "container": (".lcd", ".dat")}
_LINES = 70


def seeds(kind: str) -> list[bytes]:
    files = [
        path.read_bytes()
        for path in sorted(SHARED.rglob("*"))
        if path.suffix.lower() in KINDS[kind] and "sources" not in path.parts
    ]
    if kind == "text":
        return [
            b"".join((lines := data.splitlines(keepends=True))[: 2 * _LINES] + lines[2 * _LINES :][-5:])
            for data in files
        ]
    with xlsxwriter.Workbook(sheet := io.BytesIO()) as book:
        book.add_worksheet().write_column(0, 0, ["Время (с);Высота (мВ);Площадь (мВ*с)", "60;1;2", "61;1;2"])
    return [data for data in files if len(data) < (600_000 if kind == "container" else 100_000)] + [sheet.getvalue()]


def attempt(data: bytes) -> None:
    with suppress(XlchromError):
        parse(data, "", ReadOptions(time_unit="min"))


def main(kind: str, seconds: str = "180") -> None:
    with tempfile.TemporaryDirectory() as folder:
        for number, data in enumerate(seeds(kind)):
            Path(folder, str(number)).write_bytes(data)
        atheris.Setup([sys.argv[0], folder, f"-max_total_time={seconds}", "-timeout=20", "-len_control=0"], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
