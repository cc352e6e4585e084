"""What Agilent's programs keep beside a signal's file: its peaks, and the true time of injection.

ChemStation's reports lie in the .D folder. In OpenLab's result set, an .rx has the peaks of the .dx with its name, and
one .acaml describes all injections. The time in a .dx is when its injection was queued, which in a sequence is about
when the run before it began; the .acaml's `InjectionAcqDateTime` is when it was made, in UTC.
"""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from pyfuncs.errors import ReadError
from pyfuncs.i18n import _
from pyfuncs.readers import agilent_report, msd_results, openreadout_formats
from pyfuncs.readers.containers import plain_xml
from pyfuncs.readers.dates import Stamp, read_stamp
from pyfuncs.readers.files import beside, bytes_of, files_in
from pyfuncs.readers.model import DataFile


def with_what_lies_beside(file: DataFile, path: Path) -> DataFile:
    folder = path.absolute().parent
    if file.format == "agilent-dx":
        return _with_true_time(_with_results(file, path) if beside(path, ".rx") else file, path)
    if file.format == "agilent-ch" and folder.suffix.lower() == ".d":
        return _with_report(file, folder)
    if file.format == "agilent-ms" and folder.suffix.lower() == ".d":
        peaks = msd_results.peaks_among(list(_reports(folder, ".csv").values()), path.name)
        return file.with_channels(lambda one: replace(one, file_peaks=peaks))
    return file


def _reports(folder: Path, *suffixes: str) -> dict[str, bytes]:
    small = (one for one in files_in(folder, *suffixes) if one.stat().st_size < agilent_report.MOST_BYTES)
    return {one.name: bytes_of(one) for one in small}


def _with_report(file: DataFile, folder: Path) -> DataFile:
    if not file.channels:
        return file
    peaks, doubts = agilent_report.peaks_among(_reports(folder, ".txt", ".xml"), file.channels[0].name)
    warnings = (*file.warnings, *(f"{folder}: {doubt}" for doubt in doubts))
    return replace(file.with_channels(lambda one: replace(one, file_peaks=peaks)), warnings=warnings)


def _with_results(file: DataFile, path: Path) -> DataFile:
    try:
        peaks = openreadout_formats.result_peaks(path)
    except ReadError as error:
        return replace(file, warnings=(*file.warnings, f"{path.with_suffix('.rx')}: {error}"))
    return file.with_channels(lambda one: replace(one, file_peaks=peaks.get(one.name, ())))


def _with_true_time(file: DataFile, path: Path) -> DataFile:
    folder = path.absolute().parent
    roots = (plain_xml(bytes_of(one)) for one in files_in(folder, ".acaml"))
    stated = (
        read_stamp(one.get("InjectionAcqDateTime", ""), None)
        for root in roots
        if root is not None
        for one in root.iter("{*}InjectionMetaData")
        if one.get("RawDataFileName", "").casefold() == path.name.casefold()
    )
    stamp = next(stated, Stamp())
    if stamp.moment and stamp.utc_offset_h is not None and file.channels:
        zone_h = file.channels[0].header.utc_offset_h or 0.0
        local = Stamp(stamp.moment + timedelta(hours=zone_h - stamp.utc_offset_h), utc_offset_h=zone_h)
        return file.with_runs(lambda run: run.stamped(local))
    if len(files_in(folder, ".dx")) < 2:
        return file
    warning = _(
        "{folder}: the .acaml file with the times of injection is missing, and each .dx file's own time may "
        "be that of the run before it. "
        "Copy the whole result set."
    )
    return replace(file, warnings=(*file.warnings, warning.format(folder=path.parent)))
