"""A whole simulated verification, taken through the same path as real files."""

import re
from pathlib import Path

from workbooks.form.simulated import Demo
from workbooks.operations.implied import with_implied
from workbooks.procedures import find_procedure, form_of
from xladdin.commands.filling import Filling
from xladdin.jobs.operations import Report, verify
from xladdin.jobs.simulation import write_recordings


def simulated(name: str, detector_name: str = "") -> Demo:
    """What each of a procedure's operations would give on a good instrument."""
    procedure = find_procedure(name)
    demo = Demo(procedure, procedure.detector(detector_name) if detector_name else procedure.detectors[0])
    for operation in with_implied(procedure):
        operation.simulate(demo)
    form = form_of(procedure)
    demo.settings = {key: text for key, text in demo.settings.items() if key in form.inputs}
    demo.recordings = {role: demo.recordings[role] for role in sorted(form.layers, key=form.layers.__getitem__)}
    return demo


def run_demo(folder: Path, name: str = "stb-1287", detector_name: str = "") -> Report:
    demo = simulated(name, detector_name)
    stem = re.sub(r"[^\w-]+", "_", demo.procedure.id)
    paths = write_recordings(demo.instrument, folder / f"recordings-{stem}", demo.recordings)
    filling = Filling(paths, peaks=demo.peaks if any(role.is_series for role in paths) else (), settings=demo.settings)
    return verify(demo.procedure, demo.detector.name, filling, folder / f"demo-{stem}.xlsx")
