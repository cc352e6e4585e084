"""RESULTS.CSV, in which MSD ChemStation and MassHunter's data analysis leave their integration.

Each signal has a section such as `[INT TIC: run.D\\data.ms]`, with a `Header=` line and rows `1=`, `2=` and so on.
Times are in minutes, and areas in counts × 0.1 s. Its `Time=` is when it was integrated, not injected.
"""

import math
import re
from collections.abc import Iterator, Sequence

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.layers import RESULTS
from pyfuncs.peaks import Peak
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.fields import number
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import Channel, DataFile, Injection, ReadOptions
from pyfuncs.readers.spectra import TIC
from pyfuncs.text import decode, split_lines

_SECTION = re.compile(r'"?\[INT ([^:]{1,80}): *(.{0,500}?)([^\\]{1,60})\][",]*')
_AREA_UNIT_S = 0.1


def recognise(lines: list[str]) -> bool:
    return lines[0].startswith("[contents]")


def _sections(lines: list[str]) -> Iterator[tuple[int, str, str, list[Peak]]]:
    """Each section's line, signal, file and peaks."""
    starts = [place for place, line in enumerate(lines) if line.startswith(("[", '"['))]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        if title := _SECTION.fullmatch(lines[start][:1000]):
            rows = [cells for line in lines[start + 1 : end] if (cells := split_cells(line, ","))]
            headings = next((cells for cells in rows if cells[0] == "Header="), [])
            peaks = []
            for cells in (cells for cells in rows if re.fullmatch(r"\d+=", cells[0])):
                row = dict(zip(headings, cells, strict=False))
                time, height, area = (number(row.get(key, "")) for key in ("R.T.", "Height", "Area"))
                if len(cells) != len(headings) or not math.isfinite(time + height + area):
                    raise damaged()
                peaks.append(Peak(60 * time, height, _AREA_UNIT_S * area))
            yield start + 1, title[3].rpartition(".")[0] if title[1] == "Signal" else title[1], title[3], peaks


def read(lines: list[str], _options: ReadOptions) -> DataFile:
    channels = [
        Channel.of_results(f"строка {line}", name, "counts", own) for line, name, _file, own in _sections(lines)
    ]
    if not channels:
        raise ReadError(_("its table of results has no rows. Export it again after integrating the peaks."))
    warning = _("its areas are in counts × 0.1 s, so they are divided by 10 to give counts × s.")
    return DataFile(RESULTS, (Injection(tuple(channels)),), warnings=(warning,))


def peaks_among(reports: Sequence[bytes], signal_file: str) -> tuple[Peak, ...]:
    """The peaks of this file's total ion current. A damaged report gives none."""
    try:
        for lines in (split_lines(decode(data)) for data in reports if data.startswith(b"[contents]")):
            for _line, name, file, peaks in _sections(lines):
                if name == TIC and file.casefold() == signal_file.casefold():
                    return tuple(peaks)
    except ReadError:
        pass
    return ()
