"""What openreadout reads for us: Chromeleon's .cmbx, Waters' and Thermo's .raw, and the peaks in OpenLab's .rx.

No real file of these kinds was to be had, so each warns, and the protocol remarks on it. Only plain detector traces are
taken, not spectra.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from pyfuncs.errors import ArgumentError, ReadError
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.layers import UNTRIED
from pyfuncs.peaks import Peak
from pyfuncs.readers.dates import read_stamp
from pyfuncs.readers.model import Channel, Member, Refusal, Run
from pyfuncs.readers.sampling import check_length, even_trace
from pyfuncs.trace import Trace
from pyfuncs.units import conversion_factor, parse_unit, seconds_per

_FORMATS = {"chromeleon": "chromeleon-cmbx", "waters-raw": "waters-raw", "thermo-raw": "thermo-raw"}
_THERMO = b"\x01\xa1" + "Finnigan".encode("utf-16-le")


def recognise(data: bytes, suffix: str) -> bool:
    return data.startswith(_THERMO) or (suffix == ".cmbx" and data.startswith(b"PK"))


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


def read(path: Path) -> Run:
    channels, refused = [], []
    with _guarded(), _opened(path) as file:
        kind, started = _FORMATS[file.info["format"]["id"]], (file.experiment or {}).get("acquisition", {})
        for facts in file.traces:
            own, extra = [one for one in facts["channels"] if one["name"] != "time"], facts.get("extra", {})
            if len(own) != 1 or extra.get("fixed_injection"):
                continue
            moment = extra.get("inject_time") or extra.get("acquired_at") or started.get("started_at") or ""
            sample = extra.get("injection") or extra.get("sample_name") or ""
            signal = extra.get("signal") or facts["name"]
            stamp = read_stamp(moment, None)
            member = Member(str(extra.get("injection_index", "")), signal, sample, stamp.moment)
            try:
                with _guarded():
                    trace = _trace(file, facts, own[0])
                    peaks, header = _peaks(file, facts["index"], trace.unit), Header(utc_offset_h=stamp.utc_offset_h)
                    channels.append(Channel(facts["name"], trace, peaks, member=member, header=header))
            except ReadError as error:
                refused.append(Refusal.of(facts["name"], error, signal))
    warning = _("reading of {kind} was never tried on a real file. Compare a peak with the instrument's own program.")
    return Run.of_members(kind, channels, refused, (warning.format(kind=UNTRIED[kind]),))


def result_peaks(injection: Path) -> dict[str, tuple[Peak, ...]]:
    """By channel, from the .rx that lies beside a .dx."""
    with _guarded(), _opened(injection) as file:
        first = ((one["index"], one["channels"][0]) for one in file.traces)
        return {own["name"]: _peaks(file, index, own.get("unit") or "") for index, own in first}


def _trace(file: Any, facts: dict[str, Any], channel: dict[str, Any]) -> Trace:
    check_length(facts["sample_count"])
    signal, unit = file.read_trace(facts["index"], channel=channel["index"]), channel.get("unit") or ""
    if clock := next((one for one in facts["channels"] if one["name"] == "time"), None):
        seconds = seconds_per(clock.get("unit") or "") or math.nan
        return even_trace(seconds * file.read_trace(facts["index"], channel=clock["index"]), signal, unit)
    return Trace(signal, float(f"{1 / facts['sample_rate_hz']:.7g}"), facts.get("start_s") or 0.0, unit)


def _peaks(file: Any, trace: int, unit: str) -> tuple[Peak, ...]:
    """A column whose unit is not understood is unknown."""
    table = next((one for one in file.tables if one.get("name") == "vendor_peaks"), None)
    if table is None:
        return ()
    names, units = ([one.get(key) or "" for one in table["columns"]] for key in ("name", "unit"))
    columns = dict(zip(names, np.asarray(file.read_table(table["index"])).reshape(-1, len(names)).T, strict=True))
    stated = [*re.split("[*·×]", units[names.index("area")].replace(" ", "")), ""]
    seconds, own = seconds_per(stated[1]) or math.nan, parse_unit(stated[0])
    scale = (
        conversion_factor(stated[0], unit)
        if own and (ours := parse_unit(unit)) and own.quantity == ours.quantity
        else 1.0
    )
    keys = ("rt_min", "height", "area", "start_min", "end_min")
    rows = np.column_stack([columns[key] for key in keys])[columns["trace"] == trace].tolist()
    return tuple(Peak(60 * t, scale * h, scale * seconds * s, start_s=60 * a, end_s=60 * b) for t, h, s, a, b in rows)
