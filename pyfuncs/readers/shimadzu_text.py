"""LabSolutions' and LCsolution's ASCII export.

Sections start with a line in brackets, and cells are parted by tabs or commas. Each `[… Chromatogram(name)]`
has a header with `# of Points`, then time in minutes and intensity. Intensity × `Intensity Multiplier` is in
`Intensity Units`; a GC's export has neither line and is in µV. `[LC Status Trace…]` sections hold pressures
and temperatures, and are not read.

`[Peak Table(name)]` has minutes, and heights and areas in millionths of the base unit (µV, µV·s) whatever the
chromatogram's unit is. A detector with one channel is named there without its `-Ch1`.
"""

import math
import re
from collections.abc import Iterator

from pyfuncs.errors import ReadError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak
from pyfuncs.readers import fields
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import Channel, ReadOptions, Run
from pyfuncs.readers.printed import check_ending, trace_in_minutes
from pyfuncs.units import parse_unit

_KEYS = r"Application Name|# of Points|Interval ?\(msec\)"
_SECTION = re.compile(r'"?\[([^\]]{1,200})\]["\t;, ]*')
_TIME = re.compile(r'"?(R|Ret)\. ?Time', re.IGNORECASE)


def recognise(lines: list[str]) -> bool:
    head = lines[: fields.HEAD_LINES]
    return any(map(_SECTION.fullmatch, head[:5])) and bool(fields.delimiter_after(_KEYS, head))


def _sections(lines: list[str]) -> Iterator[tuple[str, int, int]]:
    starts = [
        (match[1], place) for place, line in enumerate(lines) if "[" in line and (match := _SECTION.fullmatch(line))
    ]
    ends = [place for _title, place in starts[1:]] + [len(lines)]
    return ((title, start + 1, end) for (title, start), end in zip(starts, ends, strict=True))


def _name(title: str) -> str:
    return "PDA-" * title.startswith("PDA") + (title.partition("(")[2].removesuffix(")").strip() or title)


def read(lines: list[str], options: ReadOptions) -> Run:
    delimiter, sections = fields.delimiter_after(_KEYS, lines), list(_sections(lines))
    tables = {
        _name(title): lines[start:end] for title, start, end in sections if title.lower().startswith("peak table")
    }
    channels = []
    for title, start, end in sections:
        if "chromatogram" not in title.lower():
            continue
        heading = next((place for place in range(start, min(end, start + 60)) if _TIME.match(lines[place])), None)
        if heading is None:
            raise damaged()
        header = fields.read_fields(lines[start:heading], delimiter)
        points, width = fields.count(fields.first(header, "#ofpoints")), len(split_cells(lines[heading], delimiter))
        grid = fields.block(lines, heading + 1, end, delimiter, max(2, min(width, 3)), options.decimal)
        fields.check_count(points, len(grid.line_numbers))
        if not points:
            continue
        check_ending(grid, 1, lines)
        unit = fields.first(header, "intensityunits") or "uV" * title.startswith("Chromatogram")
        multiplier = fields.number(".".join(header.get("intensitymultiplier", ["1"])))
        if not multiplier > 0:
            raise damaged()
        name, known = fields.first(header, "m/z") or _name(title), parse_unit(unit)
        table = tables.get(name) or tables.get(name.removesuffix("-Ch1"), [])
        scale = 10.0 ** (-6 - known.power) if known and known.quantity in ("V", "AU") else multiplier
        trace, peaks = trace_in_minutes(grid, 1, unit, multiplier), _peaks(table, delimiter, scale)
        channels.append(Channel(name, trace, peaks, header=Header().with_fields(fields.firsts(header))))
    if not channels:
        raise ReadError(_("it was exported without the chromatogram. Export it again with that box ticked."))
    facts = fields.read_fields(lines[: fields.HEAD_LINES], delimiter)
    dates = [fields.first(facts, key) for key in ("acquired", "outputdate", "generated", "modified")]
    stamp = read_stamp(dates[0], options.day_first, dates)
    of_the_run = {key: fields.first(facts, key) for key in ("injectionvolume", "instrumentname", "sampleamount")}
    of_the_run = {"concentration": fields.first(facts, "sampleid")} | of_the_run  # labs type a standard's there
    return Run("shimadzu-ascii", tuple(channels), fields.first(facts, "samplename")).stamped(stamp, of_the_run)


def _peaks(lines: list[str], delimiter: str, scale: float) -> tuple[Peak, ...]:
    rows = [cells for line in lines if (cells := split_cells(line, delimiter))]
    headings = next((cells for cells in rows if cells[0] == "Peak#"), [])
    peaks = []
    for row in (
        dict(zip(headings, cells, strict=False))
        for cells in rows
        if cells[0].isdecimal() and len(cells) <= len(headings)
    ):
        time, start, end, area, height = (
            fields.number(row.get(key, "")) for key in ("R.Time", "I.Time", "F.Time", "Area", "Height")
        )
        if math.isfinite(time):
            peaks.append(
                Peak(
                    60 * time,
                    scale * height,
                    scale * area,
                    start_s=60 * start,
                    end_s=60 * end,
                    name=row.get("Name", ""),
                )
            )
    return tuple(peaks)
