"""LabSolutions' and LCsolution's ASCII export.

Sections start with a line in brackets, and cells are parted by tabs or commas. Each `[… Chromatogram(name)]`
has a header with `# of Points`, then time in minutes and intensity. Intensity × `Intensity Multiplier` is in
`Intensity Units`; a GC's export has neither line and is in µV. `[LC Status Trace…]` sections hold pressures
and temperatures, and are not read. A mass detector's `[MS Chromatogram]` states its ion in the field `m/z`.

`[Peak Table(name)]` has minutes, and heights and areas in millionths of the base unit (µV, µV·s) whatever the
chromatogram's unit is. A detector with one channel is named there without its `-Ch1`. `[Compound Results(name)]`
and `[MS Quantitative Results]` have the identified peaks alone, with zeros for a compound that was not found.

A batch is exported as one report after another, each from its `[Header]` on. A file with no chromatogram in any report
is a table of results.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PureWindowsPath

from pyfuncs.errors import ReadError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.layers import RESULTS
from pyfuncs.peaks import Peak
from pyfuncs.readers import fields
from pyfuncs.readers.channels import is_total_current
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.grid import split_cells
from pyfuncs.readers.model import Channel, DataFile, Injection, ReadOptions, Refusal
from pyfuncs.readers.printed import check_ending, scans_in_minutes, trace_in_minutes
from pyfuncs.readers.spectra import TIC, ion_in, ion_name
from pyfuncs.units import parse_unit

_KEYS = r"Application Name|Sample Name|# of (?:Points|Peaks|IDs)|Interval ?\(msec\)"
_SECTION = re.compile(r'"?\[([^\]]{1,200})\]["\t;, ]*')
_TIME = re.compile(r'"?(R|Ret)\. ?Time', re.IGNORECASE)
_OPENINGS = ("Header", "File Information", "Sample Information")
"""Whichever of these comes again starts the next report, since each may be left out of the export."""
_FIGURES = (
    ("R.Time", "Ret.Time"),
    ("I.Time", "StartTime", "Proc.From"),
    ("F.Time", "EndTime", "Proc.To"),
    ("Area",),
    ("Height",),
)


def recognise(lines: list[str]) -> bool:
    head = lines[: fields.HEAD_LINES]
    return any(map(_SECTION.fullmatch, head[:5])) and bool(fields.delimiter_after(_KEYS, head))


@dataclass(frozen=True)
class _Section:
    """Its lines are from `start` up to `end`, without the title."""

    title: str
    start: int
    end: int

    @property
    def name(self) -> str:
        inner = self.title.partition("(")[2].removesuffix(")").strip() or self.title
        return f"PDA-{inner}" if self.title.startswith("PDA") else inner

    def holds(self, *words: str) -> bool:
        return any(word in self.title.lower() for word in words)


def _reports(lines: list[str]) -> list[list[_Section]]:
    titles = [(match[1], n) for n, line in enumerate(lines) if "[" in line and (match := _SECTION.fullmatch(line))]
    reports: list[list[_Section]] = []
    for (title, place), end in zip(titles, [*(n for _title, n in titles[1:]), len(lines)], strict=True):
        if not reports or (title in _OPENINGS and any(one.title == title for one in reports[-1])):
            reports.append([])
        reports[-1].append(_Section(title, place + 1, end))
    return reports


def read(lines: list[str], options: ReadOptions) -> DataFile:
    delimiter, reports = fields.delimiter_after(_KEYS, lines), _reports(lines)
    heads = [
        fields.read_fields(lines[one[0].start : min(one[-1].end, one[0].start + fields.HEAD_LINES)], delimiter)
        for one in reports
    ]
    tables = [_peak_tables(lines, report, delimiter) for report in reports]
    parts = [_signals(lines, report, own, delimiter, options) for report, own in zip(reports, tables, strict=True)]
    if not any(part.channels or part.refused for part in parts):
        parts = _results(reports, tables)
    dates = [fields.first(head, key) for head in heads for key in ("acquired", "outputdate", "generated", "modified")]
    runs: dict[object, DataFile] = {}
    for place, (part, head) in enumerate(zip(parts, heads, strict=True)):
        name, acquired = fields.first(head, "datafilename", "datafile"), fields.first(head, "acquired")
        runs[(name, acquired) if name and acquired else place] = _described(part, head, dates, options)
    named = [
        part.with_channels(partial(Channel.within, run=f"#{number}")) if part.has_signals and len(runs) > 1 else part
        for number, part in enumerate(runs.values(), 1)
    ]
    file = DataFile.of_parts(parts[0].format, named)
    if len(runs) == len(reports):
        return file
    warning = _(
        "it has {reports} reports for {runs} runs. Where a run was reported more than once, its last report is used."
    )
    return replace(file, warnings=(*file.warnings, warning.format(reports=len(reports), runs=len(runs))))


def _described(part: DataFile, head: dict[str, list[str]], dates: list[str], options: ReadOptions) -> DataFile:
    stamp = read_stamp(fields.first(head, "acquired"), options.day_first, dates)
    facts = {"concentration": fields.first(head, "sampleid")}  # labs type a standard's there
    facts |= {key: fields.first(head, key) for key in ("injectionvolume", "instrumentname", "sampleamount")}
    label = PureWindowsPath(fields.first(head, "datafilename", "datafile")).name
    run = Injection(part.all_channels, fields.first(head, "samplename"), label=label).stamped(stamp, facts)
    return replace(part, injections=(run,), warnings=stamp.warnings)


def _results(reports: list[list[_Section]], tables: list[dict[str, list[Peak]]]) -> list[DataFile]:
    names = list(dict.fromkeys(name for own in tables for name, peaks in own.items() if peaks))
    if not names:
        raise ReadError(
            _(
                "it was exported without the chromatogram. "
                "Export it again, and tick Chromatogram among the output items."
            )
        )

    def channel(line: int, name: str, peaks: list[Peak]) -> Channel:
        unit = "" if ion_in(name) or name == TIC else "µAU" if name.startswith("PDA") else "µV"
        return Channel.of_results(f"строка {line}", name, unit, peaks)

    return [
        DataFile(RESULTS, (Injection(tuple(channel(report[0].start, name, own.get(name, [])) for name in names)),))
        for report, own in zip(reports, tables, strict=True)
    ]


def _signals(
    lines: list[str], report: list[_Section], tables: dict[str, list[Peak]], delimiter: str, options: ReadOptions
) -> DataFile:
    channels, refused, unused = [], [], {name for name, peaks in tables.items() if peaks}
    for section in (one for one in report if one.holds("chromatogram")):
        start, end = section.start, section.end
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
        unit = fields.first(header, "intensityunits") or ("uV" if section.title.startswith("Chromatogram") else "")
        multiplier = fields.number(".".join(header.get("intensitymultiplier", ["1"])))
        if not multiplier > 0:
            raise damaged()
        name, known = ",".join(header.get("m/z", ())) or section.name, parse_unit(unit)
        if section.title.startswith("MS"):
            try:
                channel = scans_in_minutes(name, grid, unit, multiplier)
            except ReadError as error:
                refused.append(Refusal.of(name, error, name))
                continue
            key = ion_name(channel.ion) if channel.ion else TIC if is_total_current(name) else name
            peaks = [one for one in tables.get(key, ()) if channel.trace.t0_s <= one.time_s <= channel.trace.t_last_s]
        else:
            channel = Channel(name, trace_in_minutes(grid, 1, unit, multiplier))
            key = name if tables.get(name) else name.removesuffix("-Ch1")
            peaks = tables.get(key, [])
        unused.discard(key)
        scale = 10.0 ** (-6 - known.power) if known and known.quantity in ("V", "AU") else multiplier
        facts = Header().with_fields(fields.firsts(header))
        channels.append(replace(channel, file_peaks=tuple(peak.scaled(scale) for peak in peaks), header=facts))
    others = [one.name for one in report if one.holds("status trace", "spectrum", "3d") and one.end > one.start + 3]
    others += [_("the peak table of {channel}").format(channel=name) for name in sorted(unused)]
    return DataFile("shimadzu-ascii", (Injection(tuple(channels)),), refused=tuple(refused), left_out=tuple(others))


def _peak_tables(lines: list[str], report: list[_Section], delimiter: str) -> dict[str, list[Peak]]:
    """By detector or ion, in the file's own units. Compounds stand in for a missing peak table, or name its peaks."""
    tables: dict[str, list[Peak]] = {}
    compounds: dict[str, list[Peak]] = {}
    for section in report:
        if section.holds("peak table", "compound results", "quantitative results"):
            own = tables if section.holds("peak table") else compounds
            for mass, peak in _peaks(lines[section.start : section.end], delimiter):
                name = ion_name(ion) if (ion := ion_in(f"m/z {mass}")) else mass or section.name
                own.setdefault(name, []).append(peak)
    for name, found in compounds.items():
        listed = [key for key in (name, f"{name}-Ch1") if key in tables]
        names = {peak.time_s: peak.name for peak in found}
        for key in listed:
            tables[key] = [replace(peak, name=peak.name or names.get(peak.time_s, "")) for peak in tables[key]]
        if not listed:
            tables[name] = sorted(found, key=lambda peak: peak.time_s)
    return tables


