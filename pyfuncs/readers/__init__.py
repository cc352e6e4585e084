"""Instrument files. The reader is chosen by a file's content, not its name."""

import hashlib
from dataclasses import replace
from pathlib import Path

from pyfuncs.errors import ArgumentError, ReadError, UnsettledError
from pyfuncs.i18n import _, os_reason
from pyfuncs.limits import MAX_BYTES
from pyfuncs.readers import (
    agilent_ch,
    agilent_dx,
    agilent_report,
    aia,
    chromeleon,
    empower,
    ezchrom,
    results,
    shimadzu_binary,
    shimadzu_text,
    table,
    xlsx,
)
from pyfuncs.readers.containers import opened_zip
from pyfuncs.readers.grid import NoTableError
from pyfuncs.readers.headings import is_service_trace
from pyfuncs.readers.model import Channel, ReadOptions, Run
from pyfuncs.readers.sampling import check_limit
from pyfuncs.readers.text import decode, split_lines

__all__ = ["Channel", "ReadOptions", "Run", "choose_channel", "is_called", "is_run_folder", "read_run"]

_UNPUBLISHED = {
    ".uwb": "UniChrom",
    ".$$$": "UniChrom",
    ".chrx": "Хроматэк Аналитик",
    ".chr": "МультиХром / Милихром",
    ".det": "МультиХром / Милихром",
}


def read_run(path: str | Path, options: ReadOptions | None = None) -> Run:
    """Read one injection from a file or an Agilent .D folder. Errors and warnings name the file."""
    path, options = Path(path), options or ReadOptions()
    run = _read_folder(path, options) if path.is_dir() else _read_file(path, options)
    if not (run.channels or run.injections):
        raise ReadError(f"{path}: " + _("it has no column of detector signal. Export the detector's channel."))
    return run


def _read_folder(path: Path, options: ReadOptions) -> Run:
    runs = [_read_file(file, options) for file in _channel_files(path)]
    if not runs:
        raise ReadError(
            _("{path}: this folder holds no .ch file. Give a chromatogram's file or an Agilent .D folder.").format(
                path=path
            )
        )
    return replace(runs[0], format="agilent-d", channels=tuple(channel for run in runs for channel in run.channels))


def is_run_folder(path: Path) -> bool:
    """Whether a folder is one injection with its channels, rather than a folder of injections."""
    return path.is_dir() and path.suffix.lower() == ".d"


def _fold(name: str) -> str:
    return name.casefold().replace(" ", "").removesuffix(".ch")


def is_called(name: str, wanted: str) -> bool:
    """Whether a file's only channel may be the wanted one."""
    return name == "signal" or wanted == "1" or _fold(wanted) in _fold(name)


def choose_channel(run: Run, wanted: str, path: str | Path) -> Channel:
    """The channel with that name or number (from 1). With several channels, one must be named."""
    names = [channel.name for channel in run.channels]
    if len(names) == 1 and (not wanted or run.format in ("table", "aia-cdf", "waters-arw")):
        return run.channels[0]
    for found in (
        [channel for channel in run.channels if _fold(channel.name) == _fold(wanted)],
        [channel for number, channel in enumerate(run.channels, 1) if str(number) == wanted],
        [channel for channel in run.channels if wanted and _fold(channel.name).startswith(_fold(wanted))],
    ):
        if len(found) == 1:
            return found[0]
    message = _("{path}: its channels are {names}. Choose one with --channel.")
    raise UnsettledError(message.format(path=path, names=", ".join(names)), "channel", names)


def _channel_files(folder: Path) -> list[Path]:
    try:
        return sorted(file for file in folder.iterdir() if file.suffix.lower() == ".ch" and file.name[0] != ".")
    except OSError as error:
        raise _unreadable(folder, error) from error


def _unreadable(path: Path, error: OSError) -> ReadError:
    if isinstance(error, FileNotFoundError):
        return ReadError(_("{path}: there is no such file. Check the path.").format(path=path))
    message = _("{path}: it cannot be read ({reason}). Check its permissions and close programs that hold it.")
    return ReadError(message.format(path=path, reason=os_reason(error)))


