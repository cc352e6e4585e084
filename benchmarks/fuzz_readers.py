"""Fuzzes the readers with atheris, from cut-down files of ../shared. Any fault but a refusal stops it, with its input
saved.

pip install atheris
python benchmarks/fuzz_readers.py text|results|spectra|binary|container [SECONDS]
"""

import io
import re
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris
import xlsxwriter
from timing import SHARED

with atheris.instrument_imports(include=["pyfuncs"]):
    from pyfuncs.errors import XlchromError
    from pyfuncs.readers import ReadOptions, choose_channels, parse, read_run
    from pyfuncs.readers.spreadsheets import visible_sheets

KINDS = {"text": (".csv", ".txt", ".arw", ".asc"), "binary": (".ch", ".chr"), "container": (".lcd", ".dat")}
NEWER = SHARED / "faults/files-2"
_LINES = 70


def short_labsolutions(data: bytes) -> bytes:
    """A LabSolutions export cut to a few points of each chromatogram, with the counts corrected so that it reads."""
    sections = []
    for section in re.split(rb"(?m)^(?=\[)", data):
        lines = section.splitlines(keepends=True)
        heading = next((n for n, line in enumerate(lines) if line.startswith(b"R.Time")), None)
        if heading is not None:
            section = re.sub(rb"(# of Points\s)\d+", rb"\g<1>12", b"".join(lines[: heading + 13]) + b"\r\n")
        if b"Status Trace" not in section[:30]:
            sections.append(re.sub(rb"ISTD Amount.*\n", b"", section))
    return b"".join(sections[:14])


def result_seeds() -> list[bytes]:
    names = ("results/*.TX0", "results/*.csv", "agilent-ms/*/RESULTS.CSV", "../../chromatograms/*/*/*.TXT")
    texts = [path.read_bytes() for name in names for path in list(NEWER.glob(name))[:2]]
    for path in (*NEWER.glob("results/*.[xX][lL][sS]*"), *NEWER.glob("made/chromeleon*")):
        texts += ["\n".join([*sheet.lines[:32], ""]).encode() for sheet in visible_sheets(path.read_bytes())[:3]]
    texts += [short_labsolutions(path.read_bytes()) for path in NEWER.glob("[lmr]*/l*.txt")]
    return [*texts, b"2025-08-21 18:02:36 UTC-4\ns\n\nA\n3\nmin;mV\n0;1\n1;2\n2;1\n\nB\n3\nmin;mV\n0;1\n1;2\n2;1\n"]


def seeds(kind: str) -> list[bytes]:
    if kind == "results":
        return result_seeds()
    if kind == "spectra":
        return [path.read_bytes() for name in ("andi-ms/*", "mzml/*", "agilent-ms/*/*.ms") for path in NEWER.glob(name)]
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


def attempt_an_ion(path: Path, data: bytes) -> None:
    """openreadout takes a file, not bytes."""
    path.write_bytes(data)
    with suppress(XlchromError):
        choose_channels(read_run(path), "m/z 744" if data.startswith(b"CDF") else "m/z 105", path)


def main(kind: str, seconds: str = "180") -> None:
    with tempfile.TemporaryDirectory() as folder:
        for number, data in enumerate(seeds(kind)):
            Path(folder, str(number)).write_bytes(data)
        options = [folder, f"-max_total_time={seconds}", "-timeout=20", "-len_control=0"]
        atheris.Setup(
            [sys.argv[0], *options], partial(attempt_an_ion, Path(folder, "run.ms")) if kind == "spectra" else attempt
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
