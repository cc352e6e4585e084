"""AIA/ANDI chromatography files (ASTM E1947): netCDF 3, one channel a file.

The signal is `ordinate_values`. Its times come from `raw_data_retention` where that exists, else from
`actual_delay_time` and `actual_sampling_interval`. All times are in seconds unless the free-text
attribute `retention_unit` says otherwise.

A mass detector's file (ANDI-MS, ASTM E2077) has `total_intensity` at each `scan_acquisition_time`, and the spectra one
after another in `mass_values` and `intensity_values`, with the length of each in `point_count`.

The peak table declares no units, and vendors write heights and areas 10³ or 10⁶ times the signal's
unit. The scale is found by comparison with the signal; when none fits, the column is unknown.
"""

import io
import math
import re
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from pyfuncs.errors import ReadError
from pyfuncs.header import UNKNOWN_ZONE
from pyfuncs.i18n import _
from pyfuncs.peaks import Peak, find_peaks
from pyfuncs.readers.containers import damaged
from pyfuncs.readers.dates import Stamp, offset_hours
from pyfuncs.readers.model import Channel, DataFile, ReadOptions
from pyfuncs.readers.spectra import TIC, Scans
from pyfuncs.sampling import check_length
from pyfuncs.text import decode
from pyfuncs.trace import Floats, Trace
from pyfuncs.units import seconds_per

_SCALES = (1.0, 1e-3, 1e-6, 1e-9, 1e3, 1e6)
_SCALE_TOLERANCE = 1.5
_NULL = -9999.0
_UNWRITTEN = 9.9e36  # netCDF fills what was never written with 9.97e36


def recognise(data: bytes) -> bool:
    return data[:4] in (b"CDF\x01", b"CDF\x02")


def read(data: bytes, options: ReadOptions) -> DataFile:
    attributes, variables = _load(data)
    if "total_intensity" in variables and "scan_acquisition_time" in variables:
        return _of_mass_detector(attributes, variables)
    if "ordinate_values" not in variables:
        raise ReadError(_("it is a netCDF file with no chromatogram in it. Export the detector's signal as AIA."))
    signal = variables["ordinate_values"]
    _check_written(signal)
    words = re.findall(r"[^\W\d_]+", attributes.get("retention_unit", ""))
    seconds = next(filter(None, map(seconds_per, [*words, options.time_unit])), 1.0)
    unit = attributes.get("detector_unit", "")
    if variables.get("raw_data_retention", signal[:0]).size:
        trace = Trace.from_times(variables["raw_data_retention"] * seconds, signal, unit)
    else:
        interval, delay = (_scalar(variables, name) for name in ("actual_sampling_interval", "actual_delay_time"))
        if not interval > 0:
            raise ReadError(_("it states no sampling interval. Export the chromatogram again."))
        trace = Trace(signal, _as_meant(interval, seconds), _as_meant(delay, seconds), unit)
    channel = Channel(attributes.get("detector_name") or "signal", trace, _peaks(variables, trace, seconds))
    stamp = _injected(attributes.get("injection_date_time_stamp", ""))
    file = DataFile.of_one_run("aia-cdf", [channel], attributes.get("sample_name", ""), stamp, attributes)
    return replace(file, simulated=attributes.get("dataset_origin", "").endswith(", simulated"))


def _of_mass_detector(attributes: dict[str, str], variables: dict[str, Floats]) -> DataFile:
    times_s, total = variables["scan_acquisition_time"], variables["total_intensity"]
    _check_written(total)

    @cache
    def spectra() -> list[Scans]:
        masses, intensities = variables["mass_values"], variables["intensity_values"]
        counts = variables.get("point_count", np.empty(0))
        is_whole = counts.size == times_s.size and counts.min() >= 0 and counts.sum() <= masses.size == intensities.size
        if not is_whole:
            raise damaged()
        scan_of = np.repeat(np.arange(times_s.size), counts.astype(np.intp))
        masses, intensities = masses[: scan_of.size], intensities[: scan_of.size]
        _check_written(np.concatenate([masses, intensities]))
        return [Scans(times_s, scan_of, masses, intensities)]

    stamp = _injected(attributes.get("injection_date_time_stamp") or attributes.get("experiment_date_time_stamp", ""))
    sample = attributes.get("sample_name") or attributes.get("experiment_title", "")
    file = DataFile.of_one_run("aia-cdf", [Channel.of_scans(TIC, times_s, total, "counts")], sample, stamp, attributes)
    has_spectra = {"mass_values", "intensity_values"} <= variables.keys()
    return file.with_runs(lambda run: replace(run, spectra=spectra)) if has_spectra else file


