"""Instrument files and folders. The reader is chosen by a file's content, not its name."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pyfuncs.errors import ArgumentError, ReadError, UnsettledError
from pyfuncs.i18n import _
from pyfuncs.limits import MAX_BYTES
from pyfuncs.readers import openreadout_formats
from pyfuncs.readers.agilent_folders import with_what_lies_beside
from pyfuncs.readers.channels import choose_channel, choose_channels, is_called, signals_only
from pyfuncs.readers.content import is_foreign, parse
from pyfuncs.readers.dates import stamp_in_name
from pyfuncs.readers.files import beside, bytes_of, files_in, unreadable
from pyfuncs.readers.model import Channel, DataFile, ForeignError, Injection, ReadOptions, Refusal, no_detector_signal
from pyfuncs.readers.selection import select_runs, split_selection
from pyfuncs.readers.spectra import Scans
from pyfuncs.text import readable

__all__ = [
    "Channel", "DataFile", "Injection", "ReadOptions", "Run", "choose_channel", "choose_channels", "is_called",
    "is_run_folder", "parse", "read_run",
]  # fmt: skip

Run = DataFile
"""The name of DataFile in earlier releases."""

_LARGE_BYTES = 4_000_000
"""A larger file is looked into before it is read whole."""


def read_run(path: str | Path, options: ReadOptions | None = None) -> DataFile:
    """Read a file, or a folder that a vendor writes as one: .D, .rslt or .raw. Errors and warnings name the file.

    Times are converted to seconds. Signals stay in the file's own unit, which is each trace's `unit`. Each reader's
    module describes its format.

    `file#3-8` gives only those runs; see selection.py. A channel that cannot be read is a warning, as long as another
    can be read.
    """
    (path, selection), options = split_selection(Path(path)), options or ReadOptions()
    if "!" in selection and path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        sheet, _mark, selection = selection.rpartition("!")
        options = replace(options, sheet=sheet)
    try:
        if path.suffix.lower() == ".rx" and (own := beside(path, ".dx")):
            path = own
        file = _read_folder(path, options) if path.is_dir() else _read_file(path, options)
    except OSError as error:
        raise unreadable(path, error) from error
    if not file.all_channels:
        raise ReadError(file.refused[0].said(path)) if file.refused else ForeignError(f"{path}: {no_detector_signal()}")
    file = _timed_by_name(replace(file, warnings=(*file.warnings, *(one.said(path) for one in file.refused))), path)
    return select_runs(file, selection, path) if selection else file


def _timed_by_name(file: DataFile, path: Path) -> DataFile:
    if file.injected or file.unsettled_date or file.injections[1:] or not file.has_signals:
        return file
    names = (path.name, f"{path.absolute().parent.name}/{path.name}")
    if (stamp := next((one for one in map(stamp_in_name, map(readable, names)) if one.moment), None)) is None:
        return file
    warning = _("Some files state no time of injection, so it was taken from their names. Check these times.")
    return replace(file.with_runs(lambda run: run.stamped(stamp)), warnings=(warning, *file.warnings))


def is_run_folder(path: Path) -> bool:
    """Whether a folder is read as one file, rather than as a folder of files."""
    return path.is_dir() and (path.suffix.lower() in (".d", ".rslt") or openreadout_formats.is_waters_folder(path))


def _read_folder(path: Path, options: ReadOptions) -> DataFile:
    if openreadout_formats.is_waters_folder(path):
        heads = b"".join(map(bytes_of, files_in(path, ".txt", ".inf")))
        return _named(path, heads, partial(openreadout_formats.read, path))
    if path.suffix.lower() == ".rslt" and (files := files_in(path, ".dx")):
        return _result_set([_read_file(file, options) for file in files])
    parts, refused, spectra = [], [], files_in(path, ".ms")
    for file in (*files_in(path, ".ch"), *spectra):
        try:
            part = _read_file(file, options)
            parts.append(_of_function(part, file.stem) if file in spectra and spectra[1:] else part)
        except ReadError as error:
            refused.append(Refusal(file.name, str(error).removeprefix(f"{file}: "), file.stem))
    if not (parts or refused):
        message = _("{path}: this folder holds no .ch or .ms file. Give a chromatogram's file or an Agilent .D folder.")
        raise ForeignError(message.format(path=path))
    whole = DataFile.of_parts("agilent-d", parts)
    left_out = (*whole.left_out, *(one.name for one in files_in(path, ".uv")))
    return replace(whole, injections=_as_one_run(whole), refused=(*refused, *whole.refused), left_out=left_out)


def _of_function(file: DataFile, name: str) -> DataFile:
    """The file with `name` put before its channels' names, to tell a .D folder's scan from its selected ions."""

    def named(spectra: Callable[[], Sequence[Scans]]) -> list[Scans]:
        return [replace(scans, name=f"{name} {scans.name}".strip()) for scans in spectra()]

    file = file.with_channels(lambda one: replace(one, name=f"{name} {one.name}", signal=None))
    return file.with_runs(lambda run: replace(run, spectra=run.spectra and partial(named, run.spectra)))


def _as_one_run(file: DataFile) -> tuple[Injection, ...]:
    readers = [run.spectra for run in file.injections if run.spectra]
    spectra = (lambda: [scans for read in readers for scans in read()]) if readers else None
    return tuple(replace(run, channels=file.channels, spectra=spectra) for run in file.injections[:1])


def _result_set(parts: Sequence[DataFile]) -> DataFile:
    """Join the .dx files of OpenLab's result set, one for each injection."""
    whole = DataFile.of_parts(parts[0].format, parts)
    return whole.with_channels(lambda one: one.within(one.file)) if parts[1:] else whole


def _read_file(path: Path, options: ReadOptions) -> DataFile:
    suffix = path.suffix.lower()
    if path.is_file() and _LARGE_BYTES < path.stat().st_size <= MAX_BYTES:
        with path.open("rb") as file:
            if is_foreign(file, suffix):
                raise ForeignError(
                    f"{path}: " + _("it is not a chromatogram. Export the run as AIA (.cdf) or as text.")
                )
    data = bytes_of(path)
    read = (
        partial(openreadout_formats.read, path)
        if openreadout_formats.recognise(data, suffix)
        else partial(parse, data, suffix, options)
    )
    return with_what_lies_beside(_named(path, data, read), path)


def _named(path: Path, data: bytes, read: Callable[[], DataFile]) -> DataFile:
    """Read a file, and put its name into its errors, warnings and channels."""
    try:
        file = read()
    except UnsettledError as error:
        raise UnsettledError(f"{path}: {error}", error.option, error.answers) from error
    except (ReadError, ArgumentError) as error:
        raise (ForeignError if isinstance(error, ForeignError) else ReadError)(f"{path}: {error}") from error
    except MemoryError:
        raise ReadError(
            f"{path}: " + _("it is too long for this computer's memory. Export a shorter record.")
        ) from None
    folder, digest, stem = path.absolute().parent, hashlib.sha256(data).hexdigest(), readable(path.stem)
    name = readable(f"{folder.name}/{path.name}" if folder.suffix.lower() == ".d" else path.name)
    file = file.with_channels(lambda one: replace(one, name=one.name or stem, file=name, sha256=digest))
    return signals_only(replace(file, warnings=tuple(f"{path}: {warning}" for warning in file.warnings)))
