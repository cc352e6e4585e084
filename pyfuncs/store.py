"""A record as text for the cells of a hidden sheet. docs/store.md gives the format."""

import base64
import binascii
import hashlib
import json
import math
import re
import struct
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from datetime import datetime
from typing import Any

import numpy as np

from pyfuncs.calibration import Calibration, Curve, Response
from pyfuncs.errors import StoreError, XlchromError
from pyfuncs.filters import FilterKind, Smoothing
from pyfuncs.header import Header
from pyfuncs.i18n import _
from pyfuncs.layers import Entry, Layer, Record, Scalar, Source
from pyfuncs.limits import MAX_BYTES, MAX_LAYER, MAX_POINTS
from pyfuncs.peaks.model import Peak, State
from pyfuncs.peaks.naming import PeakName
from pyfuncs.peaks.settings import Integration
from pyfuncs.substances import Table
from pyfuncs.trace import Floats, Trace

FORMAT = 3
_OF_ONE_DETECTOR = 2
"""The format written for one detector. Format 3 only adds more detectors, and the last release cannot read it."""
CELL_CHARS = 8000

_PREFIX = "x"  # so that no cell starts with + and none reads as a number
_HEAD = re.compile(r"xlchrom-store/([0-9]{1,6})/([0-9]{1,9})/([0-9a-f]{64})")
_LENGTH = struct.Struct("<I")


def pack(record: Record) -> list[str]:
    """The cells' texts: the head, which holds the digest, then the body."""
    layers = [layer for one in record.detectors for _number, layer in sorted(one.layers.items())]
    signals = {layer.signal_digest: layer.raw.signal for layer in layers}
    index, *others = (_index(one, list(signals)) for one in record.detectors)
    index["signals"] = [signal.size for signal in signals.values()]
    if others:
        index["others"] = others
    text = json.dumps(index, allow_nan=False, sort_keys=True, separators=(",", ":")).encode()
    if len(text) + 8 * sum(signal.size for signal in signals.values()) > MAX_BYTES:
        raise _too_large()
    # Like bytes of all samples are put together, which compresses far better than whole doubles.
    planes = [signal.astype("<f8").view(np.uint8).reshape(-1, 8).T.tobytes() for signal in signals.values()]
    body = zlib.compress(b"".join([_LENGTH.pack(len(text)), text, *planes]), 3)
    encoded = base64.b64encode(body).decode()
    size = CELL_CHARS - len(_PREFIX)
    cells = [_PREFIX + encoded[start : start + size] for start in range(0, len(encoded), size)]
    version = FORMAT if others else _OF_ONE_DETECTOR
    return [f"xlchrom-store/{version}/{len(cells)}/{hashlib.sha256(body).hexdigest()}", *cells]


def _index(record: Record, digests: list[str]) -> dict[str, object]:
    return {
        "layers": {
            str(number): _layer_json(layer, digests.index(layer.signal_digest))
            for number, layer in sorted(record.layers.items())
        },
        "properties": _scalars(record.properties),
        "names": [{"name": name.name, "time_s": float(name.time_s)} for name in record.names],
        "filter": record.smoothing and {"kind": record.smoothing.kind.value, "points": record.smoothing.points},
        "integration": asdict(record.integration),
        "substances": _table_json(record.substances),
        "calibrations": [asdict(one) for one in record.calibrations],
        "journal": [
            {**asdict(entry), "time": entry.time.isoformat(), "details": _scalars(entry.details)}
            for entry in record.journal
        ],
    }


def body_cells(head: object) -> int:
    """How many cells follow the head. A damaged head or a newer format is refused."""
    match = _HEAD.fullmatch(head) if isinstance(head, str) else None
    if match is None:
        raise damaged()
    if int(match[1]) > FORMAT:
        raise StoreError(
            _(
                "The workbook's chromatograms were stored by a newer xlchrom (store format {found}; this one "
                "reads up to {known}). Update xlchrom."
            ).format(found=match[1], known=FORMAT)
        )
    if int(match[2]) > 1.5 * MAX_BYTES / CELL_CHARS:
        raise _too_large()
    return int(match[2])


def unpack(head: object, cells: Sequence[object]) -> Record:
    """The record that these cells hold. Any damage raises StoreError."""
    texts = [cell[len(_PREFIX) :] for cell in cells if isinstance(cell, str)]
    if len(texts) != body_cells(head):
        raise damaged()
    try:
        body = base64.b64decode("".join(texts), validate=True)
        if hashlib.sha256(body).hexdigest() != str(head)[-64:]:
            raise damaged()
        inflater = zlib.decompressobj()
        data = inflater.decompress(body, MAX_BYTES + _LENGTH.size + 1)
        if not inflater.eof:
            raise _too_large() if len(data) > MAX_BYTES else damaged()
        return _record(data)
    except StoreError:
        raise
    except (
        XlchromError, ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError,
        binascii.Error, zlib.error, struct.error,
    ) as error:  # fmt: skip
        raise damaged() from error


