"""The text export of Agilent GPC/SEC.

Sections stand between tags such as `<RAW_DATA>`, with tabs between cells. The data are a table of minutes and a
`Response Trace N` for each channel; `<CHANNEL_INFORMATION>` gives channel N its name and unit. A detector may stop a
few samples before another. The injection's date has no time of day, and is not used.
"""

import re
from dataclasses import replace

from pyfuncs.readers import fields, table
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import DataFile, ReadOptions
from pyfuncs.trace import Trace


def _place(lines: list[str], tag: str) -> int | None:
    return next((n for n, line in enumerate(lines) if line.startswith((tag, f'"{tag}'))), None)


def recognise(lines: list[str]) -> bool:
    return all(_place(lines[: fields.HEAD_LINES], tag) is not None for tag in ("<CHANNEL_INFORMATION>", "<RAW_DATA>"))


def read(lines: list[str], options: ReadOptions) -> DataFile:
    described, start, end = (_place(lines, tag) for tag in ("<CHANNEL_INFORMATION>", "<RAW_DATA>", "</RAW_DATA>"))
    if described is None or start is None or end is None:
        raise damaged()
    delimiter = fields.delimiter_after("Channel ID", lines[:start]) or "\t"
    rows = (split_cells(line, delimiter) + [""] * 4 for line in lines[described:start])
    known = {cells[0]: cells[2:4] for cells in rows}
    run = table.read([*[""] * (start + 1), *lines[start + 1 : end], ""], options)
    channels = []
    for one in run.channels:
        name, unit = known.get(re.sub(r"\D", "", one.name), ("", ""))
        trace = Trace(one.trace.signal, one.trace.dt_s, one.trace.t0_s, unit or one.trace.unit)
        channels.append(replace(one, name=name or one.name, trace=trace))
    sample = fields.first(fields.read_fields(lines[:described], delimiter), "samplename")
    only = replace(run.injections[0], channels=tuple(channels), sample=sample)
    return replace(run, format="agilent-gpc", injections=(only,))
