"""A layer as a file that other programs read, and that reads back here bit for bit."""

import io
import re
from typing import Any

import numpy as np

from pyfuncs.header import UNKNOWN_ZONE, Header
from pyfuncs.layers import Layer
from pyfuncs.trace import Trace
from pyfuncs.version import VERSION

_NAME_BYTES = 32
_UNKNOWN = -9999.0
_PEAK_COLUMNS = {
    "retention_time": "time_s", "start_time": "start_s", "end_time": "end_s", "height": "height", "area": "area",
}  # fmt: skip


def _signal(layer: Layer, filtered: bool) -> Trace:
    """The signal as its file had it, under the unit that the verifier gave if the file stated none."""
    return layer.trace if filtered else layer.raw if layer.raw.unit and layer.has_signal else layer.unfiltered


def _zone(header: Header) -> str:
    if header.utc_offset_h is None:
        return ""
    hours, minutes = divmod(round(60 * abs(header.utc_offset_h)), 60)
    return f"{'-' if header.utc_offset_h < 0 else '+'}{hours:02}{minutes:02}"


def as_csv(layer: Layer, filtered: bool = False) -> bytes:
    """The layer as CSV. Each line of text is one quoted cell, so a spreadsheet finds no formula in a sample's name."""
    trace, source = _signal(layer, filtered), layer.source
    facts = {
        "Source": source.file,
        "SHA-256": source.sha256,
        "Sample": source.sample,
        "Injected": source.injected and f"{source.injected}{_zone(source.header)}",
        "Injection volume": source.header.volume_ul and f"{source.header.volume_ul:g} µL",
        "Wavelength": source.header.wavelength_nm and f"{source.header.wavelength_nm:g} nm",
        "Instrument": source.header.instrument,
        "Filter": filtered and layer.smoothing and layer.smoothing.title,
        "Simulated": source.simulated and "yes",
    }

    def quoted(text: str) -> str:
        return '"' + re.sub(r'[\x00-\x1f\x85\u2028\u2029"]', " ", text) + '"'

    lines = [quoted(f"# {key}: {value}") for key, value in facts.items() if value]
    lines.append("Time (s)," + quoted(f"Signal ({trace.unit})" if trace.unit else "Signal"))
    lines += (
        f"{time_s:.15g},{value!r}" for time_s, value in zip(trace.times_s.tolist(), trace.signal.tolist(), strict=True)
    )
    return ("\r\n".join(lines) + "\r\n").encode("utf-8-sig")


def as_aia(layer: Layer, filtered: bool = False) -> bytes:
    """AIA/ANDI with the layer's peaks. The standard's single precision is kept wherever it loses nothing."""
    from scipy.io import netcdf_file

    trace, source, buffer = _signal(layer, filtered), layer.source, io.BytesIO()
    peaks = (layer.measured if filtered else layer.peaks)[: len(layer.peaks)]
    file: Any = netcdf_file(buffer, "w")
    zone = _zone(source.header) or UNKNOWN_ZONE
    texts = {
        "dataset_completeness": "C1+C2" if peaks else "C1",
        "aia_template_revision": "1.0",
        "netcdf_revision": "2.3",
        "dataset_origin": f"xlchrom {VERSION}, simulated" if source.simulated else f"xlchrom {VERSION}",
        "source_file_reference": source.file,
        "injection_date_time_stamp": f"{source.injected:%Y%m%d%H%M%S}{zone}" if source.injected else "",
        "sample_injection_volume": f"{source.header.volume_ul or 0:g}",
        "sample_name": source.sample,
        "detector_name": source.channel,
        "detector_unit": trace.unit,
        "retention_unit": "Seconds",
    }
    for name, text in texts.items():
        setattr(file, name, text.encode() or b"\0")

    def put(name: str, values: object, *dimensions: str) -> Any:
        numbers = np.asarray(values, dtype=np.float64)
        is_single = np.abs(numbers).max() < 1e36 and np.array_equal(numbers.astype(np.float32), numbers)
        if not dimensions:  # scalars are read to seven digits
            is_single = float(f"{numbers:.7g}") == numbers
        variable = file.createVariable(name, "f" if is_single else "d", dimensions)
        variable.data[...] = numbers
        return variable

    file.createDimension("point_number", len(trace))
    put("ordinate_values", trace.signal, "point_number").uniform_sampling_flag = b"Y"
    for name, value in (
        ("actual_sampling_interval", trace.dt_s),
        ("actual_delay_time", trace.t0_s),
        ("actual_run_time_length", trace.t_last_s),
        ("detector_maximum_value", trace.signal.max()),
        ("detector_minimum_value", trace.signal.min()),
    ):
        put(name, value)
    if peaks:
        file.createDimension("peak_number", len(peaks))
        file.createDimension("_32_byte_string", _NAME_BYTES)
        for name, own in _PEAK_COLUMNS.items():
            scale = 1 / layer.factor if name in ("height", "area") and not filtered else 1.0
            put(f"peak_{name}", np.nan_to_num([scale * getattr(p, own) for p in peaks], nan=_UNKNOWN), "peak_number")
        names = (peak.name.encode()[: _NAME_BYTES - 1].decode(errors="ignore").encode() for peak in peaks)
        cells = np.frombuffer(b"".join(name.ljust(_NAME_BYTES, b"\0") for name in names), "S1")
        file.createVariable("peak_name", "c", ("peak_number", "_32_byte_string"))[:] = cells.reshape(len(peaks), -1)
    file.flush()
    return buffer.getvalue()
