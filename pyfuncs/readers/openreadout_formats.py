"""What openreadout reads for us: Chromeleon's .cmbx, Waters' and Thermo's .raw, Agilent's data.ms, mzML, and the
peaks in OpenLab's .rx.

It gives traces, tables and spectra. A Waters function is a table with a column for each transition; its analog channels
are named here from _CHROMS.INF, since openreadout names only the first. Formats that have met no real file warn, and
the protocol remarks on them.
"""

import math
import re
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from pyfuncs.errors import ArgumentError, ReadError
from pyfuncs.i18n import _
from pyfuncs.layers import UNTRIED
from pyfuncs.peaks import Peak
from pyfuncs.readers.channels import is_total_current
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.headings import is_service_trace
from pyfuncs.readers.model import Channel, DataFile, Injection, Refusal
from pyfuncs.readers.spectra import TIC, Ion, Scans, ion_in, ion_name
from pyfuncs.sampling import check_length
from pyfuncs.trace import Trace
from pyfuncs.units import conversion_factor, parse_unit, seconds_per

_FORMATS = {
    "chromeleon": "chromeleon-cmbx",
    "waters-raw": "waters-raw",
    "thermo-raw": "thermo-raw",
    "chemstation": "agilent-ms",
    "mzml": "mzml",
}
_THERMO = b"\x01\xa1" + "Finnigan".encode("utf-16-le")
_COUNTS = ("counts", "number of counts", "number of detector counts")
_MOST_ABSORBANCE = 10  # AU; no detector's range reaches it


def recognise(data: bytes, suffix: str) -> bool:
    head = data[:4096]
    is_agilent_ms = head.startswith(b"\x012\0\0") and b"MS" in head[:32]
    is_mzml = bool(re.match(rb"[^<]{0,9}(<[?!][^>]*>\s*)*<(indexed)?mzML", head))
    return is_agilent_ms or is_mzml or head.startswith(_THERMO) or (suffix == ".cmbx" and head.startswith(b"PK"))


def is_waters_folder(path: Path) -> bool:
    return (
        path.suffix.lower() == ".raw"
        and path.is_dir()
        and any(one.name.upper() == "_HEADER.TXT" for one in path.iterdir())
    )


@contextmanager
def _guarded() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError, ReadError):
        raise
    except ArgumentError as error:
        raise ReadError(str(error)) from error
    except BaseException as error:  # a panic in its Rust is no Exception
        message = _("it cannot be read ({reason}). Export the run as AIA (.cdf) or as text.")
        raise ReadError(message.format(reason=str(error)[:200])) from error


def _opened(path: Path) -> Any:
    import openreadout

    return openreadout.File(path)


def read(path: Path) -> DataFile:
    with _guarded(), _opened(path) as file:
        if (kind := _FORMATS.get(file.info["format"]["id"])) is None:
            raise damaged()
        found = _Found(file, path, kind)
        for facts in file.traces:
            found.add_trace(facts)
        for table in file.tables if kind == "waters-raw" else ():
            found.add_function(table)
        if any(one["scan_count"] for one in file.info.get("spectra") or ()):
            found.add_spectra(cache(partial(_spectra, path)))
    warnings: tuple[str, ...] = ()
    if kind in UNTRIED:
        text = _("reading of {kind} was never tried on a real file. Compare a peak with the instrument's own program.")
        warnings = (text.format(kind=UNTRIED[kind]),)
    runs = tuple(found.runs.values())
    return DataFile(kind, runs, warnings=warnings, refused=tuple(found.refused), left_out=tuple(found.left_out))