def _bytes_of(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES or not path.is_file():
            raise ReadError(
                _("{path}: it is not an ordinary file of at most {limit} MB. Export a shorter record.").format(
                    path=path, limit=MAX_BYTES // 10**6
                )
            )
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(path, error) from error


def _read_file(path: Path, options: ReadOptions) -> Run:
    data = _bytes_of(path)
    try:
        run = parse(data, path.suffix.lower(), options)
    except UnsettledError as error:
        raise UnsettledError(f"{path}: {error}", error.option, error.answers) from error
    except (ReadError, ArgumentError) as error:
        raise ReadError(f"{path}: {error}") from error
    except MemoryError:
        raise ReadError(
            f"{path}: " + _("it is too long for this computer's memory. Export a shorter record.")
        ) from None
    in_folder = path.absolute().parent.suffix.lower() == ".d"
    name = f"{path.absolute().parent.name}/{path.name}" if in_folder else path.name
    digest = hashlib.sha256(data).hexdigest()
    signals = [channel for channel in run.channels if not is_service_trace(channel.name, channel.trace.unit)]
    channels = tuple(replace(one, name=one.name or path.stem, file=name, sha256=digest) for one in signals)
    if run.format == "agilent-ch" and in_folder:
        channels = tuple(_with_report(channel, path.parent) for channel in channels)
    injections = tuple(replace(one, file=name, sha256=digest) for one in run.injections)
    warnings = tuple(f"{path}: {warning}" for warning in run.warnings)
    return replace(run, channels=channels, injections=injections, warnings=warnings)


def parse(data: bytes, suffix: str, options: ReadOptions) -> Run:
    """A file's content. Its `suffix` counts only for formats that have no mark of their own."""
    if not data:
        raise ReadError(_("the file is empty. Export the chromatogram again."))
    if aia.recognise(data):
        return aia.read(data, options)
    if agilent_ch.recognise(data):
        return agilent_ch.read(data, options)
    if program := _UNPUBLISHED.get(suffix):
        message = _("the format of {program} is not published. Export the run from it as AIA (.cdf) or as text.")
        raise ReadError(message.format(program=program))
    if shimadzu_binary.recognise(data):
        return shimadzu_binary.read(data, options)
    if data.startswith(b"PK\x03\x04"):
        return _parse_archive(data, options)
    if data.startswith(b"\x89HDF"):
        raise ReadError(_("it is netCDF-4, which no AIA export is. Export the run as AIA (.cdf) or as text."))
    if suffix == ".arw" and not options.time_unit:  # Empower's, with no header
        options = replace(options, time_unit="min")
    check_limit(data.count(b"\n") or data.count(b"\r"))  # before each line becomes an object
    return _parse_lines(split_lines(decode(data)), options)


def _parse_lines(lines: list[str], options: ReadOptions) -> Run:
    for reader in (shimadzu_text, chromeleon, ezchrom, results, empower):
        if reader.recognise(lines):
            run: Run = reader.read(lines, options)
            return run
    return table.read(lines, options)


def _parse_archive(data: bytes, options: ReadOptions) -> Run:
    """Of a workbook, each sheet with a chromatogram gives its channels."""
    with opened_zip(data) as archive:
        if agilent_dx.recognise(archive):
            return agilent_dx.read(archive, options)
        if not xlsx.recognise(archive):
            raise ReadError(_("it is an archive, not a chromatogram. Unpack it, or export the run as AIA or text."))
        if xlsx.has_name(archive, "xlchrom"):  # a store of chromatograms, or one of our templates
            raise ReadError(_("it is an xlchrom workbook. Take its layers out with `xlchrom export`."))
        sheets = [(title, lines) for title, lines in xlsx.sheets(archive) if any(lines)]
    runs = {}
    for title, lines in sheets:
        try:
            runs[title] = _parse_lines(lines, options)
        except NoTableError:
            continue
    has_results = any(run.injections for run in runs.values())
    if has_results and xlsx.hides_rows(data):
        raise ReadError(_("it has hidden rows, which may or may not be runs. Show them, or delete them."))
    if not runs:
        raise NoTableError
    if len(runs) == 1:
        return next(iter(runs.values()))
    if has_results:
        raise ReadError(_("several of its sheets hold tables. Save the one with the results as a file of its own."))
    channels = (replace(one, name=f"{title} {one.name}") for title, run in runs.items() for one in run.channels)
    warnings = tuple(warning for run in runs.values() for warning in run.warnings)
    return Run("table", tuple(channels), simulated=any(run.simulated for run in runs.values()), warnings=warnings)


def _with_report(channel: Channel, folder: Path) -> Channel:
    files = {file.name.lower(): file for file in folder.iterdir() if file.is_file()}
    for name, reader in (("result.xml", agilent_report.xml_peaks), ("report.txt", agilent_report.report_peaks)):
        if name in files and (peaks := reader(_bytes_of(files[name]), channel.name)):
            return replace(channel, file_peaks=peaks)
    return channel
