"""A whole simulated verification, taken through the same path as real files."""

import re
from pathlib import Path

from pyfuncs.peaks.naming import PeakName
from pyfuncs.units import conversion_factor, parse_unit
from workbooks.procedures import find_procedure
from workbooks.procedures.gas import GasDetector, GasProcedure, Response
from workbooks.procedures.liquid import SIGNAL_TO_NOISE, LiquidDetector, LiquidProcedure
from xladdin.commands.filling import Filling
from xladdin.jobs.operations import Report, verify
from xladdin.jobs.simulation import Instrument, write_recordings

Plan = tuple[Instrument, list[PeakName], dict[str, str]]

_WHO = {
    "organization": "Демонстрация xlchrom",
    "instrument": "Учебный (имитация)",
    "serial": "0000",
    "verifier": "Поверитель (имитация)",
    "modules": "Блок детектора (имитация)",
    "verified_on": "04.03.2026",
    "inspection": "да",
    "air_temperature": "21",
    "air_pressure": "99.8",
    "humidity": "45",
}
_GAS = {
    "solvent": "гелии", "concentration": "0.00825", "volume": "0.325", "flow": "29", "air_flow": "300",
    "hydrogen_flow": "30", "injector_temperature": "150", "oven_temperature": "80", "detector_temperature": "150",
    "voltage": "228",
}  # fmt: skip
_FILE_UNITS = {"AU": "mAU", "RIU": "µRIU", "S": "µS", "A": "pA", "C": "nC", "V": "mV"}
_HALF_WIDTH_S = 6.0


def _gas(procedure: GasProcedure, detector: GasDetector) -> Plan:
    """Propane, of about the size that the UniChrom manual shows. The limits belong to this made-up instrument alone."""
    instrument = Instrument("nA", 0.012, 3.5e-6, 4e-5, [(55, 0.05, 3), (180, 1.7, 12)], run_s=300, baseline_s=600)
    limits = {
        "noise": 3e-5,
        "drift": 5e-4,
        "detection_limit": 2e-11 if detector.response is Response.CONCENTRATION else 5e-12,
    }
    settings = {f"limit_{key}": str(limits.get(key, 5 if "change" in key else 2)) for key in procedure.all_checks}
    return instrument, [PeakName("пропан", 182)], _GAS | settings


def _liquid(procedure: LiquidProcedure, detector: LiquidDetector) -> Plan:
    """An instrument well inside the procedure's limits."""
    conditions, printed = detector.conditions[0], parse_unit(detector.unit)
    unit = _FILE_UNITS[printed.quantity] if printed else "counts"
    scale = conversion_factor(detector.unit, unit) / procedure.baseline.factor if printed else 1e3
    noise, drift = (scale * detector.limits.get(key, 1e-9 if printed else 1e-3) for key in ("noise", "drift"))
    grams = 1e-9 * conditions.concentration * conditions.volume
    least = 120 * noise * grams / (detector.limits.get("detection_limit", 1.0) * _HALF_WIDTH_S * conditions.flow)
    height = max(2 * least, 2000 * noise)
    names = ["нафталин", "антрацен", "пирен"] if procedure.runs.peaks > 1 else [conditions.substance.split()[0]]
    peaks = [(148 + 25 * place, height * (1 + place / 10), _HALF_WIDTH_S) for place in range(len(names))]
    instrument = Instrument(
        unit, 50 * noise, noise / 12, drift / 3, peaks, 270, 60 * procedure.baseline.minutes, 0.2, 0.001, 0.003
    )
    settings = {key: str(round(sum(ends) / 2, 1)) for key, ends in procedure.ambient.items()}
    settings |= {f"limit_{key}": "1e-9" for key in detector.open_limits}
    for step in procedure.steps:
        if step.kind == "version":
            settings |= {step.key: step.versions[0][1]} | (
                {f"{step.key}_program": step.versions[0][0]} if step.versions[1:] else {}
            )
        else:
            number = detector.limits.get(step.key) or step.most or step.least or 60
            settings[step.key] = "да" if step.kind == "confirm" else str(number)
    if detector.signal_to_noise == "raman":
        settings[SIGNAL_TO_NOISE] = str(2 * detector.limits.get(SIGNAL_TO_NOISE, 500))
    return instrument, [PeakName(name, peak[0] + 1) for name, peak in zip(names, peaks, strict=True)], settings


def run_demo(folder: Path, name: str = "stb-1287", detector_name: str = "") -> Report:
    procedure = find_procedure(name)
    detector = procedure.detector(detector_name) if detector_name else procedure.detectors[0]
    if isinstance(procedure, GasProcedure) and isinstance(detector, GasDetector):
        instrument, peaks, settings = _gas(procedure, detector)
    else:
        assert isinstance(procedure, LiquidProcedure) and isinstance(detector, LiquidDetector)
        instrument, peaks, settings = _liquid(procedure, detector)
    runs = procedure.runs
    count = runs.most if runs.best < runs.most or isinstance(procedure, GasProcedure) else runs.least + runs.dropped
    stem = re.sub(r"[^\w-]+", "_", procedure.id)
    paths = write_recordings(instrument, folder / f"recordings-{stem}", count, procedure.repeat_hours[0])
    settings |= {} if procedure.assessment else {"standard_1": "ГСО 0000-0000 (имитация)"}
    filling = Filling(paths, peaks=peaks, settings=_WHO | settings)
    return verify(procedure, detector.name, filling, folder / f"demo-{stem}.xlsx")