class _Found:
    """The runs of an open file, as its parts are read one by one."""

    def __init__(self, file: Any, path: Path, kind: str) -> None:
        self._file, self._kind = file, kind
        self._analog = _analog_channels(path) if kind == "waters-raw" else []
        self.runs: dict[object, Injection] = {}
        self.refused: list[Refusal] = []
        self.left_out: list[str] = []

    def _add(self, name: str, extra: dict[str, Any], read: Callable[[str], Channel]) -> None:
        signal, experiment = extra.get("signal") or name, self._file.experiment or {}
        try:
            with _guarded():
                channel = replace(read(name), signal=signal)
        except ReadError as error:
            self.refused.append(Refusal.of(name, error, signal))
            return
        started = experiment.get("acquisition", {}).get("started_at")
        stamp = read_stamp(extra.get("inject_time") or extra.get("acquired_at") or started or "", None)
        sample = extra.get("injection") or extra.get("sample_name") or ""
        run = self.runs.get(key := extra.get("injection_index"), Injection((), sample))
        self.runs[key] = replace(run, channels=(*run.channels, channel)).stamped(stamp)

    def add_trace(self, facts: dict[str, Any]) -> None:
        own, extra = [one for one in facts["channels"] if one["name"] != "time"], facts.get("extra", {})
        name, number = facts["name"].strip(), extra.get("analog_channel", 0)
        if extra.get("fixed_injection") or (self._kind == "waters-raw" and not number):  # its tables have the same
            return
        if len(own) != 1:
            self.left_out.append(name)
            return
        unit, ion = own[0].get("unit") or "", tuple(filter(None, map(extra.get, ("precursor_mz", "product_mz"))))
        if 0 < number <= len(self._analog):
            name, unit = self._analog[number - 1]
        if is_service_trace(extra.get("signal") or name, unit):
            self.left_out.append(extra.get("signal") or name)
        else:
            self._add(name, extra, lambda name: replace(self._channel(name, facts, own[0], unit), stated_ion=ion))

    def _channel(self, name: str, facts: dict[str, Any], own: dict[str, Any], unit: str) -> Channel:
        check_length(facts["sample_count"])
        signal = self._file.read_trace(facts["index"], channel=own["index"])
        warnings: tuple[str, ...] = ()
        if self._kind == "waters-raw" and unit == "AU" and np.abs(signal).max() > _MOST_ABSORBANCE:
            text = _(
                "it states AU, but its values are far too great for that, so they are taken to be in µAU. Compare a "
                "peak's height with the instrument's own program."
            )
            unit, warnings = "µAU", (text,)
        if clock := next((one for one in facts["channels"] if one["name"] == "time"), None):
            seconds = seconds_per(clock.get("unit") or "") or math.nan
            times_s = seconds * self._file.read_trace(facts["index"], channel=clock["index"])
            if unit in _COUNTS:
                return Channel.of_scans(name, times_s, signal, "counts")
            trace = Trace.from_times(times_s, signal, unit)
        else:
            trace = Trace(signal, float(f"{1 / facts['sample_rate_hz']:.7g}"), facts.get("start_s") or 0.0, unit)
        return Channel(name, trace, _peaks(self._file, facts["index"], unit), warnings=warnings)

    def add_function(self, table: dict[str, Any]) -> None:
        """A diode array's function has no values that openreadout decodes."""
        names, extra = [one["name"] for one in table["columns"]], table.get("extra", {})
        if names[:2] != ["rt_min", "tic_stored"] or not extra.get("bytes_per_value"):
            self.left_out.append(table["name"])
            return
        minutes, *columns = np.asarray(self._file.read_table(table["index"]), float).reshape(-1, len(names)).T
        for title, counts in zip(names[1:], columns, strict=True):
            own = TIC if title == "tic_stored" else ion_name(ion) if (ion := ion_in(f"m/z {title}")) else title
            read = partial(Channel.of_scans, times_s=60 * minutes, signal=counts, unit="counts")
            self._add(f"{table['name']} {own}", extra, read)

    def add_spectra(self, spectra: Callable[[], list[Scans]]) -> None:
        """Their total current is summed here unless the file stores it."""
        if not any(is_total_current(one.name) for run in self.runs.values() for one in run.channels):
            extra = self._file.info["spectra"][0].get("extra", {})
            for scans in [one for one in spectra() if not one.precursor] or spectra():
                name = " ".join(filter(None, (scans.name, *(f"{mass:g}" for mass in scans.precursor), TIC)))
                self._add(
                    name, extra, partial(Channel.of_scans, times_s=scans.times_s, signal=scans.total(), unit="counts")
                )
        self.runs = {key: replace(run, spectra=spectra) for key, run in self.runs.items()}