def damaged() -> StoreError:
    return StoreError(
        _(
            "The workbook's store of chromatograms (its hidden sheet) is damaged. Restore the workbook from a "
            "copy, or load the files into a new one."
        )
    )


def _too_large() -> StoreError:
    return StoreError(
        _("The workbook's store of chromatograms would be over {limit} MB. Use shorter records.").format(
            limit=MAX_BYTES // 10**6
        )
    )


def _layer_json(layer: Layer, signal: int) -> dict[str, object]:
    injected, source = layer.source.injected, asdict(layer.source)
    if layer.source.header == Header():
        del source["header"]
    return {
        "signal": signal,
        "dt_s": layer.raw.dt_s,
        "t0_s": layer.raw.t0_s,
        "file_unit": layer.raw.unit,
        "unit": layer.unit,
        "source": {**source, "injected": injected and injected.isoformat()},
        "peaks": [_peak_json(peak) for peak in layer.peaks],
        "file_peaks": [_peak_json(peak) for peak in layer.file_peaks],
        "properties": _scalars(layer.properties),
        "stand_in": layer.stand_in,
        "amounts": _table_json(layer.amounts),
        "integrator": layer.integrator,
    }


def _table_json(table: Table) -> list[object]:
    """A list, because the order of fictive peaks is the order of their names."""
    return [[name, _scalars(data)] for name, data in table.items()]


def _table(rows: Sequence[Any]) -> Table:
    return {str(name): {key: float(value) for key, value in data.items()} for name, data in rows}


def _peak_json(peak: Peak) -> dict[str, object]:
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in vars(peak).items()
    }


def _record(data: bytes) -> Record:
    start = _LENGTH.size + _LENGTH.unpack_from(data)[0]
    index = json.loads(data[_LENGTH.size : start])
    signals: list[Floats] = []
    for points in index["signals"]:
        if not 0 < points <= MAX_POINTS:
            raise damaged()
        planes = np.frombuffer(data, np.uint8, 8 * points, start).reshape(8, points)
        signals.append(np.ascontiguousarray(planes.T).view("<f8").ravel())
        start += 8 * points
    if start != len(data):
        raise damaged()
    record = _detector(index, signals)
    record.others = tuple(_detector(other, signals) for other in index.get("others", ()))
    return record


def _detector(index: Mapping[str, Any], signals: list[Floats]) -> Record:
    smoothing = index["filter"] and Smoothing(FilterKind(index["filter"]["kind"]), int(index["filter"]["points"]))
    layers = {int(number): _layer(layer, signals, smoothing) for number, layer in index["layers"].items()}
    if not all(1 <= number <= MAX_LAYER for number in layers):
        raise damaged()
    return Record(
        layers,
        _scalars(index["properties"]),
        tuple(PeakName(str(name["name"]), float(name["time_s"])) for name in index["names"]),
        tuple(
            Entry(
                datetime.fromisoformat(e["time"]),
                str(e["user"]),
                str(e["action"]),
                e["layer"],
                _scalars(e["details"]),
            )
            for e in index["journal"]
        ),
        smoothing,
        Integration(**index["integration"]),
        _table(index["substances"]),
        tuple(
            Calibration(str(one["name"]), Curve(one["curve"]), Response(one["response"]), str(one["amount"]))
            for one in index["calibrations"]
        ),
    )


def _layer(data: Mapping[str, Any], signals: list[Floats], smoothing: Smoothing | None) -> Layer:
    source = data["source"]
    texts = {name: str(source[name]) for name in ("file", "sha256", "format", "channel", "sample")}
    injected = source["injected"] and datetime.fromisoformat(source["injected"])
    stated = {name: value for name, value in source.get("header", {}).items() if value is not None}
    facts: dict[str, Any] = {name: str(one) if name == "instrument" else float(one) for name, one in stated.items()}
    header = Header(**facts)
    return Layer(
        raw=Trace(signals[data["signal"]], data["dt_s"], data["t0_s"], str(data["file_unit"])),
        unit=str(data["unit"]),
        source=Source(**texts, injected=injected or None, simulated=bool(source["simulated"]), header=header),
        peaks=tuple(map(_peak, data["peaks"])),
        file_peaks=tuple(map(_peak, data["file_peaks"])),
        properties=_scalars(data["properties"]),
        stand_in=bool(data["stand_in"]),
        amounts=_table(data["amounts"]),
        smoothing=smoothing,
        integrator=int(data.get("integrator", 1)),
    )


def _peak(data: Mapping[str, Any]) -> Peak:
    numbers: dict[str, Any] = {
        field.name: math.nan if data.get(field.name) is None else float(data[field.name])
        for field in fields(Peak)
        if field.type is float
    }
    bend = tuple(float(level) for level in data.get("bend", ()))
    return Peak(**numbers, name=str(data["name"]), state=State(data["state"]), bend=bend)


def _scalars(data: Mapping[str, Any]) -> dict[str, Scalar]:
    return {name: value if isinstance(value, str | bool) else float(value) for name, value in data.items()}
