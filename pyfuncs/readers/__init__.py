"""Instrument files and folders. The reader is chosen by a file's content, not its name."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from pyfuncs.errors import ArgumentError, ReadError, UnsettledError
from pyfuncs.i18n import _, os_reason
from pyfuncs.limits import MAX_BYTES
from pyfuncs.readers import agilent_report, borrowed
from pyfuncs.readers.channels import choose_channel, choose_channels, is_called, signals_only
from pyfuncs.readers.content import is_foreign, parse
from pyfuncs.readers.dates import stamp_in_name
from pyfuncs.readers.model import Channel, ForeignError, Member, ReadOptions, Refusal, Run, no_detector_signal
from pyfuncs.text import readable

__all__ = [
    "Channel", "ReadOptions", "Run", "choose_channel", "choose_channels", "is_called", "is_run_folder", "parse",
    "read_run",
]  # fmt: skip

_LARGE_BYTES = 4_000_000
"""A larger file is looked into before it is read whole."""


def read_run(path: str | Path, options: ReadOptions | None = None) -> Run:
    """Read a file, or a folder that a vendor writes as one: .D, .rslt or .raw. Errors and warnings name the file.

    A channel that cannot be read is a warning, as long as another can.
    """
    path, options = Path(path), options or ReadOptions()
    try:
        if path.suffix.lower() == ".rx" and (own := _beside(path, ".dx")):
            path = own
        run = _read_folder(path, options) if path.is_dir() else _read_file(path, options)
    except OSError as error:
        raise _unreadable(path, error) from error
    if not (run.channels or run.injections):
        raise ReadError(run.refused[0].said(path)) if run.refused else ForeignError(f"{path}: {no_detector_signal()}")
    return _timed_by_name(replace(run, warnings=(*run.warnings, *(one.said(path) for one in run.refused))), path)


def _timed_by_name(run: Run, path: Path) -> Run:
    is_untimed = not (run.injected or run.unsettled_date or run.injections or any(x.member for x in run.channels))
    names = (path.name, f"{path.absolute().parent.name}/{path.name}") if is_untimed else ()
    if (stamp := next((one for one in map(stamp_in_name, map(readable, names)) if one.moment), None)) is None:
        return run
    return run.stamped(replace(stamp, warnings=(_("Files that state no time of injection have it from their names."),)))


def is_run_folder(path: Path) -> bool:
    """Whether a folder is read as one file, rather than as a folder of files."""
    return path.is_dir() and (path.suffix.lower() in (".d", ".rslt") or borrowed.is_waters_folder(path))


def _files(folder: Path, *suffixes: str) -> list[Path]:
    return sorted(
        one for one in folder.iterdir() if one.suffix.lower() in suffixes and one.name[0] != "." and one.is_file()
    )


def _beside(path: Path, suffix: str) -> Path | None:
    return next((one for one in _files(path.absolute().parent, suffix) if one.stem == path.stem), None)


def _read_folder(path: Path, options: ReadOptions) -> Run:
    if borrowed.is_waters_folder(path):
        heads = b"".join(map(_bytes_of, _files(path, ".txt", ".inf")))
        return _named(path, heads, partial(borrowed.read, path))
    if path.suffix.lower() == ".rslt" and (files := _files(path, ".dx")):
        return _result_set([_read_file(file, options) for file in files])
    runs, refused = [], []
    for file in _files(path, ".ch"):
        try:
            runs.append(_read_file(file, options))
        except ReadError as error:
            refused.append(Refusal(file.name, str(error).removeprefix(f"{file}: "), file.stem))
    if not (runs or refused):
        raise ForeignError(
            _("{path}: this folder holds no .ch file. Give a chromatogram's file or an Agilent .D folder.").format(
                path=path
            )
        )
    channels = tuple(channel for run in runs for channel in run.channels)
    refused += [refusal for run in runs for refusal in run.refused]
    return replace(runs[0] if runs else Run("", ()), format="agilent-d", channels=channels, refused=tuple(refused))


def _result_set(runs: Sequence[Run]) -> Run:
    """OpenLab's folder has a .dx for each injection."""
    if len(runs) == 1:
        return runs[0]
    channels = [
        replace(one, name=f"{one.file} {one.name}", member=Member(one.file, one.name, run.sample, run.injected))
        for run in runs
        for one in run.channels
    ]
    refused = [refusal for run in runs for refusal in run.refused]
    return Run.of_members(runs[0].format, channels, refused, tuple(text for run in runs for text in run.warnings))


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
    suffix = path.suffix.lower()
    if path.is_file() and _LARGE_BYTES < path.stat().st_size <= MAX_BYTES:
        with path.open("rb") as file:
            if is_foreign(file, suffix):
                raise ForeignError(f"{path}: " + _("it is no chromatogram. Export the run as AIA (.cdf) or as text."))
    data = _bytes_of(path)
    is_borrowed = borrowed.recognise(data, suffix)
    run = _named(path, data, partial(borrowed.read, path) if is_borrowed else partial(parse, data, suffix, options))
    if run.format == "agilent-ch" and path.absolute().parent.suffix.lower() == ".d":
        return _with_report(run, path.absolute().parent)
    return _with_results(run, path) if run.format == "agilent-dx" and _beside(path, ".rx") else run


def _named(path: Path, data: bytes, read: Callable[[], Run]) -> Run:
    """With the file's name in its errors, warnings and channels."""
    try:
        run = read()
    except UnsettledError as error:
        raise UnsettledError(f"{path}: {error}", error.option, error.answers) from error
    except (ReadError, ArgumentError) as error:
        raise (ForeignError if isinstance(error, ForeignError) else ReadError)(f"{path}: {error}") from error
    except MemoryError:
        raise ReadError(
            f"{path}: " + _("it is too long for this computer's memory. Export a shorter record.")
        ) from None
    folder, digest = path.absolute().parent, hashlib.sha256(data).hexdigest()
    name, stem = (
        readable(f"{folder.name}/{path.name}" if folder.suffix.lower() == ".d" else path.name),
        readable(path.stem),
    )
    channels = tuple(replace(one, name=one.name or stem, file=name, sha256=digest) for one in run.channels)
    injections = tuple(replace(one, file=name, sha256=digest) for one in run.injections)
    warnings = tuple(f"{path}: {warning}" for warning in run.warnings)
    return signals_only(replace(run, channels=channels, injections=injections, warnings=warnings))


def _with_report(run: Run, folder: Path) -> Run:
    reports = {
        one.name: _bytes_of(one)
        for one in _files(folder, ".txt", ".xml")
        if one.stat().st_size < agilent_report.MOST_BYTES
    }
    for channel in run.channels:
        peaks, doubts = agilent_report.peaks_among(reports, channel.name)
        warnings = (*run.warnings, *(f"{folder}: {doubt}" for doubt in doubts))
        run = replace(run, channels=(replace(channel, file_peaks=peaks),), warnings=warnings)
    return run


def _with_results(run: Run, path: Path) -> Run:
    try:
        peaks = borrowed.result_peaks(path)
    except ReadError as error:
        return replace(run, warnings=(*run.warnings, f"{path.with_suffix('.rx')}: {error}"))
    return replace(run, channels=tuple(replace(one, file_peaks=peaks.get(one.name, ())) for one in run.channels))
