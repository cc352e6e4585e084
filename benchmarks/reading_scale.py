"""Time and memory of reading a run and finding its peaks, at 36,000 points and at ten times that.

    python benchmarks/reading_scale.py

The files are made here. Shimadzu's binary container has no writer, so it is not among them.
"""

import io
import struct
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter
from released import checkouts, printed_number
from timing import best_s, peak_bytes, report

from pyfuncs import Trace, find_peaks, store
from pyfuncs.layers import Layer, Record, Source
from pyfuncs.readers import read_run
from pyfuncs.writers import as_aia

USUAL, DT_S = 36_000, 0.05
_FIRST_RELEASE = "996eb24"
_READING = """
import sys, timeit
from pyfuncs.readers import read_run
print(min(timeit.repeat(lambda: read_run(sys.argv[1]), number=1, repeat=2)))
"""


def recording(points: int) -> Trace:
    """A simulated recording with a peak each minute."""
    times = DT_S * np.arange(points)
    noise = np.random.default_rng(0).normal(size=points)
    return Trace(5 + 100 * np.exp(-((times % 60 - 30) ** 2) / 8) + 0.01 * noise, DT_S, unit="mV")


def rows(trace: Trace, form: str) -> str:
    return "".join(map(form.format, trace.times_s / 60, trace.signal))


def agilent(trace: Trace) -> bytes:
    header = bytearray(b"\x03179".ljust(0x1800, b"\0"))
    struct.pack_into(">ff", header, 0x11A, 0, 1000 * trace.t_last_s)
    struct.pack_into(">dd", header, 0x1274, 0, 1)
    return bytes(header) + trace.signal.astype("<f8").tobytes()


def workbook(trace: Trace) -> bytes:
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Time (s)", *trace.times_s])
        sheet.write_column(0, 1, ["Signal (mV)", *trace.signal])
    return data.getvalue()


_TWO = "{:.6f}\t{:.4f}\n"
FORMATS: dict[str, Callable[[Trace], bytes | str]] = {
    "AIA": lambda trace: as_aia(Layer(trace, trace.unit, Source())),
    "Agilent .ch": agilent,
    "CSV": lambda trace: "Time (min),Signal (mV)\n" + rows(trace, "{:.6f},{:.4f}\n"),
    "CSV with quoted cells": lambda trace: (
        "Время (мин);Сигнал (мВ)\n" + rows(trace, '{:.6f}; "{:.4f}"\n').replace(".", ",")
    ),
    "LabSolutions": lambda trace: (
        f"[Chromatogram (Ch1)]\n# of Points\t{len(trace)}\nR.Time\tIntensity\n" + rows(trace, _TWO)
    ),
    "Chromeleon": lambda trace: (
        f"Data Points\t{len(trace)}\nChromatogram Data:\nTime (min)\tStep (s)\tValue (mV)\n"
        + rows(trace, "{:.6f}\t0.05\t{:.4f}\n")
    ),
    "Empower": lambda trace: '"SampleName"\t"a"\n"Channel"\t"b"\n' + rows(trace, _TWO),
    "EZChrom": lambda trace: (
        f"Sampling Rate:,20,Hz\nTotal Data Points:,{len(trace)},Pts.\nY Axis Multiplier:,1\n" + rows(trace, "{1:.4f}\n")
    ),
    "xlsx": workbook,
}


def through_store(trace: Trace) -> Record:
    head, *cells = store.pack(Record({1: Layer(trace, trace.unit, Source())}))
    return store.unpack(head, cells)


def growth(title: str, usual: Callable[[], object], large: Callable[[], object]) -> None:
    usual_s, large_s = best_s(usual, large, rounds=3)
    memory = peak_bytes(large) / peak_bytes(usual)
    report(f"{title}, time", large_s / usual_s, f"{large_s:.3f} s at ten times; memory {memory:.1f} times")


def main() -> None:
    traces = recording(USUAL), recording(10 * USUAL)
    with tempfile.TemporaryDirectory() as folder:
        for title, write in FORMATS.items():
            paths = [Path(folder, str(len(trace))) for trace in traces]
            for path, content in zip(paths, map(write, traces), strict=True):
                path.write_bytes(content.encode() if isinstance(content, str) else content)
            growth(title, *(partial(read_run, path) for path in paths))
        ours, theirs = (
            printed_number(root, _READING, str(paths[1])) for root in checkouts(Path(folder), _FIRST_RELEASE)
        )
        report(f"The long xlsx / {_FIRST_RELEASE}", ours / theirs, f"{ours:.2f} and {theirs:.2f} s", most=1 / 3)
    growth("Finding peaks", *(partial(find_peaks, trace) for trace in traces))
    growth("The store, out and back", *(partial(through_store, trace) for trace in traces))


if __name__ == "__main__":
    main()
