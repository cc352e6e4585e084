"""Running the command line in this process, on recordings whose true figures are known."""

import contextlib
import io
import json
import zipfile
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from pathlib import Path

import numpy as np
from lxml import etree
from openpyxl.utils.cell import range_to_tuple
from python_calamine import CalamineWorkbook

from pyfuncs import Trace
from tests.support.reference import plain_noise
from tests.support.signals import AREA_PER_HEIGHT_WIDTH, gaussian, table_text, write_text
from xladdin.cli import main

START = datetime(2026, 5, 4, 9)


@dataclass
class Done:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code != 2, self.err
        return json.loads(self.out)

    @property
    def values(self):
        return {key: check["value"] for key, check in self.json["checks"].items()}

    def having(self, status):
        return {key for key, check in self.json["checks"].items() if check["status"] == status}

    @property
    def blocking(self):
        return {one["id"] for one in self.json["doubts"] if one["blocking"]}


def xlchrom(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as end:
            return Done(end.code or 0, out.getvalue(), err.getvalue())
    raise AssertionError("main() always exits")


def sets(**settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def run_trace(name, time_s, height, area, unit="nA", seed=0):
    """A Gaussian with this height and area in thousandths of `unit`. A height of 0 gives no peak.

    Each `name` and `seed` has noise of its own.
    """
    width = abs(area / height) / AREA_PER_HEIGHT_WIDTH if height else 5.0
    dt_s = 0.1 if width < 10 else 0.5
    times = np.arange(0, time_s + 8 * width, dt_s)
    noise = 1e-10 * (abs(height) or 1) * np.random.default_rng([seed, *name.encode()]).normal(size=times.size)
    return Trace(0.01 + gaussian(times, time_s, width, height / 1000) + noise, dt_s, unit=unit)


@lru_cache(maxsize=256)
def _run_text(*arguments):
    return table_text(run_trace(*arguments))


def write_run(path, time_s, height, area, unit="nA", injected=None, seed=0):
    """A file of `run_trace`."""
    preamble = f"# Injected: {injected}\n" if injected else ""
    return write_text(path, preamble + _run_text(path.name, time_s, height, area, unit, seed))


def write_series(folder, runs, unit="nA", start=None, seed=0):
    for number, run in enumerate(runs):
        injected = start and start + timedelta(minutes=10 * number)
        write_run(folder / f"{folder.name}{number + 1}.csv", *run, unit, injected, seed)
    return folder


@lru_cache(maxsize=32)
def baseline_trace(noise, window_s, unit="nA", length_s=1000.0, dt_s=0.5, seed=0):
    """White noise, scaled so that the plain reference for type 4 gives exactly `noise`."""
    signal = np.random.default_rng(3 + seed).normal(size=round(length_s / dt_s) + 1)
    return Trace(0.01 + signal * noise / plain_noise(signal, dt_s, 4, window_s), dt_s, unit=unit)


def write_baseline(path, noise, window_s, unit="nA", length_s=1000.0, dt_s=0.5, seed=0):
    """A file of `baseline_trace`."""
    return write_text(path, table_text(baseline_trace(noise, window_s, unit, length_s, dt_s, seed)))


@lru_cache(maxsize=8)
def _cells(data, title):
    """By calamine, since openpyxl takes seconds over a template."""
    rows = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(title).to_python(skip_empty_area=False)
    return {
        (row, column): datetime(cell.year, cell.month, cell.day) if type(cell) is date else cell
        for row, cells in enumerate(rows, 1)
        for column, cell in enumerate(cells, 1)
        if cell != ""
    }


def named(path, name):
    """What another program reads from the saved file under a defined name: a value, or a list for a range."""
    with zipfile.ZipFile(path) as archive:
        (text,) = etree.fromstring(archive.read("xl/workbook.xml")).xpath(
            "//*[local-name()='definedName'][@name=$n]/text()", n=name
        )
    title, (left, top, right, bottom) = range_to_tuple(text)
    cells = _cells(Path(path).read_bytes(), title)
    found = [cells.get((row, column)) for row in range(top, bottom + 1) for column in range(left, right + 1)]
    return found if ":" in text else found[0]


def texts(path, title):
    return "\n".join(cell for cell in _cells(Path(path).read_bytes(), title).values() if isinstance(cell, str))


def scattered(count=12, time_s=60.0, height=800.0, area=4000.0, percent=0.3):
    """Runs that alternate about the means, so that an even count has an RSD of percent·√(n/(n−1))."""
    factors = [1 + (-1) ** number * percent / 100 for number in range(count)]
    return [(time_s * factor, height * factor, area * factor) for factor in factors]


GAS_LIMITS = {
    "limit_detection_limit": 5e-12,
    **{f"limit_rsd_{quantity}": 1 for quantity in ("time", "height", "area")},
    **{f"limit_change_{quantity}": 3 for quantity in ("time", "height", "area")},
}
GAS_SETTINGS = {"concentration": 0.001, "volume": 0.5, "inspection": "да", **GAS_LIMITS}


class GasJob:
    """A verification that passes, whose files a test may spoil first. Its Cmin is 2·1e-5·5e-4/4000 g/s."""

    def __init__(self, folder, seed=0, days=0):
        """Another `seed` gives other recordings with nearly the same figures, so many `days` later."""
        self.folder, self.book = folder, folder / "book.xlsx"
        self.start = start = START + timedelta(days=days)
        first, second = (scattered(height=800 + seed, area=area * (1 + seed / 1e4)) for area in (4000, 3960))
        self.series = write_series(folder / "series", first, start=start, seed=seed)
        self.repeat = write_series(folder / "repeat", second, start=start + timedelta(hours=49), seed=seed)
        self.noise = write_baseline(folder / "noise.csv", 1e-5, 4.7, length_s=200, seed=seed)

    def verify(self, *more, procedure="stb-1287", detector="ПИД", peak="пропан@60", **changes):
        settings = {key: value for key, value in (GAS_SETTINGS | changes).items() if value is not None}
        files = {"--series": self.series, "--repeat": self.repeat, "--noise": self.noise}
        given = [word for option, path in files.items() if path for word in (option, path)]
        options = ["--detector", detector, "--peak", peak, "-o", self.book, "--json"]
        return xlchrom("verify", procedure, *given, *options, *sets(**settings), *more)


FILED = {
    "registry_number": "18482-09", "instrument": "Кристалл 5000", "serial": "007", "owner": "Завод",
    "sign_cipher": "ВЯ", "verified_on": "06.05.2026", "verifier": "Поверитель", "organization": "ЦСМ",
    "sticker_number": "нет", "certificate_number": "С-1",
    "standard_1": "ГСО 10540-2014", "standard_1_year": 2025, "air_temperature": 21, "air_pressure": 100, "humidity": 45,
}  # fmt: skip
"""All that a certificate and an upload need."""
