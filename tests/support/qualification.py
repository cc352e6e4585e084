"""Sequences of a qualification whose true figures are known, and one-operation procedures to take them through."""

import json
from datetime import timedelta
from pathlib import Path

import numpy as np

from pyfuncs import Trace
from tests.support.jobs import START, Done, sets, xlchrom
from tests.support.signals import gaussian, write_table
from workbooks.procedures import find_procedure
from xladdin.commands.entries.typed_options import TypedOptions
from xladdin.commands.filling import fill
from xladdin.commands.folder.sorting import completed_for_all
from xladdin.commands.verdict.results import read_results
from xladdin.file import FileBook
from xladdin.file.templates import blank_book
from xladdin.jobs.operations import to_be_filled

NOISE, PEAK_S, WIDTH_S = 0.002, 100.0, 5.0
FREE = "не нормируется"
_BLANKS = {}


def staircase(percents, step_s=180.0, dt_s=0.5, height=200.0, ripple=0.0, edge_s=5.0, seed=0):
    """`step_s` may be one for each step. `ripple` is a sine's range, in percent of the signal."""
    ends = np.cumsum(np.broadcast_to(step_s, len(percents)))
    times = np.arange(0, ends[-1], dt_s)
    rises = (rise * (1 + np.tanh((times - at) / edge_s)) / 2 for at, rise in zip(ends, np.diff(percents), strict=False))
    signal = height * (percents[0] + sum(rises)) / 100 * (1 + ripple / 200 * np.sin(times / 2))
    return Trace(3 + signal + np.random.default_rng(seed).normal(0, NOISE, times.size), dt_s, unit="mAU")


def filled(book, files=None, peaks=(), channel="", **settings):
    """What `xlchrom calc --json` does and prints, but on a workbook in memory. `files` are lists of paths by role."""
    options = TypedOptions(
        {role: list(map(str, paths)) for role, paths in (files or {}).items()},
        peaks=peaks,
        settings={key: str(value) for key, value in settings.items()},
        channels=[channel] if channel else [],
    )
    filling, _found, warnings = to_be_filled(book, options)
    warnings += fill(book, filling)
    return Done(None, json.dumps(read_results(book).as_json()), "\n".join(warnings))


def blank(procedure, detector="UV", **settings):
    """A new workbook in memory, of a shipped procedure's id or of a procedure's file. Each is built once."""
    source = procedure.read_text(encoding="utf-8") if isinstance(procedure, Path) else procedure
    key = source, detector, *settings.items()
    if key not in _BLANKS:
        own = find_procedure(str(procedure))
        filled(book := blank_book(own), detector=own.detector(detector).name, **settings)
        _BLANKS[key] = book.package.zipped()
    return FileBook(_BLANKS[key])


def roles_in(folder, book):
    """The names of the files that each role gets from the folder, and the warnings. Nothing is loaded."""
    filling, _found, warnings = completed_for_all(book, {0: folder}, TypedOptions(peaks=["x@100"]).filling(book))
    return {role.key: [one.source.file for one in layers] for role, layers in filling.roles.items()}, warnings


class Sequence:
    """Each recording is injected five minutes after the one before, unless it is given its `minute`."""

    def __init__(self, folder, seed=0, days=0, is_timed=True):
        self.folder, self.book = folder / "runs", folder / "book.xlsx"
        self._random, self._start, self._count, self._is_timed = (
            np.random.default_rng(seed),
            START + timedelta(days=days),
            0,
            is_timed,
        )

    def write(self, name, trace, minute=None, head=""):
        moment, self._count = (
            self._start + timedelta(minutes=5 * self._count if minute is None else minute),
            self._count + 1,
        )
        return write_table(
            self.folder / f"{name}.csv", trace, (f"# Injected: {moment}\n" if self._is_timed else "") + head
        )

    def run(self, name, height, *others, ceiling=np.inf, length_s=200, noise=NOISE, **more):
        """`others` are more peaks, each as its time, half-width and height."""
        times = np.arange(0, length_s, 0.2)
        peaks = sum(gaussian(times, *one) for one in ((PEAK_S, WIDTH_S, height), *others))
        signal = np.minimum(1 + peaks + self._random.normal(0, noise, times.size), ceiling)
        return self.write(name, Trace(signal, 0.2, unit="mAU"), **more)

    def runs(self, name, heights, *others):
        return [self.run(name.format(number), height, *others) for number, height in enumerate(heights, 1)]

    def procedure(self, table, *limits):
        path = self.book.with_name("procedure.toml")
        head = 'format = 2\nid = "own"\ntitle = "Своя"\ndocument = "П-1"\nreport = "Отчёт"\n'
        head += f"instrument_limits = {list(limits)}\n"
        path.write_text(f'{head}[[operations]]\n{table}\n[[detectors]]\nnames = "UV"\n', encoding="utf-8")
        return path

    def fill(self, procedure, files=None, peaks=("x@100",), **settings):
        """Like `verify`, but the workbook stays in memory, as `open_book`."""
        self.open_book = blank(procedure)
        return filled(self.open_book, files or {"folder": [self.folder]}, peaks, **settings)

    def verify(self, procedure, *more, peaks=("x@100",), **settings):
        self.book.unlink(missing_ok=True)
        named = [word for peak in peaks for word in ("--peak", peak)]
        files = [] if "--files" in more or "--series" in more else ["--folder", self.folder]
        return xlchrom(
            "verify", procedure, "--detector", "UV", *files, *named, "-o", self.book, "--json", *sets(**settings), *more
        )


def amounts(values):
    return {f"amount_{number}": value for number, value in enumerate(values, 1)}


def found(done):
    return {one["id"]: one["text"] for one in done.json["doubts"]}
