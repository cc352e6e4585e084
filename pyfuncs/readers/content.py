"""Which reader a file's bytes are for. Each format has a mark of its own; a plain table is the last resort."""

import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers import (
    agilent_ch,
    agilent_dx,
    agilent_gpc,
    agilent_report,
    aia,
    chromeleon,
    empower,
    ezchrom,
    ezchrom_binary,
    masshunter,
    metrohm,
    msd_results,
    openreadout_formats,
    peaksimple,
    results,
    shimadzu_binary,
    shimadzu_text,
    spreadsheets,
    table,
    xlsx,
)
from pyfuncs.readers.containers import ZIP_FAULTS, is_ole, ole_streams, opened_zip
from pyfuncs.readers.model import DataFile, ForeignError, ReadOptions
from pyfuncs.readers.sheets import read_sheets
from pyfuncs.sampling import check_limit
from pyfuncs.text import decode, is_text, split_lines

_HEAD_BYTES = 1 << 20
_NUMBERS = re.compile(r'[\r\n][ \t"]*[-+.,]?\d[^\r\n]{0,300}?\d["\t ;,]*[\r\n]')  # a row of a table
UNPUBLISHED = {
    ".uwb": "UniChrom",
    ".$$$": "UniChrom",
    ".chrx": "Хроматэк Аналитик",
    ".chr": "МультиХром / Милихром",
    ".det": "МультиХром / Милихром",
}


def is_foreign(file: BinaryIO, suffix: str) -> bool:
    """Whether a file is plainly no chromatogram, by its first bytes or an archive's list. The rest is not read."""
    head = file.read(_HEAD_BYTES)
    if (
        suffix in UNPUBLISHED
        or openreadout_formats.recognise(head, suffix)
        or is_ole(head)
        or head.startswith(b"\x89HDF")
    ):
        return False
    if head.startswith(b"PK\x03\x04"):
        with suppress(*ZIP_FAULTS), zipfile.ZipFile(file) as archive:
            return not (agilent_dx.recognise(archive) or xlsx.recognise(archive) or spreadsheets.is_ods(archive))
        return suffix not in (".dx", ".xlsx", ".ods")
    if any(reader.recognise(head) for reader in (aia, agilent_ch, peaksimple)):
        return False
    return not (is_text(head) and _NUMBERS.search(decode(head)))


def parse(data: bytes, suffix: str, options: ReadOptions) -> DataFile:
    """A file's content. Its `suffix` counts only for formats that have no mark of their own."""
    if not data:
        raise ReadError(_("the file is empty. Export the chromatogram again."))
    for reader in (aia, agilent_ch, peaksimple):
        if reader.recognise(data):
            file: DataFile = reader.read(data, options)
            return file
    if program := UNPUBLISHED.get(suffix):
        message = _("the format of {program} is not published. Export the run from it as AIA (.cdf) or as text.")
        raise ReadError(message.format(program=program))
    if is_ole(data):
        if ezchrom_binary.recognise(streams := ole_streams(data, ezchrom_binary.STREAMS)):
            return ezchrom_binary.read(streams)
        return (
            read_sheets(data, options, _parse_lines)
            if spreadsheets.is_xls(data)
            else shimadzu_binary.read(data, options)
        )
    if data.startswith(b"PK\x03\x04"):
        return _parse_archive(data, options)
    if data.startswith(b"\x89HDF"):
        raise ReadError(_("it is netCDF-4, not an AIA export. Export the run as AIA (.cdf) or as text."))
    if suffix == ".arw" and not options.time_unit:  # Empower's, with no header
        options = replace(options, time_unit="min")
    check_limit(data.count(b"\n") or data.count(b"\r"))  # before each line becomes an object
    return _parse_lines(split_lines(decode(data)), options)


def _parse_lines(lines: list[str], options: ReadOptions) -> DataFile:
    lines = agilent_report.as_table(lines) if agilent_report.recognise(lines) else lines
    for reader in (msd_results, shimadzu_text, chromeleon, ezchrom, masshunter, metrohm, agilent_gpc, results, empower):
        if reader.recognise(lines):
            file: DataFile = reader.read(lines, options)
            return file
    if any(line.startswith("Start of data points") for line in lines[:3]):  # MSD ChemStation's tic_front.csv
        options = replace(options, time_unit="min")
    return table.read(lines, options)


def _parse_archive(data: bytes, options: ReadOptions) -> DataFile:
    with opened_zip(data) as archive:
        if agilent_dx.recognise(archive):
            return agilent_dx.read(archive, options)
        if xlsx.recognise(archive) and xlsx.has_name(archive, "xlchrom"):  # a store, or one of our templates
            raise ForeignError(_("it is an xlchrom workbook. Take its layers out with `xlchrom export`."))
        if not (xlsx.recognise(archive) or spreadsheets.is_ods(archive)):
            raise ForeignError(_("it is an archive, not a chromatogram. Unpack it, or export the run as AIA or text."))
        spreadsheets.check_archive(archive)
    return read_sheets(data, options, _parse_lines)
