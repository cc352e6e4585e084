"""Which sheets of a workbook are read, and whether they are runs or channels."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers import results, spreadsheets
from pyfuncs.readers.grid import NoTableError, is_number
from pyfuncs.readers.model import Channel, DataFile, Injection, ReadOptions
from pyfuncs.readers.selection import is_like
from pyfuncs.readers.spreadsheets import TextSheet

_SIGNAL_ROWS = 100  # notes and tables of results have fewer rows that are mostly numbers


def read_sheets(data: bytes, options: ReadOptions, parse: Callable[[list[str], ReadOptions], DataFile]) -> DataFile:
    """The sheets with a signal if there are any, and else those with a table of results. The others are notes."""
    sheets = [sheet for sheet in spreadsheets.visible_sheets(data) if any(sheet.lines)]
    chosen = [sheet for sheet in sheets if is_like(sheet.title, options.sheet or "*")]
    if sheets and not chosen:
        message = _("it has no sheet «{sheet}». Its sheets are {titles}.")
        raise ReadError(message.format(sheet=options.sheet, titles=", ".join(sheet.title for sheet in sheets)))
    tables = [sheet for sheet in chosen if results.is_whole_file(sheet.lines)]
    signals = [sheet for sheet in chosen if sheet not in tables and _is_long(sheet)]
    if tables and not signals:
        file, used = _results(data, tables, sheets, options), [sheet.title for sheet in tables]
    else:
        parts = {}
        for sheet in signals or chosen:
            try:
                parts[sheet.title] = parse(sheet.lines, options)
            except NoTableError:
                continue
        file, used = _joined(parts, are_runs=bool(options.sheet)), list(parts)
    notes = [_("the sheet «{title}»").format(title=sheet.title) for sheet in chosen if sheet.title not in used]
    return replace(file, left_out=(*file.left_out, *notes))


def _is_long(sheet: TextSheet) -> bool:
    rows = (line.split("\t")[:20] for line in sheet.lines[: 20 * _SIGNAL_ROWS])
    return sum(2 * sum(map(is_number, cells)) > sum(map(bool, cells)) for cells in rows) >= _SIGNAL_ROWS


def _results(data: bytes, tables: list[TextSheet], sheets: list[TextSheet], options: ReadOptions) -> DataFile:
    """Read the sheets with tables of results. Hidden rows are left out, with a warning."""
    shown, warnings = {}, []
    for sheet in tables:
        hidden = spreadsheets.hidden_rows(data, sheet)
        skipped = [n for n, line in enumerate(sheet.lines, 1) if n in hidden and any(map(str.isdigit, line))]
        shown[sheet.title] = ["" if n in skipped else line for n, line in enumerate(sheet.lines, 1)]
        if skipped:
            warning = _("its hidden rows are left out: {rows}. If they are runs, unhide them and load the file again.")
            warnings.append(warning.format(rows=", ".join(map(str, skipped[:30]))))
    file = results.read_tables(shown, [sheet.lines for sheet in sheets], options)
    return replace(file, warnings=(*warnings, *file.warnings))


def _joined(parts: dict[str, DataFile], are_runs: bool) -> DataFile:
    """Sheets are runs if they were chosen as such or state different times. Otherwise each may be a detector's."""
    if len(parts) < 2:
        for part in parts.values():
            return part
        raise NoTableError
    if not all(part.has_signals for part in parts.values()):
        raise results.unsettled_sheet(list(parts))
    titled = [
        part.with_channels(partial(Channel.within, run=title)).with_runs(partial(replace, label=title))
        for title, part in parts.items()
    ]
    whole = DataFile.of_parts("table", titled)
    moments = {run.injected for run in whole.injections}
    if are_runs or len(moments - {None}) == len(whole.injections):
        return whole
    channels = tuple(replace(one, signal=None) for one in whole.channels)
    return replace(whole, injections=(Injection(channels, injected=moments.pop() if len(moments) == 1 else None),))