def _spectra(path: Path) -> list[Scans]:
    kinds: dict[tuple[str, Ion], list[dict[str, Any]]] = {}
    with _guarded(), _opened(path) as file:
        for index in range(file.info["spectra"][0]["scan_count"]):
            scan = file.read_spectrum(index)
            function = (scan.get("extra") or {}).get("function")
            name = (
                f"FUNC{function:03}" if function else {"positive": "(+)", "negative": "(−)"}.get(scan["polarity"], "")
            )
            precursor = (round(scan["precursor_mz"], 1),) if scan.get("precursor_mz") else ()
            kinds.setdefault((name, precursor), []).append(scan)
        has_several = len({name for name, _precursor in kinds}) > 1
        return [
            Scans(
                np.array([scan["rt_s"] for scan in scans], float),
                np.repeat(np.arange(len(scans)), [scan["mz"].size for scan in scans]),
                np.concatenate([scan["mz"] for scan in scans]),
                np.concatenate([scan["intensity"] for scan in scans], dtype=float),
                name if has_several else "",
                precursor,
                np.array([scan.get("total_ion_current") for scan in scans], float),
            )
            for (name, precursor), scans in kinds.items()
        ]


def _analog_channels(folder: Path) -> list[tuple[str, str]]:
    """Names and units. After a header, each record of _CHROMS.INF has flags, a name, and `$CC$,…,unit`."""
    data = b"".join(one.read_bytes() for one in folder.iterdir() if one.name.upper() == "_CHROMS.INF")
    start, _version, size = struct.unpack_from("<3H", data.ljust(6, b"\0"))
    found: list[tuple[str, str]] = []
    for offset in range(start, len(data) - size + 1, size) if size > 4 else ():
        name, _mark, rest = data[offset + 4 : offset + size].decode("cp1252", "replace").partition("\0")
        unit = rest.partition("\0")[0].rpartition(",")[2] if rest.startswith("$CC$") else ""
        found.append((re.sub(r"^\s*\(\d+\)", "", name).strip() or f"CHRO{len(found) + 1:03}", unit.strip()))
    return found


def result_peaks(injection: Path) -> dict[str, tuple[Peak, ...]]:
    """The vendor's peaks by channel, from the .rx that lies beside a .dx."""
    with _guarded(), _opened(injection) as file:
        first = ((one["index"], one["channels"][0]) for one in file.traces)
        return {own["name"]: _peaks(file, index, own.get("unit") or "") for index, own in first}


def _peaks(file: Any, trace: int, unit: str) -> tuple[Peak, ...]:
    """Areas whose unit is not understood are unknown. Of a .cmbx with several units none is stated: it is per min."""
    table = next((one for one in file.tables if one.get("name") == "vendor_peaks"), None)
    if table is None:
        return ()
    names, units = ([one.get(key) or "" for one in table["columns"]] for key in ("name", "unit"))
    columns = dict(zip(names, np.asarray(file.read_table(table["index"])).reshape(-1, len(names)).T, strict=True))
    stated = [*re.split("[*·×]", units[names.index("area")].replace(" ", "")), ""]
    is_in_minutes = not stated[0] and file.info["format"]["id"] == "chromeleon"
    seconds, own = 60.0 if is_in_minutes else seconds_per(stated[1]) or math.nan, parse_unit(stated[0])
    scale = (
        conversion_factor(stated[0], unit)
        if own and (ours := parse_unit(unit)) and own.quantity == ours.quantity
        else 1.0
    )
    keys = ("rt_min", "height", "area", "start_min", "end_min")
    rows = np.column_stack([columns[key] for key in keys])[columns["trace"] == trace].tolist()
    return tuple(Peak(60 * t, scale * h, scale * seconds * s, start_s=60 * a, end_s=60 * b) for t, h, s, a, b in rows)
