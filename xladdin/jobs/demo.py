"""A whole simulated verification, taken through the same path as real files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from workbooks.form.simulated import Demo
from workbooks.operations.implied import with_implied
from workbooks.procedures import form_of
from xladdin.commands.filling import Filling
from xladdin.jobs.operations import verify
from xladdin.jobs.report import Report
from xladdin.jobs.simulation import write_recordings
from xladdin.papers.procedure_files import procedure_named


def simulated(name: str, detector_name: str = "") -> Demo:
    """What each of a procedure's operations would give on a good instrument."""
    procedure = procedure_named(name)
    demo = Demo(procedure, procedure.detector(detector_name) if detector_name else procedure.detectors[0])
    for operation in with_implied(procedure):
        operation.simulate(demo)
    form = form_of(procedure)
    demo.settings = {key: text for key, text in demo.settings.items() if key in form.inputs}
    demo.recordings = {role: demo.recordings[role] for role in sorted(form.layers, key=form.layers.__getitem__)}
    return demo


def run_demo(folder: Path, name: str = "stb-1287", detector_name: str | Sequence[str] = "") -> Report:
    """Simulate the recordings and verify them. With several detectors, each has a folder of its own."""
    demos = [
        simulated(name, one) for one in ([detector_name] if isinstance(detector_name, str) else detector_name or [""])
    ]
    stem, fillings = re.sub(r"[^\w-]+", "_", demos[0].procedure.id), []
    for index, demo in enumerate(demos):
        own = re.sub(r"[^\w-]+", "_", f"{index + 1}-{demo.detector.name}") if demos[1:] else ""
        paths = write_recordings(demo.instrument, folder / f"recordings-{stem}" / own, demo.recordings, index)
        fillings.append(Filling(paths, peaks=demo.peaks, settings=demo.settings))
    filling = replace(fillings[0], others=dict(enumerate(fillings[1:], 1)))
    return verify(demos[0].procedure, [one.detector.name for one in demos], filling, folder / f"demo-{stem}.xlsx")