def _peaks(lines: list[str], delimiter: str) -> Iterator[tuple[str, Peak]]:
    """A table's peaks, each with its m/z if the table states one."""
    rows = [cells for line in lines if (cells := split_cells(line, delimiter))]
    headings = [cell.replace(" ", "") for cell in next((cells for cells in rows if cells[0] in ("Peak#", "ID#")), [])]
    body = [cells for cells in rows if cells[0].isdecimal()]
    stated = next((cells[1] for cells in rows if cells[0] in ("# of Peaks", "# of IDs") and cells[1:]), "")
    is_open = bool(body) and not fields.is_blank(lines[-1]) and len(body[-1]) < len(body[0]) and body[-1] == rows[-1]
    if stated.isdecimal() and len(stated) < 9 and (len(body) < int(stated) or is_open):
        raise damaged()
    for cells in body:
        row = dict(zip(headings, cells, strict=False)) if len(cells) <= len(headings) else {}
        time, start, end, area, height = (
            fields.number(next(filter(None, map(row.get, keys)), "")) for keys in _FIGURES
        )
        if time > 0 and area != 0:
            peak = Peak(60 * time, height, area, start_s=60 * start, end_s=60 * end, name=row.get("Name", ""))
            yield row.get("m/z") or row.get("Mass", ""), peak