def _check_written(values: Floats) -> None:
    check_length(values.size)
    if np.abs(values).max() > _UNWRITTEN:
        raise ReadError(_("part of its signal was never written. Export the chromatogram again."))


def _load(data: bytes) -> tuple[dict[str, str], dict[str, Floats]]:
    from scipy.io import netcdf_file

    try:
        file: Any = netcdf_file(io.BytesIO(data), mmap=False)
        texts = {name: value for name, value in file._attributes.items() if isinstance(value, bytes)}
        if isinstance(volume := file._attributes.get("sample_injection_volume"), np.number):
            texts["sample_injection_volume"] = f"{volume:.6g}".encode()
        with np.errstate(invalid="ignore"):
            variables = {
                name: np.array(variable.data, dtype=np.float64).ravel()
                for name, variable in file.variables.items()
                if variable.data.dtype.kind in "fi"
            }
            for name in variables.keys() & {"mass_values", "intensity_values"}:  # these may be packed into integers
                packing = file.variables[name]._attributes
                variables[name] *= float(packing.get("scale_factor", 1)) or 1.0
                variables[name] += float(packing.get("add_offset", 0))
    except Exception as error:  # scipy's parser raises whatever a damaged header leads it to
        raise damaged() from error
    return {name: decode(value.split(b"\0")[0]).strip() for name, value in texts.items()}, variables


def _as_meant(value: float, seconds: float) -> float:
    """A time in seconds, without the digits that single precision added: 0.1, not 0.100000001."""
    return float(f"{value * seconds:.7g}") if float(np.float32(value)) == value else value * seconds


def _scalar(variables: dict[str, Floats], name: str) -> float:
    values = variables.get(name)
    return float(values[0]) if values is not None and values.size and _NULL < values[0] < _UNWRITTEN else 0.0


def _injected(stamp: str) -> Stamp:
    """The time of injection, unless its year is a placeholder such as 1900."""
    digits = re.sub(r"[,:\s]", "", stamp)
    try:
        moment = datetime.strptime(digits[:14], "%Y%m%d%H%M%S")
    except ValueError:
        return Stamp()
    zone = re.fullmatch(r"([+-])([0-9]{2})([0-9]{2})", digits[14:])
    offset_h = offset_hours(*zone.groups()) if zone and zone[0] != UNKNOWN_ZONE else None
    return Stamp(moment, utc_offset_h=offset_h) if 1970 <= moment.year < 2200 else Stamp()


def _peaks(variables: dict[str, Floats], trace: Trace, seconds: float) -> tuple[Peak, ...]:
    count = variables.get("peak_retention_time", np.empty(0)).size

    def column(name: str) -> Floats:
        values = variables.get(f"peak_{name}", np.empty(0))
        if values.size != count:
            return np.full(count, math.nan)
        return np.where((values == -1) | (values == _NULL) | ~(np.abs(values) < _UNWRITTEN), math.nan, values)

    times = column("retention_time") * seconds
    if not np.isfinite(times).any():
        return ()
    starts, ends = column("start_time"), column("end_time")
    if np.count_nonzero(starts * seconds > times) > count / 2:  # limits given as point numbers
        starts, ends = (trace.t0_s + points * trace.dt_s for points in (starts, ends))
    else:
        starts, ends = starts * seconds, ends * seconds
    pairs = [
        (int(np.nanargmin(np.abs(times - peak.time_s))), peak)
        for peak in sorted(find_peaks(trace), key=lambda peak: -abs(peak.area))[:20]
        if np.nanmin(np.abs(times - peak.time_s)) < peak.half_width_s / 2
    ]
    heights, areas = column("height"), column("area")
    heights = heights * _scale([(peak.height, heights[row]) for row, peak in pairs], _SCALES)
    area_scales = _SCALES + tuple(60 * scale for scale in _SCALES)
    areas = areas * _scale([(peak.area, areas[row]) for row, peak in pairs], area_scales)
    return tuple(
        Peak(
            float(times[row]),
            float(heights[row]),
            float(areas[row]),
            start_s=float(starts[row]),
            end_s=float(ends[row]),
        )
        for row in np.flatnonzero(np.isfinite(times))
    )


def _scale(pairs: list[tuple[float, float]], scales: tuple[float, ...]) -> float:
    """The scale that takes most of the vendor's figures to ours, or NaN. Crowded peaks may fit none."""
    ratios = [abs(ours / theirs) for ours, theirs in pairs if abs(theirs) > 0]
    votes = [sum(1 / _SCALE_TOLERANCE < ratio / scale < _SCALE_TOLERANCE for ratio in ratios) for scale in scales]
    return scales[votes.index(max(votes))] if 4 * max(votes) >= max(1, len(ratios)) else math.nan
